package native

import (
	"bytes"

	"filippo.io/age"
	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/lang"
)

const (
	stanzaType = "abec"
	// maxStanzaSize is 1.4 MB in base64, where age reads a header of 2 MiB.
	maxStanzaSize = 1 << 20
)

// label is the part of a stanza that is for people and for choosing a key. The
// encapsulation binds it, but only a key that opens the file can check that,
// so it may explain a failure and never decides a success.
type label struct {
	authority    fingerprint
	encoding     lang.Encoding
	declarations string
	list         string
}

func (l *label) encode() ([]byte, error) {
	var b cryptobyte.Builder
	b.AddBytes(l.authority[:])
	addString(&b, string(l.encoding))
	addString(&b, l.declarations)
	addString(&b, l.list)
	return b.Bytes()
}

// stanzaSize is the length of the body that encodeStanza writes.
func stanzaSize(label []byte, names []string) int {
	const lengthSize = 3
	size := len(label) + lengthSize + group.G2Size + kpabe.MaskedSize + checksumSize
	for _, name := range names {
		size += lengthSize + len(name) + group.G1Size
	}
	return size
}

func encodeStanza(c *kpabe.Ciphertext) *age.Stanza {
	var b cryptobyte.Builder
	b.AddBytes(c.Label)
	addNames(&b, c.Attributes)
	b.AddBytes(c.C0)
	b.AddBytes(bytes.Join(c.C, nil))
	b.AddBytes(c.Masked[:])
	body := b.BytesOrPanic() // Recipient bounds the lengths
	return &age.Stanza{Type: stanzaType, Args: []string{versionTag}, Body: withChecksum(body)}
}

// stanza is one recipient's part of an age header. Its points are not decoded.
type stanza struct {
	label
	sealed kpabe.Ciphertext
}

func parseStanza(raw *age.Stanza) (*stanza, error) {
	if len(raw.Args) == 0 {
		return nil, errMalformedHeader
	}
	// The version comes first: a later one may have other arguments and limits.
	if err := checkVersion(KindCiphertext, raw.Args[0]); err != nil {
		return nil, err
	}
	if len(raw.Args) > 1 || len(raw.Body) > maxStanzaSize {
		return nil, errMalformedHeader
	}
	body, err := withoutChecksum(KindCiphertext, raw.Body)
	if err != nil {
		return nil, err
	}

	var (
		s        = cryptobyte.String(body)
		st       = new(stanza)
		c        = &st.sealed
		encoding string
	)
	if !s.CopyBytes(st.authority[:]) || !readString(&s, &encoding) || !readString(&s, &st.declarations) || !readString(&s, &st.list) {
		return nil, errMalformedHeader
	}
	st.encoding, c.Label = lang.Encoding(encoding), body[:len(body)-len(s)]
	if !readNames(&s, &c.Attributes) || !ascending(c.Attributes) ||
		!s.ReadBytes(&c.C0, group.G2Size) || !readPoints(&s, &c.C, len(c.Attributes), group.G1Size) ||
		!s.CopyBytes(c.Masked[:]) || !s.Empty() {
		return nil, errMalformedHeader
	}
	return st, nil
}

var errMalformedHeader = damaged(KindCiphertext, "its header is malformed or cut short")

// ascending reports whether there are names, each after the one before.
func ascending(names []string) bool {
	for i := 1; i < len(names); i++ {
		if names[i-1] >= names[i] {
			return false
		}
	}
	return len(names) > 0
}

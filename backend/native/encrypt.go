package native

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Encrypt returns a writer that encrypts to dst under an attribute list, in
// constant memory. The caller must close it to finish the file.
//
// The list's declarations and the encoding, by default [lang.Bits], must be
// those with which the readers' policies were compiled.
func Encrypt(dst io.Writer, public *PublicKey, attrs lang.Attrs, encoding lang.Encoding) (io.WriteCloser, error) {
	r, err := public.Recipient(attrs, encoding)
	if err != nil {
		return nil, err
	}
	return age.Encrypt(dst, r)
}

// Recipient returns what [Encrypt] passes to [age.Encrypt]. It may be used for
// many files.
//
// One recipient always fits in the 2 MiB header that age will read. Several,
// with thousands of attributes each, may not.
func (p *PublicKey) Recipient(attrs lang.Attrs, encoding lang.Encoding) (age.Recipient, error) {
	encoding = cmp.Or(encoding, lang.Bits)
	names, err := loweredNames(attrs, encoding)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, errors.New("the attribute list is empty, so no key could open the file")
	}
	for _, name := range names {
		if err := checkName(name); err != nil {
			return nil, err
		}
	}
	l := label{p.authority, encoding, declarationsOf(attrs), attrs.String()}
	encoded, err := l.encode()
	if err != nil || stanzaSize(encoded, names) > maxStanzaSize {
		return nil, fmt.Errorf("the attribute list is too large: its %d lowered attributes and its declarations need a header of over %d bytes",
			len(names), maxStanzaSize)
	}
	return &recipient{p, encoded, names}, nil
}

func loweredNames(attrs lang.Attrs, encoding lang.Encoding) ([]string, error) {
	lowered, err := compiler.Lower(attrs, encoding)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(lowered))
	for i, a := range lowered {
		names[i] = a.Name
	}
	slices.Sort(names)
	return names, nil
}

type recipient struct {
	public *PublicKey
	label  []byte
	names  []string
}

// Wrap implements [age.Recipient].
func (r *recipient) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	if len(fileKey) != kpabe.MessageSize {
		return nil, fmt.Errorf("a file key has %d bytes, not %d", kpabe.MessageSize, len(fileKey))
	}
	sealed := kpabe.Seal(r.public.y, r.label, r.names, [kpabe.MessageSize]byte(fileKey))
	return []*age.Stanza{encodeStanza(sealed)}, nil
}

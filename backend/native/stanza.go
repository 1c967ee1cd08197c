package native

import (
	"filippo.io/age"
	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
)

// stanzaTypes is the type of each mode's stanza.
var stanzaTypes = map[Mode]string{KeyPolicy: "abec", CiphertextPolicy: "abec-cp"}

// maxStanzaSize is 1.4 MB in base64, where age reads a header of 2 MiB.
const maxStanzaSize = 1 << 20

// stanza is one recipient's part of an age header. Its points are not decoded.
//
// The encapsulation binds all of it, but only a key that opens the file can
// check that, so its text may explain a failure and never decides a success.
type stanza struct {
	mode      Mode
	authority fingerprint
	list      *storedList   // in the mode KeyPolicy
	policy    *storedPolicy // in the mode CiphertextPolicy

	// head is the encoding of the above, and label the part of it that the
	// transform takes whole: all but the names of a list.
	head, label []byte
	points      fo.Points
	masked      [fo.Size]byte
}

// encodeHead sets st.head and st.label.
func (st *stanza) encodeHead() {
	var b cryptobyte.Builder
	b.AddBytes(st.authority[:])
	if st.mode == CiphertextPolicy {
		st.policy.add(&b)
	} else {
		st.list.addText(&b)
	}
	st.label = b.BytesOrPanic() // the stored list or policy has bounded the lengths
	if st.mode == KeyPolicy {
		addNames(&b, st.list.names)
	}
	st.head = b.BytesOrPanic()
}

// readHead reads what encodeHead writes for st's mode.
func (st *stanza) readHead(s *cryptobyte.String) bool {
	start := *s
	consumed := func() []byte { return start[:len(start)-len(*s)] }
	ok := s.CopyBytes(st.authority[:])
	if st.mode == CiphertextPolicy {
		st.policy = new(storedPolicy)
		ok = ok && st.policy.read(s, st.mode)
		st.label = consumed()
	} else {
		st.list = new(storedList)
		ok = ok && st.list.readText(s)
		st.label = consumed()
		ok = ok && st.list.readNames(s)
	}
	st.head = consumed()
	return ok
}

// shape returns how many points of G2 and of G1 follow st's head. Slots are
// derived, not stored, so no file can make two leaves share one.
func (st *stanza) shape() (g2, g1 int) {
	if st.mode == KeyPolicy {
		return 1, len(st.list.names)
	}
	leaves := st.policy.formula.Leaves()
	_, slots := lsss.Slots(leaves)
	return 1 + slots, len(leaves)
}

// size is the length of the body that encode writes.
func (st *stanza) size() int {
	g2, g1 := st.shape()
	return len(st.head) + g2*group.G2Size + g1*group.G1Size + fo.Size + checksumSize
}

func (st *stanza) encode() *age.Stanza {
	var b cryptobyte.Builder
	b.AddBytes(st.head)
	addPoints(&b, st.points)
	b.AddBytes(st.masked[:])
	return &age.Stanza{Type: stanzaTypes[st.mode], Args: []string{versionTag(st.policy.version())}, Body: withChecksum(b.BytesOrPanic())}
}

// modeOf returns the mode of a stanza, or "" if it is not abec's.
func modeOf(raw *age.Stanza) Mode {
	for mode, name := range stanzaTypes {
		if raw.Type == name {
			return mode
		}
	}
	return ""
}

// parseStanza reads one of abec's stanzas.
func parseStanza(raw *age.Stanza) (*stanza, error) {
	if len(raw.Args) == 0 {
		return nil, errMalformedHeader
	}
	// The version comes first: a later one may have other arguments and limits.
	version, err := readVersion(format{KindCiphertext, modeOf(raw)}, raw.Args[0])
	if err != nil {
		return nil, err
	}
	if len(raw.Args) > 1 || len(raw.Body) > maxStanzaSize {
		return nil, errMalformedHeader
	}
	body, err := withoutChecksum(KindCiphertext, raw.Body)
	if err != nil {
		return nil, err
	}

	s, st := cryptobyte.String(body), &stanza{mode: modeOf(raw)}
	if !st.readHead(&s) || st.policy.version() != version {
		return nil, errMalformedHeader
	}
	if g2, g1 := st.shape(); !readPoints(&s, &st.points, g2, g1) || !s.CopyBytes(st.masked[:]) || !s.Empty() {
		return nil, errMalformedHeader
	}
	return st, nil
}

var errMalformedHeader = damaged(KindCiphertext, "its header is malformed or cut short")

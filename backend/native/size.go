package native

import (
	"bytes"
	"slices"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Sizes are found by encoding blank points, so they are exact and need no arithmetic.

// PolicySize returns the bytes of what holds a compiled policy in the mode m: a
// key of the given scheme, or else a header. It fails where making that would.
//
// A header is age's, up to and with its last line, for one recipient. A file adds
// a nonce of 16 bytes, and a tag of 16 for each 64 KiB or less of its content.
func (m Mode) PolicySize(policy *compiler.Result, scheme Scheme) (int, error) {
	if err := m.check(); err != nil {
		return 0, err
	}
	if m == CiphertextPolicy {
		return headerSize((&PublicKey{mode: m}).PolicyRecipient(policy))
	}
	code, err := scheme.code()
	if err != nil {
		return 0, err
	}
	stored, err := newStoredPolicy(policy, m)
	if err != nil {
		return 0, err
	}
	leaves := stored.formula.Leaves()
	_, slots := code.Slots(leaves)
	return len((&Key{mode: m, policy: stored}).encode(code, blankPoints(slots, len(leaves)))), nil
}

// ListSize is [Mode.PolicySize] for what holds an attribute list: a header, or
// else a key.
func (m Mode) ListSize(attrs lang.Attrs, encoding lang.Encoding) (int, error) {
	if err := m.check(); err != nil {
		return 0, err
	}
	if m == KeyPolicy {
		return headerSize((&PublicKey{mode: m}).Recipient(attrs, encoding))
	}
	list, err := keyList(attrs, encoding)
	if err != nil {
		return 0, err
	}
	return len((&Key{mode: m, list: list}).encode(0, blankPoints(1, 1+len(list.names)))), nil
}

// StoredSource returns the source that a key or a file holds of a policy: the
// declarations that it uses, its lets and then itself, with no import.
func StoredSource(policy *lang.Definition) string { return excerpt(policy) }

func blankPoints(g2, g1 int) fo.Points {
	return fo.Points{
		G2: slices.Repeat([][]byte{make([]byte, group.G2Size)}, g2),
		G1: slices.Repeat([][]byte{make([]byte, group.G1Size)}, g1),
	}
}

func headerSize(r age.Recipient, err error) (int, error) {
	if err != nil {
		return 0, err
	}
	st := r.(*recipient).blank
	st.points = blankPoints(st.shape())
	var file bytes.Buffer
	if _, err := age.Encrypt(&file, fixedStanza{st.encode()}); err != nil {
		return 0, err
	}
	const nonceSize = 16 // which age writes with the header
	return file.Len() - nonceSize, nil
}

type fixedStanza struct{ stanza *age.Stanza }

// Wrap implements [age.Recipient].
func (f fixedStanza) Wrap([]byte) ([]*age.Stanza, error) { return []*age.Stanza{f.stanza}, nil }

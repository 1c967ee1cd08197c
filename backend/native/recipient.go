package native

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/cpabe"
	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Recipient stands for every policy key that an attribute list satisfies, in the
// mode [KeyPolicy]. It may be used for many files, at once.
//
// The list's declarations and the encoding, by default [lang.Bits], must be
// those with which the readers' policies were compiled.
func (p *PublicKey) Recipient(attrs lang.Attrs, encoding lang.Encoding) (age.Recipient, error) {
	if err := p.mode.require(KeyPolicy, KindPublicKey); err != nil {
		return nil, err
	}
	list, err := newStoredList(attrs, cmp.Or(encoding, lang.Bits), maxStanzaSize)
	if errors.Is(err, errEmptyList) {
		err = fmt.Errorf("%w, so no key could open the file", err)
	}
	if err != nil {
		return nil, err
	}
	return p.recipient(stanza{list: list})
}

// PolicyRecipient stands for every attribute key that satisfies a compiled policy,
// in the mode [CiphertextPolicy]. It may be used for many files, at once.
//
// The policy's declarations and encoding must be those with which the keys were
// issued; see [Mode.DefaultEncoding]. Each file shows the policy's source, with
// the lets and declarations that it uses and nothing else.
func (p *PublicKey) PolicyRecipient(policy *compiler.Result) (age.Recipient, error) {
	if err := p.mode.require(CiphertextPolicy, KindPublicKey); err != nil {
		return nil, err
	}
	stored, err := newStoredPolicy(policy, CiphertextPolicy)
	if err != nil {
		return nil, err
	}
	return p.recipient(stanza{policy: stored})
}

func (p *PublicKey) recipient(blank stanza) (age.Recipient, error) {
	blank.mode, blank.authority = p.mode, p.authority
	blank.encodeHead()
	if size := blank.size(); size > maxStanzaSize {
		what := map[Mode]string{KeyPolicy: "attribute list", CiphertextPolicy: "policy"}[p.mode]
		return nil, overLimit("the %s is too large: it needs a header of %d bytes, and the most is %d", what, size, maxStanzaSize)
	}
	return &recipient{p, blank}, nil
}

type recipient struct {
	public *PublicKey
	blank  stanza // without points
}

// Wrap implements [age.Recipient].
func (r *recipient) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	if len(fileKey) != fo.MessageSize {
		return nil, fmt.Errorf("a file key has %d bytes, not %d", fo.MessageSize, len(fileKey))
	}
	st, message := r.blank, [fo.MessageSize]byte(fileKey)
	if st.mode == CiphertextPolicy {
		c := cpabe.Seal(*r.public.table, st.label, st.policy.formula, message)
		st.points, st.masked = c.Points, c.Masked
	} else {
		c := kpabe.Seal(*r.public.table, st.label, st.list.names, message)
		st.points, st.masked = c.Points, c.Masked
	}
	return []*age.Stanza{st.encode()}, nil
}

// RecipientBytes returns a recipient that this package made, in a form to store.
// It holds the public key and the lowered list or the compiled policy, and no
// secret.
func RecipientBytes(r age.Recipient) ([]byte, error) {
	ours, ok := r.(*recipient)
	if !ok {
		return nil, errors.New("not one of abec's recipients")
	}
	return keyFile(format{KindRecipient, ours.public.mode}, ours.blank.policy.version(), append(group.EncodeGT(ours.public.y), ours.blank.head...)), nil
}

// ReadRecipient reads what [RecipientBytes] returns. It decides who can read a
// file, so it must be as authentic as a public key.
func ReadRecipient(r io.Reader) (age.Recipient, error) {
	read, err := readRecipient(r)
	if err != nil {
		return nil, err
	}
	return read, nil
}

func readRecipient(r io.Reader) (*recipient, error) {
	f, version, body, err := readKeyFile(r, KindRecipient)
	if err != nil {
		return nil, err
	}
	y := new(group.GT)
	if err := group.DecodeGT(y, body[:min(len(body), group.GTSize)]); err != nil {
		return nil, damaged(KindRecipient, err.Error())
	}
	s, read := cryptobyte.String(body[group.GTSize:]), &recipient{newPublicKey(f.mode, y), stanza{mode: f.mode}}
	if st := &read.blank; !st.readHead(&s) || !s.Empty() || st.policy.version() != version ||
		st.authority != read.public.authority || st.size() > maxStanzaSize {
		return nil, damaged(KindRecipient, "it is malformed")
	}
	return read, nil
}

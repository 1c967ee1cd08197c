package native

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"slices"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/cpabe"
	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/kpabe"
)

// Decrypt returns a reader of the plaintext of src, in constant memory. The file
// may be in age's armour.
//
// It fails with a *[DeniedError], *[MismatchError], *[AuthorityError],
// *[ModeError] or *[KindError], an error that wraps [ErrDamaged], [ErrVersion] or
// [ErrLimit], or an error from src. The reader can fail with ErrDamaged too: what
// it has returned is then genuine, but the plaintext is whole only at [io.EOF].
func Decrypt(src io.Reader, key *Key) (io.Reader, error) {
	in := &watchedReader{r: src}
	buffered := bufio.NewReader(in)
	if _, err := expect(buffered, KindCiphertext); err != nil {
		return nil, err
	}
	file, err := unarmor(buffered)
	if err != nil {
		return nil, in.blame(err)
	}
	var failure error
	payload, err := age.Decrypt(file, identityFunc(func(stanzas []*age.Stanza) (fileKey []byte, err error) {
		fileKey, failure = key.Unwrap(stanzas)
		return fileKey, failure
	}))
	switch {
	case failure != nil:
		return nil, failure
	case err != nil:
		return nil, in.blame(headerError(err))
	}
	// A function, unlike a struct, shows a printer none of the plaintext.
	return readerFunc(func(b []byte) (int, error) {
		n, err := payload.Read(b)
		if err != nil && err != io.EOF { //nolint:errorlint // A wrapped EOF is not the end of the plaintext.
			err = in.blame(damaged(KindCiphertext, "its content was changed, cut short or added to"))
		}
		return n, err
	}), nil
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

// Unwrap implements [age.Identity], with the errors of [Decrypt]. Whether it
// succeeds does not depend on the order of the stanzas.
func (k *Key) Unwrap(stanzas []*age.Stanza) (fileKey []byte, err error) {
	// The error describes the first of the stanzas that came closest.
	var ours []*stanza
	var invalid, later, foreign error
	size := 0
	for _, raw := range stanzas {
		if modeOf(raw) != k.mode {
			continue
		}
		switch st, err := parseStanza(raw); {
		case errors.Is(err, ErrVersion):
			later = cmp.Or(later, error(laterStanzaError{err}))
		case err != nil:
			return nil, err
		case st.authority != k.authority:
			foreign = cmp.Or(foreign, error(&AuthorityError{Key: k.authority.String(), File: st.authority.String()}))
		default:
			ours, size = append(ours, st), size+len(st.points.G1)
		}
	}
	what := map[Mode]string{KeyPolicy: "lowered attributes", CiphertextPolicy: "shares"}[k.mode]
	if err := checkLimit(what, size, k.limit); err != nil {
		return nil, err
	}

	for _, st := range ours {
		switch fileKey, err := k.open(st); {
		case err == nil:
			return fileKey, nil
		case errors.Is(err, cpabe.ErrKey):
			return nil, damaged(KindAttributeKey, err.Error())
		case !errors.Is(err, fo.ErrUnsatisfied):
			invalid = damaged(KindCiphertext, "its header was tampered with, or else the key was")
		}
	}
	if err := cmp.Or(invalid, later); err != nil {
		return nil, err
	}
	if len(ours) > 0 {
		return nil, k.explain(ours[0])
	}
	if foreign != nil {
		return nil, foreign
	}
	if i := slices.IndexFunc(stanzas, func(raw *age.Stanza) bool { return modeOf(raw) != "" }); i >= 0 {
		return nil, &ModeError{Kind: KindCiphertext, Got: modeOf(stanzas[i]), Want: k.mode}
	}
	return nil, &KindError{Got: KindOtherAge, Want: KindCiphertext}
}

func (k *Key) open(st *stanza) (fileKey []byte, err error) {
	if k.mode == CiphertextPolicy {
		return k.cp.get().Open(&cpabe.Ciphertext{Label: st.label, Policy: st.policy.formula, Points: st.points, Masked: st.masked})
	}
	return k.kp.get().Open(&kpabe.Ciphertext{Label: st.label, Attributes: st.list.names, Points: st.points, Masked: st.masked})
}

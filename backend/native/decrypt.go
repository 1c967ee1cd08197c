package native

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/kpabe"
)

// Decrypt returns a reader of the plaintext of src, in constant memory.
//
// It fails with a *[DeniedError], *[MismatchError], *[AuthorityError] or
// *[KindError], an error that wraps [ErrDamaged] or [ErrVersion], or an error
// from src. The reader can fail with ErrDamaged too: what it has returned is
// then genuine, but the plaintext is whole only at [io.EOF].
func Decrypt(src io.Reader, key *Key) (io.Reader, error) {
	in := &watchedReader{r: src}
	buffered := bufio.NewReader(in)
	if err := expect(buffered, KindCiphertext); err != nil {
		return nil, err
	}
	var failure error
	payload, err := age.Decrypt(buffered, identityFunc(func(stanzas []*age.Stanza) (fileKey []byte, err error) {
		fileKey, failure = key.Unwrap(stanzas)
		return fileKey, failure
	}))
	switch {
	case failure != nil:
		return nil, failure
	case err != nil:
		return nil, in.blame(damaged(KindCiphertext, "its header was changed or cut short"))
	}
	return &plaintext{payload, in}, nil
}

// Unwrap implements [age.Identity], with the errors of [Decrypt].
func (k *Key) Unwrap(stanzas []*age.Stanza) (fileKey []byte, err error) {
	// The error describes the first of the stanzas that came closest.
	var foreign, refused *stanza
	var later error
	for _, raw := range stanzas {
		if raw.Type != stanzaType {
			continue
		}
		st, err := parseStanza(raw)
		if errors.Is(err, ErrVersion) {
			later = cmp.Or(later, err)
			continue
		}
		if err != nil {
			return nil, err
		}
		if st.authority != k.authority {
			foreign = cmp.Or(foreign, st)
			continue
		}
		fileKey, err := k.secret.Open(&st.sealed)
		switch {
		case errors.Is(err, kpabe.ErrUnsatisfied):
			refused = cmp.Or(refused, st)
		case err != nil:
			return nil, damaged(KindCiphertext, "its header was tampered with, or else the key was")
		default:
			return fileKey, nil
		}
	}
	switch {
	case later != nil:
		return nil, laterStanzaError{later}
	case refused != nil:
		return nil, k.explain(refused)
	case foreign != nil:
		return nil, &AuthorityError{Key: k.authority.String(), File: foreign.authority.String()}
	}
	return nil, &KindError{Got: KindOtherAge, Want: KindCiphertext}
}

type identityFunc func([]*age.Stanza) ([]byte, error)

// Unwrap implements [age.Identity].
func (f identityFunc) Unwrap(stanzas []*age.Stanza) ([]byte, error) { return f(stanzas) }

// watchedReader remembers a failure to read, which age's errors do not tell
// from damage.
type watchedReader struct {
	r   io.Reader
	err error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// blame returns the failure to read if there was one, and otherwise damage.
func (w *watchedReader) blame(damage error) error { return cmp.Or(w.err, damage) }

type plaintext struct {
	payload io.Reader
	src     *watchedReader
}

func (p *plaintext) Read(b []byte) (int, error) {
	n, err := p.payload.Read(b)
	if err != nil && err != io.EOF { //nolint:errorlint // A wrapped EOF is not the end of the plaintext.
		err = p.src.blame(damaged(KindCiphertext, "its content was changed, cut short or added to"))
	}
	return n, err
}

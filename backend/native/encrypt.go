package native

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/cpabe"
	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Encrypt is [EncryptTo] for one [PublicKey.Recipient].
func Encrypt(dst io.Writer, public *PublicKey, attrs lang.Attrs, encoding lang.Encoding) (io.WriteCloser, error) {
	r, err := public.Recipient(attrs, encoding)
	if err != nil {
		return nil, err
	}
	return EncryptTo(dst, r)
}

// EncryptTo returns a writer that encrypts to dst in constant memory. The caller
// must close it to finish the file. The recipients may be abec's or age's own,
// and a key for any one of them opens the file.
//
// [age.Encrypt] will write a header that age then refuses to read: one of over
// 2 MiB or 1,024 stanzas. EncryptTo fails with [ErrLimit] instead, and writes
// nothing. One of abec's recipients always fits.
func EncryptTo(dst io.Writer, recipients ...age.Recipient) (io.WriteCloser, error) {
	var header bytes.Buffer
	out := &struct{ io.Writer }{&header}
	w, err := age.Encrypt(out, recipients...)
	if err != nil {
		return nil, err
	}
	// age does not export its limits, so ask its reader.
	if _, err := readStanzas(bytes.NewReader(header.Bytes())); err != nil {
		return nil, fmt.Errorf("no key could open a file for these %d recipients: %w", len(recipients), err)
	}
	if _, err := header.WriteTo(dst); err != nil {
		return nil, err
	}
	out.Writer = dst
	return payloadWriter{hide(&w)}, nil
}

// payloadWriter hides age's writer, which holds plaintext.
type payloadWriter struct{ w hidden[io.WriteCloser] }

func (p payloadWriter) Write(b []byte) (int, error) { return (*p.w()).Write(b) }
func (p payloadWriter) Close() error                { return (*p.w()).Close() }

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
		c := cpabe.Seal(r.public.table, st.label, st.policy.formula, message)
		st.points, st.masked = c.Points, c.Masked
	} else {
		c := kpabe.Seal(r.public.table, st.label, st.list.names, message)
		st.points, st.masked = c.Points, c.Masked
	}
	return []*age.Stanza{st.encode()}, nil
}

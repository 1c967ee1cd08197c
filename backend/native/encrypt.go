package native

import (
	"bytes"
	"fmt"
	"io"

	"filippo.io/age"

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

func (p payloadWriter) Write(b []byte) (int, error) { return (*p.w.get()).Write(b) }
func (p payloadWriter) Close() error                { return (*p.w.get()).Close() }

package backend

import (
	"bytes"
	"context"
	"io"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// KeyGen compiles a policy and issues a native key for it. A key cannot be
// recalled, so look at the result's Warnings before handing it out.
func (e *Env) KeyGen(ctx context.Context, master *native.MasterKey, p Policy) (*native.Key, *compiler.Result, error) {
	opts, err := e.options(p)
	if err != nil {
		return nil, nil, err
	}
	opts.Form, opts.Gates, opts.Modulus = compiler.Thresholds, !e.config.NoGates, nil
	result, err := compiler.CompileFile(ctx, p.File, opts)
	if err != nil {
		return nil, nil, err
	}
	key, err := master.KeyGen(result, e.config.Scheme)
	return key, result, err
}

// Encrypt returns plaintext as a file for the keys whose policies allow list.
func (e *Env) Encrypt(public *native.PublicKey, list lang.Attrs, plaintext []byte) ([]byte, error) {
	var file bytes.Buffer
	w, err := e.EncryptStream(&file, public, list)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(plaintext); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return file.Bytes(), nil
}

// EncryptStream is [Env.Encrypt] in constant memory. The caller must close the
// writer to finish the file.
func (e *Env) EncryptStream(dst io.Writer, public *native.PublicKey, list lang.Attrs) (io.WriteCloser, error) {
	if err := e.check(list); err != nil {
		return nil, err
	}
	return native.Encrypt(dst, public, list, e.config.Encoding)
}

// Decrypt returns the whole plaintext of a file, or none of it. Its errors are
// those of [native.Decrypt], which streams.
func (*Env) Decrypt(key *native.Key, file []byte) ([]byte, error) {
	r, err := native.Decrypt(bytes.NewReader(file), key)
	if err != nil {
		return nil, err
	}
	plaintext, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return plaintext, nil
}

package backend

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"filippo.io/age"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

var errNilKey = errors.New("a key or a recipient is nil")

func (e *Env) nativeEncoding(mode native.Mode) lang.Encoding {
	return cmp.Or(e.config.Encoding, mode.DefaultEncoding())
}

func (e *Env) compileNative(ctx context.Context, p Policy, mode native.Mode) (*compiler.Result, error) {
	opts, err := e.options(p)
	if err != nil {
		return nil, err
	}
	opts.Encoding, opts.Form, opts.Gates, opts.Modulus = e.nativeEncoding(mode), compiler.Thresholds, !e.config.NoGates, nil
	return compiler.CompileFile(ctx, p.File, opts)
}

// KeyGen compiles a policy and issues a native key for it, in the mode
// [native.KeyPolicy]. A key cannot be recalled, so look at the result's Warnings
// before handing it out.
func (e *Env) KeyGen(ctx context.Context, master *native.MasterKey, p Policy) (*native.Key, *compiler.Result, error) {
	if master == nil {
		return nil, nil, errNilKey
	}
	result, err := e.compileNative(ctx, p, native.KeyPolicy)
	if err != nil {
		return nil, nil, err
	}
	key, err := master.KeyGen(result, e.config.Scheme)
	return key, result, err
}

// AttributeKey issues a native key for a list, in the mode
// [native.CiphertextPolicy].
func (e *Env) AttributeKey(master *native.MasterKey, list lang.Attrs) (*native.Key, error) {
	if master == nil {
		return nil, errNilKey
	}
	if err := e.check(list); err != nil {
		return nil, err
	}
	return master.AttributeKey(list, e.nativeEncoding(native.CiphertextPolicy))
}

// Recipient stands for the keys whose policies allow list, in the mode
// [native.KeyPolicy].
func (e *Env) Recipient(public *native.PublicKey, list lang.Attrs) (age.Recipient, error) {
	if public == nil {
		return nil, errNilKey
	}
	if err := e.check(list); err != nil {
		return nil, err
	}
	return public.Recipient(list, e.nativeEncoding(native.KeyPolicy))
}

// PolicyRecipient compiles a policy, once for any number of files, and stands for
// the keys whose attributes it allows, in the mode [native.CiphertextPolicy]. Look
// at the result's Warnings before using it.
func (e *Env) PolicyRecipient(ctx context.Context, public *native.PublicKey, p Policy) (age.Recipient, *compiler.Result, error) {
	if public == nil {
		return nil, nil, errNilKey
	}
	result, err := e.compileNative(ctx, p, native.CiphertextPolicy)
	if err != nil {
		return nil, nil, err
	}
	r, err := public.PolicyRecipient(result)
	return r, result, err
}

// Encrypt is [Env.EncryptTo] for one [Env.Recipient].
func (e *Env) Encrypt(public *native.PublicKey, list lang.Attrs, plaintext []byte) ([]byte, error) {
	r, err := e.Recipient(public, list)
	if err != nil {
		return nil, err
	}
	return e.EncryptTo(plaintext, r)
}

// EncryptTo returns plaintext as a file that a key for any one of the recipients
// opens. Its errors are those of [native.EncryptTo], which streams.
func (*Env) EncryptTo(plaintext []byte, recipients ...age.Recipient) ([]byte, error) {
	if slices.Contains(recipients, nil) {
		return nil, errNilKey
	}
	var file bytes.Buffer
	w, err := native.EncryptTo(&file, recipients...)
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
	r, err := e.Recipient(public, list)
	if err != nil {
		return nil, err
	}
	return native.EncryptTo(dst, r)
}

// Decrypt returns the whole plaintext of a file, or none of it. Its errors are
// those of [native.Decrypt], which streams.
func (*Env) Decrypt(key *native.Key, file []byte) ([]byte, error) {
	if key == nil {
		return nil, errNilKey
	}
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

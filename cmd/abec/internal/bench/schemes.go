package bench

import (
	"bytes"
	"context"
	"errors"
	"io"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Scheme is an authority of a key-policy ABE scheme.
type Scheme interface {
	name() string
	encrypt(list string, plaintext []byte) ([]byte, error)
	keygen(ctx context.Context, policy lang.Source, opts compiler.Options) (*issuedKey, error)
}

// issuedKey is a key, and what it cost.
type issuedKey struct {
	shares, bytes int
	milliseconds  float64

	decrypt func(ciphertext []byte) ([]byte, error)
	close   func()
}

// NativeSchemes returns abec's own schemes, under a new authority.
func NativeSchemes() []Scheme {
	master := native.Setup()
	return []Scheme{nativeScheme{master, native.FABEO}, nativeScheme{master, native.GPSW}}
}

type nativeScheme struct {
	master *native.MasterKey
	scheme native.Scheme
}

func (s nativeScheme) name() string { return string(s.scheme) }

func (s nativeScheme) encrypt(list string, plaintext []byte) ([]byte, error) {
	attrs, err := lang.ParseAttrs(lang.Source{Text: list}, nil)
	if err != nil {
		return nil, err
	}
	var ciphertext bytes.Buffer
	w, err := native.Encrypt(&ciphertext, s.master.PublicKey(), attrs, lang.Bits)
	if err != nil {
		return nil, err
	}
	_, err = w.Write(plaintext)
	err = errors.Join(err, w.Close())
	return ciphertext.Bytes(), err
}

func (s nativeScheme) keygen(ctx context.Context, policy lang.Source, opts compiler.Options) (*issuedKey, error) {
	start := time.Now()
	compiled, err := compiler.Compile(ctx, policy, opts)
	if err != nil {
		return nil, err
	}
	key, err := s.master.KeyGen(compiled, s.scheme)
	if err != nil {
		return nil, err
	}
	milliseconds := millisecondsSince(start)
	decrypt := func(ciphertext []byte) ([]byte, error) {
		r, err := native.Decrypt(bytes.NewReader(ciphertext), key)
		if err != nil {
			return nil, err
		}
		return io.ReadAll(r)
	}
	return &issuedKey{compiled.After, len(key.Bytes()), milliseconds, decrypt, func() {}}, nil
}

// OpenABE is the KP-ABE of a linked OpenABE. Close it when done.
type OpenABE struct {
	library   *openabe.Library
	authority *openabe.Context
}

// NewOpenABE sets up an authority. Its errors are those of [openabe.Open].
func NewOpenABE() (*OpenABE, error) {
	library, err := openabe.Open()
	if err != nil {
		return nil, err
	}
	authority, err := library.Setup(openabe.KP)
	if err != nil {
		return nil, err
	}
	return &OpenABE{library, authority}, nil
}

// Close frees the authority.
func (s *OpenABE) Close() { s.authority.Close() }

func (s *OpenABE) name() string { return "openabe" }

func (s *OpenABE) encrypt(list string, plaintext []byte) ([]byte, error) {
	return s.authority.Encrypt(list, plaintext)
}

func (s *OpenABE) keygen(ctx context.Context, policy lang.Source, opts compiler.Options) (*issuedKey, error) {
	start := time.Now()
	compiled, err := backend.Compile(ctx, policy, backend.OpenABE, opts)
	if err != nil {
		return nil, err
	}
	if opts.Heuristic == compiler.None {
		start = time.Now() // this row is OpenABE without abec, which only respelt the policy
	}
	key, err := s.authority.Keygen(compiled.Text)
	if err != nil {
		return nil, err
	}
	milliseconds := millisecondsSince(start)
	shares, countErr := s.library.Leaves(compiled.Text)
	exported, exportErr := key.Export()
	if err := errors.Join(countErr, exportErr); err != nil {
		key.Close()
		return nil, err
	}
	decrypt := func(ciphertext []byte) ([]byte, error) { return s.authority.Decrypt(key, ciphertext) }
	return &issuedKey{shares, len(exported), milliseconds, decrypt, key.Close}, nil
}

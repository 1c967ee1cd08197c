package native

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"sync"

	"github.com/abec/abec/backend/native/internal/group"
)

// hidden keeps a secret from every printer. A pointer does not: fmt follows one
// to complain of a verb, and calls no method of a value in an unexported field.
// The function is behind a pointer so that keys stay comparable.
type hidden[T any] struct{ reveal *func() *T }

func hide[T any](secret *T) hidden[T] { return hidden[T]{new(func() *T { return secret })} }

func (h hidden[T]) get() *T { return (*h.reveal)() }

// MasterKey issues keys. Whoever holds it can read every file made with its
// public key.
type MasterKey struct {
	alpha  hidden[group.Scalar]
	public *PublicKey
}

// Setup creates a new authority in the mode [KeyPolicy].
func Setup() *MasterKey { return newMasterKey(KeyPolicy, new(group.RandomScalar())) }

// SetupMode creates a new authority. It fails only for an unknown mode.
func SetupMode(mode Mode) (*MasterKey, error) {
	if err := mode.check(); err != nil {
		return nil, err
	}
	return newMasterKey(mode, new(group.RandomScalar())), nil
}

func newMasterKey(mode Mode, alpha *group.Scalar) *MasterKey {
	return &MasterKey{hide(alpha), newPublicKey(mode, group.PublicKey(alpha))}
}

// ReadMasterKey reads what [MasterKey.Bytes] returns.
func ReadMasterKey(r io.Reader) (*MasterKey, error) {
	f, _, body, err := readKeyFile(r, KindMasterKey)
	if err != nil {
		return nil, err
	}
	alpha := new(group.Scalar)
	if err := group.DecodeScalar(alpha, body); err != nil {
		return nil, damaged(KindMasterKey, err.Error())
	}
	return newMasterKey(f.mode, alpha), nil
}

// Bytes returns the content of a master key file, which is secret.
func (m *MasterKey) Bytes() []byte {
	return keyFile(format{KindMasterKey, m.Mode()}, version, group.EncodeScalar(m.alpha.get()))
}

// String names m without its secret.
func (m MasterKey) String() string { return "abec master key of " + m.public.Fingerprint() }

// Mode returns the mode of m's authority.
func (m *MasterKey) Mode() Mode { return m.public.mode }

// PublicKey returns the key that encrypts for m's authority.
func (m *MasterKey) PublicKey() *PublicKey { return m.public }

// PublicKey encrypts for one authority.
type PublicKey struct {
	mode      Mode
	y         *group.GT
	table     *func() *group.Table[group.GT] // of y, built on first use; a pointer, to keep keys comparable
	authority fingerprint
}

func newPublicKey(mode Mode, y *group.GT) *PublicKey {
	p := &PublicKey{mode: mode, y: y, table: new(sync.OnceValue(func() *group.Table[group.GT] { return group.NewGTTable(y) }))}
	p.authority = sha256.Sum256(p.Bytes())
	return p
}

// ReadPublicKey reads what [PublicKey.Bytes] returns.
func ReadPublicKey(r io.Reader) (*PublicKey, error) {
	f, _, body, err := readKeyFile(r, KindPublicKey)
	if err != nil {
		return nil, err
	}
	y := new(group.GT)
	if err := group.DecodeGT(y, body); err != nil {
		return nil, damaged(KindPublicKey, err.Error())
	}
	return newPublicKey(f.mode, y), nil
}

// Bytes returns the content of a public key file.
func (p *PublicKey) Bytes() []byte {
	return keyFile(format{KindPublicKey, p.mode}, version, group.EncodeGT(p.y))
}

// Mode returns the mode of p's authority.
func (p *PublicKey) Mode() Mode { return p.mode }

// Fingerprint names p's authority in 32 hexadecimal digits.
func (p *PublicKey) Fingerprint() string { return p.authority.String() }

// fingerprint is the SHA-256 of a public key file. People see its first half.
type fingerprint [sha256.Size]byte

func (f fingerprint) String() string { return hex.EncodeToString(f[:len(f)/2]) }

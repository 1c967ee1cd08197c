package native

import (
	"crypto/sha256"
	"encoding/hex"
	"io"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/kpabe"
)

// MasterKey issues keys. Whoever holds it can read every file made with its
// public key.
type MasterKey struct {
	alpha  *group.Scalar // a pointer, so that printing a MasterKey hides it
	public *PublicKey
}

// Setup creates a new authority.
func Setup() *MasterKey { return newMasterKey(new(group.RandomScalar())) }

func newMasterKey(alpha *group.Scalar) *MasterKey {
	return &MasterKey{alpha, newPublicKey(kpabe.PublicKey(alpha))}
}

// ReadMasterKey reads what [MasterKey.Bytes] returns.
func ReadMasterKey(r io.Reader) (*MasterKey, error) {
	body, err := readKeyFile(r, KindMasterKey)
	if err != nil {
		return nil, err
	}
	alpha := new(group.Scalar)
	if err := group.DecodeScalar(alpha, body); err != nil {
		return nil, damaged(KindMasterKey, err.Error())
	}
	return newMasterKey(alpha), nil
}

// Bytes returns the content of a master key file, which is secret.
func (m *MasterKey) Bytes() []byte { return keyFile(KindMasterKey, group.EncodeScalar(m.alpha)) }

// String names m without its secret, so that a log cannot leak it.
func (m MasterKey) String() string { return "abec master key of " + m.public.Fingerprint() }

// PublicKey returns the key that encrypts for m's authority.
func (m *MasterKey) PublicKey() *PublicKey { return m.public }

// PublicKey encrypts for one authority.
type PublicKey struct {
	y         *group.GT
	authority fingerprint
}

func newPublicKey(y *group.GT) *PublicKey {
	p := &PublicKey{y: y}
	p.authority = sha256.Sum256(p.Bytes())
	return p
}

// ReadPublicKey reads what [PublicKey.Bytes] returns.
func ReadPublicKey(r io.Reader) (*PublicKey, error) {
	body, err := readKeyFile(r, KindPublicKey)
	if err != nil {
		return nil, err
	}
	y := new(group.GT)
	if err := group.DecodeGT(y, body); err != nil {
		return nil, damaged(KindPublicKey, err.Error())
	}
	return newPublicKey(y), nil
}

// Bytes returns the content of a public key file.
func (p *PublicKey) Bytes() []byte { return keyFile(KindPublicKey, group.EncodeGT(p.y)) }

// Fingerprint names p's authority in 32 hexadecimal digits.
func (p *PublicKey) Fingerprint() string { return p.authority.String() }

// fingerprint is the SHA-256 of a public key file. People see its first half.
type fingerprint [sha256.Size]byte

func (f fingerprint) String() string { return hex.EncodeToString(f[:len(f)/2]) }

// Package fo is what the two modes share: the sums that decryption pairs, and the
// Fujisaki–Okamoto transform, which makes a scheme resist chosen ciphertexts.
//
// To seal a message, a scheme draws a [Plain], takes every coin from [Coins] of
// it, and masks it with the secret that those coins encapsulate. To open, it
// unmasks, encapsulates again, and accepts only if every point is the same.
//
// The masked bytes need no comparison: once the points are those of the coins,
// the pairings gave the secret that the sender used. So a key need not carry the
// public key.
package fo

import (
	"crypto/rand"
	"crypto/sha3"
	"crypto/subtle"
	"encoding/binary"
	"errors"

	"github.com/abec/abec/backend/native/internal/group"
)

// Sizes in bytes.
const (
	MessageSize = 16 // an age file key
	seedSize    = 32
	Size        = seedSize + MessageSize
)

// The reasons why a key does not open a ciphertext.
var (
	ErrUnsatisfied = errors.New("the attributes do not satisfy the policy")
	ErrInvalid     = errors.New("invalid ciphertext")
)

// Plain is a random seed and then the message.
type Plain [Size]byte

// NewPlain puts a fresh seed before message.
func NewPlain(message [MessageSize]byte) (p Plain) {
	rand.Read(p[:seedSize])
	copy(p[seedSize:], message[:])
	return p
}

// Message returns the message in p.
func (p Plain) Message() []byte { return p[seedSize:] }

// Coins is the random oracle G: an endless stream of scalars that depends on
// all its arguments.
func Coins(domain string, p Plain, public ...[]byte) (next func() group.Scalar) {
	stream := oracle(domain, append([][]byte{p[:]}, public...)...)
	return func() group.Scalar {
		var wide [group.WideSize]byte
		_, _ = stream.Read(wide[:]) // never fails
		return group.Reduce(wide[:])
	}
}

// Mask adds the random oracle F of z to b, and so also undoes itself.
func Mask(domain string, b [Size]byte, z *group.GT) [Size]byte {
	var pad [Size]byte
	_, _ = oracle(domain, group.EncodeGT(z)).Read(pad[:]) // never fails
	subtle.XORBytes(b[:], b[:], pad[:])
	return b
}

// oracle returns SHAKE256 of the domain and the fields, each after its length.
func oracle(domain string, fields ...[]byte) *sha3.SHAKE {
	h := sha3.NewSHAKE256()
	for _, field := range append([][]byte{[]byte(domain)}, fields...) {
		_, _ = h.Write(binary.BigEndian.AppendUint32(nil, uint32(len(field)))) // never fails
		_, _ = h.Write(field)
	}
	return h
}

// Points are the encoded points of a ciphertext, in the order that is stored.
type Points struct{ G2, G1 [][]byte }

// Same reports whether p and q are equal, without showing where they differ.
// A point that decryption never decoded is thus still accepted only as the one
// encoding of the right element of the subgroup.
func (p Points) Same(q Points) bool { return same(p.G2, q.G2)&same(p.G1, q.G1) == 1 }

func same(a, b [][]byte) int {
	if len(a) != len(b) {
		return 0
	}
	all := 1
	for i := range a {
		all &= subtle.ConstantTimeCompare(a[i], b[i])
	}
	return all
}

package kpabe

import (
	"crypto/rand"
	"crypto/sha3"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"slices"
	"sync"

	"github.com/abec/abec/backend/native/internal/group"
)

// Sizes in bytes.
const (
	MessageSize = 16 // an age file key
	seedSize    = 32
	MaskedSize  = seedSize + MessageSize
)

// The reasons why [Key.Open] fails.
var (
	ErrUnsatisfied = errors.New("the attributes do not satisfy the policy")
	ErrInvalid     = errors.New("invalid ciphertext")
)

// Ciphertext is a sealed message:
//
//	s      = G(seed ‖ message, Label, Attributes)
//	Masked = (seed ‖ message) ⊕ F(Y^s)
//
// with the encapsulation for s.
type Ciphertext struct {
	// Label is public, and bound to the message. It must identify the public key.
	Label []byte
	// Attributes is sorted and has no repeats.
	Attributes []string
	Encapsulation
	Masked [MaskedSize]byte
}

// Seal encrypts message under the public key y.
func Seal(y *group.GT, label []byte, attributes []string, message [MessageSize]byte) *Ciphertext {
	c := &Ciphertext{Label: label, Attributes: attributes}
	var plain [MaskedSize]byte
	rand.Read(plain[:seedSize])
	copy(plain[seedSize:], message[:])
	s := c.exponent(plain)

	var z group.GT
	var power sync.WaitGroup
	power.Go(func() { z.Exp(y, &s) })
	c.Encapsulation = encapsulate(&s, attributes)
	power.Wait()
	c.Masked = mask(plain, &z)
	return c
}

// Open returns the message in c, if c is exactly what [Seal] makes for it.
//
// It recomputes C₀ and every Cᵤ, used or not. A point that decapsulation does
// not decode is thus still accepted only as the one encoding of the right
// element of the subgroup. Masked needs no comparison: once the points are
// those of s, the pairings gave Y^s, and Masked is by construction the mask of
// that applied to the seed and message. So a key need not carry Y.
func (k *Key) Open(c *Ciphertext) ([]byte, error) {
	terms := k.Policy.Solve(func(attribute string) bool {
		_, ok := slices.BinarySearch(c.Attributes, attribute)
		return ok
	})
	if terms == nil {
		return nil, ErrUnsatisfied
	}

	// The tables do not depend on s, so another core builds them meanwhile.
	var tables sync.WaitGroup
	defer tables.Wait()
	tables.Go(func() {
		group.G2Generator()
		for _, attribute := range c.Attributes[:min(len(c.Attributes), group.CacheSize/2)] {
			group.Hash(attribute)
		}
	})

	z, err := k.decapsulate(terms, c.Attributes, c.Encapsulation)
	if err != nil {
		return nil, ErrInvalid
	}
	plain := mask(c.Masked, z)
	s := c.exponent(plain)
	want := encapsulate(&s, c.Attributes)
	same := subtle.ConstantTimeCompare(want.C0, c.C0)
	for u := range want.C {
		same &= subtle.ConstantTimeCompare(want.C[u], c.C[u])
	}
	if same != 1 {
		return nil, ErrInvalid
	}
	return plain[seedSize:], nil
}

// exponent is the random oracle G.
func (c *Ciphertext) exponent(plain [MaskedSize]byte) group.Scalar {
	fields := [][]byte{plain[:], c.Label}
	for _, attribute := range c.Attributes {
		fields = append(fields, []byte(attribute))
	}
	return group.Reduce(oracle("abec/v1 exponent", group.WideSize, fields...))
}

// mask applies the random oracle F.
func mask(b [MaskedSize]byte, z *group.GT) [MaskedSize]byte {
	subtle.XORBytes(b[:], b[:], oracle("abec/v1 mask", MaskedSize, group.EncodeGT(z)))
	return b
}

// oracle returns SHAKE256 of the domain and the fields, each after its length.
func oracle(domain string, size int, fields ...[]byte) []byte {
	var input []byte
	for _, field := range append([][]byte{[]byte(domain)}, fields...) {
		input = binary.BigEndian.AppendUint32(input, uint32(len(field)))
		input = append(input, field...)
	}
	return sha3.SumSHAKE256(input, size)
}

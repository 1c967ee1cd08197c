// Package group adapts circl's BLS12-381 to what the scheme needs: strict
// decoding, constant-time scalars, cached hashes, fixed-base tables and
// parallel pairings. All field and curve arithmetic on secrets is circl's.
package group

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"runtime"

	bls "github.com/cloudflare/circl/ecc/bls12381"
)

type (
	// G1 is the group of hashes and key shares.
	G1 = bls.G1
	// G2 is the other source group of the pairing.
	G2 = bls.G2
	// GT is the target group of the pairing.
	GT = bls.Gt
	// Scalar is an exponent.
	Scalar = bls.Scalar
)

// Encoded sizes in bytes. Points are compressed.
const (
	G1Size     = bls.G1SizeCompressed
	G2Size     = bls.G2SizeCompressed
	GTSize     = bls.GtSize
	ScalarSize = bls.ScalarSize
	// WideSize is how many uniform bytes give a scalar with negligible bias.
	WideSize = 2 * ScalarSize
)

// ErrElement is returned for bytes that are not the canonical encoding of an
// element of the prime-order group, and for the identity, which no valid key
// or ciphertext holds.
var ErrElement = errors.New("invalid group element")

// Reduce returns a big-endian number, whose length is a multiple of 8, modulo
// the group order. Unlike circl's SetBytes, which uses math/big, it takes
// constant time.
func Reduce(b []byte) Scalar {
	var k, radix, word Scalar
	radix.SetUint64(1 << 32)
	radix.Sqr(&radix)
	for ; len(b) > 0; b = b[8:] {
		word.SetUint64(binary.BigEndian.Uint64(b))
		k.Mul(&k, &radix)
		k.Add(&k, &word)
	}
	return k
}

// RandomScalar returns a uniform scalar from crypto/rand.
func RandomScalar() Scalar {
	var b [WideSize]byte
	rand.Read(b[:])
	return Reduce(b[:])
}

// SmallScalar returns n, which is not negative, as a scalar.
func SmallScalar(n int) Scalar {
	var k Scalar
	k.SetUint64(uint64(n))
	return k
}

// EncodeScalar returns k as [ScalarSize] big-endian bytes.
func EncodeScalar(k *Scalar) []byte {
	b, _ := k.MarshalBinary() // never fails
	return b
}

// EncodeGT returns z as [GTSize] bytes.
func EncodeGT(z *GT) []byte {
	b, _ := z.MarshalBinary() // never fails
	return b
}

// DecodeScalar reads a reduced scalar other than zero.
func DecodeScalar(k *Scalar, b []byte) error {
	if len(b) != ScalarSize {
		return ErrElement
	}
	*k = Reduce(b)
	if subtle.ConstantTimeCompare(EncodeScalar(k), b)&^k.IsZero() != 1 {
		return ErrElement
	}
	return nil
}

// DecodeG1 reads a compressed point. circl checks the curve and the subgroup.
func DecodeG1(p *G1, b []byte) error {
	if len(b) != G1Size || p.SetBytes(b) != nil || p.IsIdentity() {
		return ErrElement
	}
	return nil
}

// DecodeG2 reads a compressed point. circl checks the curve and the subgroup.
func DecodeG2(p *G2, b []byte) error {
	if len(b) != G2Size || p.SetBytes(b) != nil || p.IsIdentity() {
		return ErrElement
	}
	return nil
}

// DecodeGT reads an element of the target group. circl accepts any element of
// the field, so this checks the order: z^(r-1) · z = 1. That needs an Exp which
// is right on the whole field, as TestExpIsRightOutsideTheGroup checks.
func DecodeGT(z *GT, b []byte) error {
	if len(b) != GTSize || z.UnmarshalBinary(b) != nil || z.IsIdentity() {
		return ErrElement
	}
	minusOne := SmallScalar(1)
	minusOne.Neg()
	var power GT
	power.Exp(z, &minusOne)
	power.Mul(&power, z)
	if !power.IsIdentity() {
		return ErrElement
	}
	return nil
}

// PublicKey returns e(g₁,g₂)^α.
func PublicKey(alpha *Scalar) *GT { return bls.Pair(new(G1Generator().Mul(alpha)), bls.G2Generator()) }

// PairProduct returns the product of e(p[i], q[i]).
//
// A short product has one final exponentiation. A long one is split between
// the cores, which costs one on each, because circl does not export the Miller
// loop alone.
func PairProduct(p []*G1, q []*G2) *GT {
	const minPairsPerCore = 3
	parts := make([]*GT, max(1, min(runtime.GOMAXPROCS(0), len(p)/minPairsPerCore)))
	Each(len(parts), func(i int) {
		lo, hi := i*len(p)/len(parts), (i+1)*len(p)/len(parts)
		signs := make([]int, hi-lo)
		for j := range signs {
			signs[j] = 1
		}
		parts[i] = bls.ProdPairFrac(p[lo:hi], q[lo:hi], signs)
	})
	for _, part := range parts[1:] {
		parts[0].Mul(parts[0], part)
	}
	return parts[0]
}

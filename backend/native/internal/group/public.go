package group

import (
	"bytes"
	"unsafe"

	"github.com/cloudflare/circl/ecc/bls12381/ff"
	gnark "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// Most of the work on an attribute involves no secret: hashing its name, building
// its table, and decompressing its point in a ciphertext. This file does that with
// gnark-crypto, which is twice as fast as circl but not constant-time. No scalar
// and no point of a key may come here.

var publicLaw = law[gnark.G1Jac]{
	add: func(sum, p, q *gnark.G1Jac) {
		r := *p
		*sum = *r.AddAssign(q)
	},
	double: func(p *gnark.G1Jac) { p.DoubleAssign() },
	negate: func(p *gnark.G1Jac) { p.Neg(p) },
}

// hashTable returns the table of RFC 9380's hash_to_curve of message.
func hashTable(message, domain []byte) *Table[G1] {
	h, _ := gnark.HashToG1(message, domain) // fails only for a domain of over 255 bytes
	t := &Table[G1]{law: &g1Law}
	for i, sum := range combSums(&publicLaw, *new(gnark.G1Jac).FromAffine(&h)) {
		// The Jacobian (x, y, z) is the point (x/z², y/z³).
		var z3 fp.Element
		z3.Square(&sum.Z).Mul(&z3, &sum.Z)
		*coordinates(&t.sums[i]) = projective{toCircl(sum.X.Mul(&sum.X, &sum.Z)), toCircl(&sum.Y), toCircl(&z3)}
	}
	return t
}

// decompress reads a point of the curve, of any order but 1.
func decompress(p *G1, b []byte) error {
	var a gnark.G1Affine
	if len(b) != G1Size || gnark.NewDecoder(bytes.NewReader(b), gnark.NoSubgroupChecks()).Decode(&a) != nil || a.IsInfinity() {
		return ErrElement
	}
	c := coordinates(p)
	c.x, c.y = toCircl(&a.X), toCircl(&a.Y)
	c.z.SetOne()
	return nil
}

// decodePublicG2 is [DecodeG2], with the same checks, for a point of a ciphertext.
func decodePublicG2(p *G2, b []byte) error {
	var a gnark.G2Affine
	if _, err := a.SetBytes(b); len(b) != G2Size || err != nil || a.IsInfinity() {
		return ErrElement
	}
	*coordinates2(p) = projective2{x: ff.Fp2{toCircl(&a.X.A0), toCircl(&a.X.A1)}, y: ff.Fp2{toCircl(&a.Y.A0), toCircl(&a.Y.A1)}}
	coordinates2(p).z.SetOne()
	return nil
}

// toCircl copies words: both libraries hold x·2³⁸⁴, reduced, lowest word first.
func toCircl(x *fp.Element) ff.Fp { return *(*ff.Fp)(unsafe.Pointer(x)) }

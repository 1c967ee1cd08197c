package group

import (
	"sync/atomic"

	"github.com/cloudflare/circl/ecc/bls12381/ff"
)

// Flags in the first byte of a point.
const flagCompressed, flagLargerY = 0x80, 0x20

// EncodeG1s returns each point compressed, for the price of one inversion in
// all (Montgomery's trick).
func EncodeG1s(points []G1) [][]byte {
	var one, inverse, z ff.Fp
	one.SetOne()
	before := make([]ff.Fp, len(points)+1) // the product of the earlier z
	before[0] = one
	for i := range points {
		c := coordinates(&points[i])
		z.CMov(&c.z, &one, c.z.IsZero())
		before[i+1].Mul(&before[i], &z)
	}
	inverse.Inv(&before[len(points)])

	encoded := make([][]byte, len(points))
	for i := len(points) - 1; i >= 0; i-- {
		c := *coordinates(&points[i])
		if c.z.IsZero() == 1 {
			encoded[i] = points[i].BytesCompressed()
			continue
		}
		z.Mul(&inverse, &before[i])
		inverse.Mul(&inverse, &c.z)
		c.x.Mul(&c.x, &z)
		c.y.Mul(&c.y, &z)
		encoded[i], _ = c.x.MarshalBinary() // never fails
		encoded[i][0] |= flagCompressed | byte(c.y.IsNegative())*flagLargerY
	}
	return encoded
}

// DecodeAll decodes g2 into q and g1 into p, on all cores.
func DecodeAll(q []G2, g2 [][]byte, p []G1, g1 [][]byte) error {
	return decodeAll(q, g2, p, g1, DecodeG2, DecodeG1)
}

// DecodeSummands is [DecodeAll] for a ciphertext whose points of G1 are only to be
// added up. It checks that those are on the curve, but leaves the subgroup, which
// is most of the work, to a [CheckAll] of the sums.
func DecodeSummands(q []G2, g2 [][]byte, p []G1, g1 [][]byte) error {
	return decodeAll(q, g2, p, g1, decodePublicG2, decompress)
}

// CheckAll fails unless every point is in the subgroup of order r.
func CheckAll(points []*G1) error {
	return all(len(points), func(i int) bool { return points[i].IsOnG1() })
}

func decodeAll(q []G2, g2 [][]byte, p []G1, g1 [][]byte, decodeG2 func(*G2, []byte) error, decodeG1 func(*G1, []byte) error) error {
	return all(len(q)+len(p), func(i int) bool {
		if i < len(q) {
			return decodeG2(&q[i], g2[i]) == nil
		}
		return decodeG1(&p[i-len(q)], g1[i-len(q)]) == nil
	})
}

// all is [Each] for a check, and skips the rest once one has failed.
func all(n int, valid func(i int) bool) error {
	var failed atomic.Bool
	Each(n, func(i int) {
		if !failed.Load() && !valid(i) {
			failed.Store(true)
		}
	})
	if failed.Load() {
		return ErrElement
	}
	return nil
}

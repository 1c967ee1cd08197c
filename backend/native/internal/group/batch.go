package group

import (
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/cloudflare/circl/ecc/bls12381/ff"
)

// The flags in the first byte of a point.
const (
	flagCompressed = 0x80
	flagIdentity   = 0x40
	flagLargerY    = 0x20
	flags          = flagCompressed | flagIdentity | flagLargerY
)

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
	return decodeAll(q, g2, p, g1, DecodeG1)
}

// DecodeSummands is [DecodeAll] for public points of G1 that are only to be
// added up. It checks that they are on the curve, but leaves the subgroup, which
// is three quarters of the work, to a [CheckAll] of the sums.
func DecodeSummands(q []G2, g2 [][]byte, p []G1, g1 [][]byte) error {
	return decodeAll(q, g2, p, g1, decompress)
}

// CheckAll fails unless every point is in the subgroup of order r.
func CheckAll(points []*G1) error {
	return all(len(points), func(i int) bool { return points[i].IsOnG1() })
}

func decodeAll(q []G2, g2 [][]byte, p []G1, g1 [][]byte, decodeG1 func(*G1, []byte) error) error {
	return all(len(q)+len(p), func(i int) bool {
		if i < len(q) {
			return DecodeG2(&q[i], g2[i]) == nil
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

// decompress reads a point of the curve y² = x³ + 4, of any order but 1.
func decompress(p *G1, b []byte) error {
	if len(b) != G1Size || b[0]&(flagCompressed|flagIdentity) != flagCompressed {
		return ErrElement
	}
	c, x := coordinates(p), [G1Size]byte(b)
	x[0] &^= flags
	if c.x.UnmarshalBinary(x[:]) != nil {
		return ErrElement
	}
	var square, t ff.Fp
	t.SetUint64(4)
	square.Sqr(&c.x)
	square.Mul(&square, &c.x)
	square.Add(&square, &t)
	c.y = inverseRoot(&square)
	c.y.Mul(&c.y, &square)
	if t.Sqr(&c.y); t != square {
		return ErrElement
	}
	if (c.y.IsNegative() == 1) != (b[0]&flagLargerY != 0) {
		c.y.Neg()
	}
	c.z.SetOne()
	return nil
}

// inverseRoot returns x^((p−3)/4), which is 1/√x if x is a square. By a sliding
// window it takes three quarters of the time of circl's Sqrt.
func inverseRoot(x *ff.Fp) ff.Fp {
	var odd [1 << (window - 1)]ff.Fp // x, x³, x⁵, …
	var square ff.Fp
	square.Sqr(x)
	odd[0] = *x
	for i := 1; i < len(odd); i++ {
		odd[i].Mul(&odd[i-1], &square)
	}
	exponent := rootExponent()
	power := odd[exponent[0]/2]
	for _, digit := range exponent[1:] {
		power.Sqr(&power)
		if digit != 0 {
			power.Mul(&power, &odd[digit/2])
		}
	}
	return power
}

const window = 5

// rootExponent returns (p−3)/4 in base 2, highest digit first, with digits that
// are zero or odd and below 2^window.
var rootExponent = sync.OnceValue(func() (digits []uint8) {
	e := new(big.Int).SetBytes(ff.FpOrder())
	for e.Rsh(e, 2); e.Sign() > 0; e.Rsh(e, 1) {
		digit := uint8(e.Bits()[0]) % (1 << window) * uint8(e.Bit(0))
		e.Sub(e, big.NewInt(int64(digit)))
		digits = append([]uint8{digit}, digits...)
	}
	return digits
})

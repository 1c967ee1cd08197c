package group

import (
	"crypto/subtle"
	"sync"
	"unsafe"

	bls "github.com/cloudflare/circl/ecc/bls12381"
)

// A scalar's 255 bits are read as a comb: 5 teeth, 51 bits apart.
const (
	teeth   = 5
	spacing = 51
)

// point is *G1 or *G2, whose formulas are complete: they have no special case
// for the identity or for equal points, and so no branch.
type point[T any] interface {
	*T
	SetIdentity()
	Double()
	Add(p, q *T)
}

// Table multiplies one point by secret scalars in constant time, by Lim and
// Lee's comb method. Building a table and using it once costs about as much as
// circl's ScalarMult; each further use costs about a third.
type Table[T G1 | G2, P point[T]] struct {
	// sums[i] is the sum of 2^(spacing·t)·base over the set bits t of i.
	sums [1 << teeth]T
}

// G1Table is a table of a point in G1.
type G1Table = Table[G1, *G1]

// The tables of the standard generators.
var (
	G1Generator = sync.OnceValue(func() *G1Table { return newTable(*bls.G1Generator()) })
	G2Generator = sync.OnceValue(func() *Table[G2, *G2] { return newTable(*bls.G2Generator()) })
)

func newTable[T G1 | G2, P point[T]](base T) *Table[T, P] {
	t := new(Table[T, P])
	P(&t.sums[0]).SetIdentity()
	for bit := 1; bit < len(t.sums); bit *= 2 {
		if bit > 1 {
			for range spacing {
				P(&base).Double()
			}
		}
		t.sums[bit] = base
		for i := 1; i < bit; i++ {
			P(&t.sums[bit+i]).Add(&t.sums[i], &base)
		}
	}
	return t
}

// Base returns the point that t multiplies.
func (t *Table[T, P]) Base() *T {
	base := t.sums[1]
	return &base
}

// Mul returns k times t's point.
func (t *Table[T, P]) Mul(k *Scalar) T {
	return combine([]*Table[T, P]{t}, [][]byte{EncodeScalar(k)})
}

// MulAdd returns k times t's point plus l times u's. The two share their
// doublings.
func (t *Table[T, P]) MulAdd(k *Scalar, u *Table[T, P], l *Scalar) T {
	return combine([]*Table[T, P]{t, u}, [][]byte{EncodeScalar(k), EncodeScalar(l)})
}

func combine[T G1 | G2, P point[T]](tables []*Table[T, P], scalars [][]byte) T {
	var sum, entry T
	P(&sum).SetIdentity()
	for column := spacing - 1; column >= 0; column-- {
		P(&sum).Double()
		for i, t := range tables {
			var index uint8
			for tooth := range teeth {
				bit := tooth*spacing + column
				index |= (scalars[i][ScalarSize-1-bit/8] >> (bit % 8) & 1) << tooth
			}
			t.lookup(&entry, index)
			P(&sum).Add(&sum, &entry)
		}
	}
	return sum
}

// lookup copies sums[index] to dst. It reads every entry and does not branch
// on index.
func (t *Table[T, P]) lookup(dst *T, index uint8) {
	out := limbs(dst)
	clear(out)
	for i := range t.sums {
		mask := -uint64(subtle.ConstantTimeByteEq(uint8(i), index))
		for j, entry := range limbs(&t.sums[i])[:len(out)] {
			out[j] |= entry & mask
		}
	}
}

// limbs views a point as words, because circl does not export its conditional
// move. The words are only ever copied whole, so their meaning does not
// matter; TestPointsArePlainWords checks that a point holds nothing else.
func limbs[T G1 | G2](p *T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(p)), unsafe.Sizeof(*p)/8)
}

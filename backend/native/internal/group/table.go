package group

import (
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
	"sync"
	"unsafe"

	bls "github.com/cloudflare/circl/ecc/bls12381"
)

// A scalar is split in two halves (Gallant, Lambert and Vanstone), and each is
// read as a comb (Lim and Lee) of 5 teeth, 26 digits apart. Every digit is 1 or
// -1 (Hamburg), so half of the table serves for the whole.
const (
	teeth   = 5
	spacing = 26
	entries = 1 << (teeth - 1)
)

// Table multiplies one element of order r by secret scalars in constant time.
// Building a table and using it once costs about half as much as circl's
// ScalarMult; each further use costs about a quarter.
type Table[T element] struct {
	law *law[T]
	// sums[i] is the sum of ±2^(spacing·t)·base over the teeth t. The sign is plus
	// for the last tooth, and where bit t of i is set.
	sums [entries]T
}

// The tables of the standard generators.
var (
	G1Generator = sync.OnceValue(func() *Table[G1] { return newTable(&g1Law, *bls.G1Generator()) })
	G2Generator = sync.OnceValue(func() *Table[G2] { return newTable(&g2Law, *bls.G2Generator()) })
)

// NewGTTable returns the table of y, whose Mul raises y to a power.
func NewGTTable(y *GT) *Table[GT] { return newTable(&gtLaw, *y) }

func newTable[T element](law *law[T], base T) *Table[T] {
	return &Table[T]{law, *combSums(law, base)}
}

func combSums[T any](law *law[T], base T) *[entries]T {
	sums := new([entries]T)
	var twice [teeth - 1]T // what turns a tooth's minus into a plus
	first := &sums[0]
	*first = base
	for tooth := range twice {
		law.double(&base)
		twice[tooth] = base
		for range spacing - 1 {
			law.double(&base)
		}
		if tooth == len(twice)-1 {
			law.negate(first)
		}
		law.add(first, first, &base)
	}
	for tooth := range twice {
		for i := range 1 << tooth {
			law.add(&sums[1<<tooth+i], &sums[i], &twice[tooth])
		}
	}
	return sums
}

// Mul returns k times t's element.
func (t *Table[T]) Mul(k *Scalar) T { return combine([]*Table[T]{t}, []digits{recode(k)}) }

// MulAdd returns k times t's element plus l times u's. The two share their
// doublings.
func (t *Table[T]) MulAdd(k *Scalar, u *Table[T], l *Scalar) T {
	return combine([]*Table[T]{t, u}, []digits{recode(k), recode(l)})
}

func combine[T element](tables []*Table[T], scalars []digits) T {
	var sum, entry, spare T
	law, started := tables[0].law, false
	for column := spacing - 1; column >= 0; column-- {
		if started {
			law.double(&sum)
		}
		for i, t := range tables {
			for half := range scalars[i] {
				t.lookup(&entry, &spare, scalars[i].column(half, column))
				if half == 1 {
					law.timesZ2(&entry)
				}
				if started {
					law.add(&sum, &sum, &entry)
				} else {
					sum, started = entry, true
				}
			}
		}
	}
	return sum
}

// lookup sets dst to the sum whose tooth t is plus where bit t of signs is set.
// It reads every entry and does not branch on signs.
func (t *Table[T]) lookup(dst, spare *T, signs uint8) {
	flip := signs>>(teeth-1) - 1 // all ones if the last tooth is minus
	index := (signs ^ flip) % entries
	out := words(dst)
	clear(out)
	for i := range t.sums {
		mask := -uint64(subtle.ConstantTimeByteEq(uint8(i), index))
		for j, entry := range words(&t.sums[i])[:len(out)] {
			out[j] |= entry & mask
		}
	}
	*spare = *dst
	t.law.negate(spare)
	mask := -uint64(flip & 1)
	for j, negated := range words(spare)[:len(out)] {
		out[j] ^= (out[j] ^ negated) & mask
	}
}

// words views an element as words, because circl does not export its
// conditional move. TestLayout checks that an element holds nothing else.
func words[T element](p *T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(p)), unsafe.Sizeof(*p)/8)
}

// digits stands for a + z²·b, where each of a and b is Σ ±2^i for i below
// teeth·spacing, with a plus where its bit i is set. Words are little-endian.
type digits [2][3]uint64

func (d *digits) column(half, column int) (signs uint8) {
	for tooth := range teeth {
		i := tooth*spacing + column
		signs |= uint8(d[half][i/64]>>(i%64)&1) << tooth
	}
	return signs
}

// The words of z², where z is the curve's parameter and r = z⁴ − z² + 1.
const z2High, z2Low = 0xac45a4010001a402, 0x0000000100000000

// recoding holds (2^(teeth·spacing) − 1)·(1 + z²), which is the negative of what
// digits with no set bit stand for, and the inverse of 2.
var recoding = sync.OnceValues(func() (offset, half Scalar) {
	one, two := SmallScalar(1), SmallScalar(2)
	offset = one
	for range teeth * spacing {
		offset.Add(&offset, &offset)
	}
	offset.Sub(&offset, &one)
	both := Reduce(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, z2High), z2Low+1))
	offset.Mul(&offset, &both)
	half.Inv(&two)
	return offset, half
})

// recode returns the digits of k, in constant time. Setting bit i adds 2·2^i, so
// the bits are the remainder and the quotient of (k + offset)/2 by z².
func recode(k *Scalar) digits {
	n, half := recoding()
	n.Add(&n, k)
	n.Mul(&n, &half)
	var r0, r1, q0, q1 uint64
	for _, b := range EncodeScalar(&n) {
		for i := 7; i >= 0; i-- { // long division, a bit at a time
			top := r1 >> 63
			r1, r0 = r1<<1|r0>>63, r0<<1|uint64(b>>i&1)
			d0, borrow := bits.Sub64(r0, z2Low, 0)
			d1, borrow := bits.Sub64(r1, z2High, borrow)
			fits := top | (borrow ^ 1)
			r0 ^= (r0 ^ d0) & -fits
			r1 ^= (r1 ^ d1) & -fits
			q1, q0 = q1<<1|q0>>63, q0<<1|fits
		}
	}
	return digits{{r0, r1}, {q0, q1}}
}

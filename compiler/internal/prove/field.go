package prove

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
	"github.com/abec/abec/compiler/internal/space"
)

// field is a [space.Field] as Boolean variables: a flag, then a binary code
// with its highest bit first. The field is present when the flag is set and the
// code is in range. So every setting of the variables stands for an assignment
// that can occur, and no engine needs further constraints.
//
// Where a query tests bits of the field, the code is the value. Otherwise it
// numbers the runs of values that no leaf of the query tells apart.
type field struct {
	space.Field
	index   int
	bitwise bool
	// cuts holds the first value of each run but the first.
	cuts []uint64

	flag, present logic.Lit
	width         int
}

// notice prepares f for a leaf. It comes before declare.
func (f *field) notice(leaf space.Leaf) {
	if leaf.Test.OfBit() {
		f.bitwise = true
		return
	}
	if f.Min < leaf.Lo && leaf.Lo <= f.Max {
		f.cuts = append(f.cuts, leaf.Lo)
	}
	if f.Min <= leaf.Hi && leaf.Hi < f.Max {
		f.cuts = append(f.cuts, leaf.Hi+1)
	}
}

// declare adds f's variables to g.
func (f *field) declare(g *logic.Graph) {
	slices.Sort(f.cuts)
	f.cuts = slices.Compact(f.cuts)
	f.width = bits.Len64(f.code(f.Max))
	f.flag = g.Var()
	for range f.width {
		g.Var()
	}
	f.present = f.between(g, f.Min, f.Max)
}

func (f *field) code(value uint64) uint64 {
	if f.bitwise {
		return value
	}
	run, found := slices.BinarySearch(f.cuts, value)
	if found {
		run++
	}
	return uint64(run)
}

// lowest returns the lowest value that has the given code.
func (f *field) lowest(code uint64) uint64 {
	switch {
	case f.bitwise:
		return code
	case code == 0:
		return f.Min
	}
	return f.cuts[code-1]
}

// bit returns the variable of the code's bit i.
func (f *field) bit(i int) logic.Lit { return logic.Of(f.flag.Node() + f.width - i) }

// test returns the literal that holds when leaf does.
func (f *field) test(g *logic.Graph, leaf space.Leaf) logic.Lit {
	if !leaf.Test.OfBit() {
		within := f.between(g, max(leaf.Lo, f.Min), min(leaf.Hi, f.Max))
		if leaf.Test == space.Outside {
			return g.And(f.present, within.Not())
		}
		return within
	}
	bit := logic.False
	if leaf.Bit < f.width {
		bit = f.bit(leaf.Bit)
	}
	if leaf.Test == space.BitZero {
		bit = bit.Not()
	}
	return g.And(f.present, bit)
}

// between returns the literal for "f is present and in lo..hi", which lie
// within f's range unless lo is above hi.
func (f *field) between(g *logic.Graph, lo, hi uint64) logic.Lit {
	if lo > hi {
		return logic.False
	}
	return f.codeBetween(g, f.code(lo), f.code(hi))
}

func (f *field) codeBetween(g *logic.Graph, lo, hi uint64) logic.Lit {
	if f.width == 0 {
		return f.flag
	}
	// The bits on which lo and hi agree are fixed; only the rest are compared.
	free := bits.Len64(lo ^ hi)
	all := append(make([]logic.Lit, 0, 67), f.flag, f.atLeast(g, free, lo, 0), f.atLeast(g, free, ^hi, 1))
	for i := free; i < f.width; i++ {
		all = append(all, f.bit(i)^logic.Lit(^lo>>i&1))
	}
	return g.And(all...)
}

// atLeast compares the low n bits of the code, inverted if sign is 1, with
// those of bound.
func (f *field) atLeast(g *logic.Graph, n int, bound uint64, sign logic.Lit) logic.Lit {
	result := logic.True
	run := make([]logic.Lit, 0, 65)
	for i := 0; i < n; {
		one := bound >> i & 1
		run = append(run[:0], result)
		for ; i < n && bound>>i&1 == one; i++ {
			run = append(run, f.bit(i)^sign)
		}
		if one == 1 {
			result = g.And(run...)
		} else {
			result = g.Or(run...)
		}
	}
	return result
}

// read returns f's code under a solution, and whether f is present.
func (f *field) read(m solution) (code uint64, present bool) {
	for i := range f.width {
		if m[f.bit(i).Node()] {
			code |= 1 << i
		}
	}
	return code, m[f.flag.Node()] && f.code(f.Min) <= code && code <= f.code(f.Max)
}

package witness

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// sample sets the leaves to 64 assignments, each meant to put the formula only
// just in the given phase.
func (f *finder) sample(phase points.Phase) {
	const favour = 16 // for arguments with many open leaves
	for i, n := range f.nodes {
		f.wanted[i], f.unwanted[i], f.odds[i] = 0, 0, 1+favour*n.open
	}
	f.wanted[f.root().place] = lanes.All
	for i, n := range slices.Backward(f.nodes) {
		n.gate.Justify(phase, f.wanted[i], f.wanted, f.odds, f.random)
		for _, a := range n.gate.Args {
			f.unwanted[a] |= (f.unwanted[i] | f.wanted[i]) &^ f.wanted[a]
		}
	}
	for _, field := range f.fields {
		if field.values == nil {
			n := field.used[0]
			if f.holds[n.place] = f.wanted[n.place]; phase == points.Off {
				f.holds[n.place] = ^f.wanted[n.place]
			}
			if !satisfy(field.Field, n.leaf).Present {
				f.holds[n.place] = 0
			}
			continue
		}
		for lane := range field.values {
			field.values[lane] = f.value(field, 1<<lane, phase)
		}
		for _, n := range field.used {
			f.holds[n.place] = holdsAt(n.leaf, field.values[:])
		}
	}
}

// value returns a value for the field in one lane, trying to grant the wishes of
// its leaves. It is always one that can occur.
func (f *finder) value(field *field, lane uint64, phase points.Phase) space.Value {
	r := region{Field: field.Field}
	wanted := false
	for _, n := range field.used {
		if f.wanted[n.place]&lane != 0 {
			wanted = true
			if r = r.with(n.leaf, phase == points.On, f.random.IntN(2) == 0); !r.lowest().Present {
				return space.Value{}
			}
		}
	}
	if !wanted && phase == points.On {
		return space.Value{}
	}
	for _, n := range field.used {
		if f.unwanted[n.place]&^f.wanted[n.place]&lane != 0 {
			if next := r.with(n.leaf, phase != points.On, f.random.IntN(2) == 0); next.lowest().Present {
				r = next
			}
		}
	}
	if top := (region{space.Field{Min: r.Max, Max: r.Max}, r.Cube}).lowest(); top.Present && f.random.IntN(2) == 0 {
		return top
	}
	return r.lowest()
}

// region is the values of a range that also lie in a cube.
type region struct {
	space.Field
	points.Cube
}

var nowhere = region{Field: space.Field{Min: 1}}

// with narrows r to where leaf has the given value. Of the two stretches outside
// a range it keeps the lower if low is set, unless that is empty.
func (r region) with(leaf space.Leaf, holds, low bool) region {
	switch {
	case leaf.Test.OfBit():
		bit, value := uint64(1)<<leaf.Bit, uint64(0)
		if (leaf.Test == space.BitOne) == holds {
			value = bit
		}
		if r.Mask&bit != 0 && r.Bits&bit != value {
			return nowhere
		}
		r.Cube = points.Cube{Mask: r.Mask | bit, Bits: r.Bits | value}
	case holds == (leaf.Test == space.InRange):
		r.Min, r.Max = max(r.Min, leaf.Lo), min(r.Max, leaf.Hi)
	case r.Min < leaf.Lo && (low || r.Max <= leaf.Hi):
		r.Max = min(r.Max, leaf.Lo-1)
	case r.Max > leaf.Hi:
		r.Min = max(r.Min, leaf.Hi+1)
	default:
		return nowhere
	}
	return r
}

// lowest returns the lowest value in r, or a missing value if there is none.
func (r region) lowest() space.Value {
	if n, ok := r.Lowest(r.Field); ok {
		return space.Value{Present: true, N: n}
	}
	return space.Value{}
}

// satisfy returns a value at which leaf holds, or a missing value if there is none.
func satisfy(f space.Field, leaf space.Leaf) space.Value {
	return region{Field: f}.with(leaf, true, true).lowest()
}

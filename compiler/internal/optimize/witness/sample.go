package witness

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// sample sets the leaves to 64 assignments, each meant to put the formula only
// just on the given side.
func (f *finder) sample(side points.Side) {
	for _, n := range f.nodes {
		n.wanted, n.unwanted = 0, 0
	}
	f.root().wanted = ^lanes(0)
	for _, n := range slices.Backward(f.nodes) {
		if len(n.args) > 0 {
			f.choose(n, side)
		}
	}
	for _, field := range f.fields {
		if field.values == nil {
			n := field.used[0]
			if n.holds = n.wanted; side == points.Off {
				n.holds = ^n.wanted
			}
			if !satisfy(field.Field, n.leaf).Present {
				n.holds = 0
			}
			continue
		}
		for lane := range field.values {
			field.values[lane] = f.value(field, 1<<lane, side)
		}
		for _, n := range field.used {
			n.holds = holdsAt(n.leaf, field.values[:])
		}
	}
}

// choose picks, for each lane, just enough arguments to give the gate its value.
// It favours those with many open leaves.
func (f *finder) choose(gate *node, side points.Side) {
	need := gate.Need
	if side == points.Off {
		need = len(gate.args) - need + 1
	}
	switch {
	case gate.wanted == 0:
	case need == len(gate.args):
		for _, a := range gate.args {
			a.wanted |= gate.wanted
		}
	default:
		const favour = 16
		ends, total := make([]int64, len(gate.args)), int64(0)
		for i, a := range gate.args {
			total += 1 + favour*int64(a.open)
			ends[i] = total
		}
		for rest := gate.wanted; rest != 0; rest &= rest - 1 {
			first, _ := slices.BinarySearch(ends, 1+f.random.Int64N(total))
			for i := range need {
				gate.args[(first+i)%len(gate.args)].wanted |= rest & -rest
			}
		}
	}
	for _, a := range gate.args {
		a.unwanted |= (gate.unwanted | gate.wanted) &^ a.wanted
	}
}

// value returns a value for the field in one lane, trying to grant the wishes of
// its leaves. It is always one that can occur.
func (f *finder) value(field *field, lane lanes, side points.Side) space.Value {
	r := region{Field: field.Field}
	wanted := false
	for _, n := range field.used {
		if n.wanted&lane != 0 {
			wanted = true
			if r = r.with(n.leaf, side == points.On, f.random.IntN(2) == 0); !r.lowest().Present {
				return space.Value{}
			}
		}
	}
	if !wanted && side == points.On {
		return space.Value{}
	}
	for _, n := range field.used {
		if n.unwanted&^n.wanted&lane != 0 {
			if next := r.with(n.leaf, side != points.On, f.random.IntN(2) == 0); next.lowest().Present {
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
	case leaf.Test != space.InRange:
		bit, value := uint64(1)<<leaf.Bit, uint64(0)
		if (leaf.Test == space.BitOne) == holds {
			value = bit
		}
		if r.Mask&bit != 0 && r.Bits&bit != value {
			return nowhere
		}
		r.Cube = points.Cube{Mask: r.Mask | bit, Bits: r.Bits | value}
	case holds:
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

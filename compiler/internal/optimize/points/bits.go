package points

import (
	"math/bits"

	"github.com/abec/abec/compiler/internal/space"
)

// bitDomain is a field that is tested bit by bit.
type bitDomain struct {
	space.Field
	tests  [64][2]Set // by bit, then by the value that makes the test true
	tested uint64     // bits with any test
	binate uint64     // bits whose two tests are both in use
}

func newBitDomain(f space.Field, vars []Var) *bitDomain {
	d := &bitDomain{Field: f}
	var used [2]uint64
	for _, v := range vars {
		value := 0
		if v.Leaf.Test == space.BitOne {
			value = 1
		}
		d.tests[v.Leaf.Bit][value] = d.tests[v.Leaf.Bit][value].Or(Only(v.Index))
		d.tested |= 1 << v.Leaf.Bit
		if v.Used {
			used[value] |= 1 << v.Leaf.Bit
		}
	}
	d.binate = used[0] & used[1]
	return d
}

func (d *bitDomain) cases(s Set, phase Phase, limit int) []Set {
	var want [2]uint64
	for rest := d.tested; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		for value, tests := range d.tests[bit] {
			if !tests.And(s).Empty() {
				want[value^int(phase)] |= 1 << bit
			}
		}
	}
	if want[0]&want[1] != 0 {
		return nil
	}
	return d.split(nil, Cube{Mask: want[0] | want[1], Bits: want[1]}, phase, limit)
}

func (d *bitDomain) split(out []Set, c Cube, phase Phase, limit int) []Set {
	c, ok := c.narrow(d.Field)
	if !ok {
		return out
	}
	// Splitting on a bit that the formula tests one way only seldom pays, so it
	// is done only where that makes the cases exact.
	free := d.tested &^ c.Mask
	if bits.OnesCount64(free) >= bits.Len(uint(limit)) {
		free &= d.binate
	}
	if free != 0 && limit > 1 {
		bit := uint64(1) << (bits.Len64(free) - 1)
		out = d.split(out, Cube{c.Mask | bit, c.Bits}, phase, limit/2)
		return d.split(out, Cube{c.Mask | bit, c.Bits | bit}, phase, limit/2)
	}
	var agree Set
	for rest := d.tested & c.Mask; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		agree = agree.Or(d.tests[bit][c.Bits>>bit&1^uint64(phase)])
	}
	return append(out, agree)
}

package points

import (
	"math/bits"

	"github.com/abec/abec/compiler/internal/space"
)

// Cube is the numbers that equal Bits wherever Mask is set.
type Cube struct{ Mask, Bits uint64 }

// Lowest returns the cube's lowest member in f, if it has one.
func (c Cube) Lowest(f space.Field) (uint64, bool) {
	wrong := (f.Min ^ c.Bits) & c.Mask
	if wrong == 0 {
		return f.Min, f.Min <= f.Max
	}
	// The member follows f.Min down to a bit that it raises from 0 to 1, at or
	// above the highest wrong bit, and is as low as can be after that.
	raisable := ^f.Min & (c.Bits | ^c.Mask) &^ (1<<(bits.Len64(wrong)-1) - 1)
	if raisable == 0 {
		return 0, false
	}
	raised := raisable & -raisable
	n := f.Min&^(raised-1) | raised | c.Bits&(raised-1)
	return n, n <= f.Max
}

// narrow fixes the bits on which all the cube's members in f agree. It returns
// false if there are no members.
func (c Cube) narrow(f space.Field) (Cube, bool) {
	lowest, ok := c.Lowest(f)
	if !ok {
		return c, false
	}
	width := uint64(1)<<bits.Len64(f.Max) - 1
	if f.Min == 0 && f.Max == width {
		return Cube{c.Mask | ^width, c.Bits}, true
	}
	c.Mask |= ^width
	for free := ^c.Mask; free != 0; free &= free - 1 {
		bit := free & -free
		if _, ok := (Cube{c.Mask | bit, c.Bits | bit&^lowest}).Lowest(f); !ok {
			c = Cube{c.Mask | bit, c.Bits | bit&lowest}
		}
	}
	return c, true
}

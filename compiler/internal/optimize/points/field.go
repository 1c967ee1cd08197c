package points

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/space"
)

// Field ties together the variables that test one attribute, which is what
// makes some of their combinations don't-cares.
type Field struct {
	vars   Set
	domain domain
	cache  map[request][]Set
}

// domain is the values of a field when it is present.
type domain interface {
	// cases covers the values at which all of s agree with side by at most
	// limit groups, and returns for each the variables that agree throughout.
	cases(s Set, side Side, limit int) []Set
}

type request struct {
	set   Set
	side  Side
	limit int
}

// Var is a variable that stands for a leaf of the space.
type Var struct {
	Index int
	Leaf  space.Leaf
	Used  bool // the formula reads it now
}

// NewFields describes vars, which all test f. Bit tests and range tests are
// treated as unrelated, which can only lose don't-cares.
func NewFields(f space.Field, vars []Var) []Field {
	var ranges, bitTests []Var
	for _, v := range vars {
		if v.Leaf.Test == space.InRange {
			ranges = append(ranges, v)
		} else {
			bitTests = append(bitTests, v)
		}
	}
	var fields []Field
	if len(ranges) > 0 {
		fields = append(fields, Field{setOf(ranges), newRangeDomain(f, ranges), map[request][]Set{}})
	}
	if len(bitTests) > 0 {
		fields = append(fields, Field{setOf(bitTests), newBitDomain(f, bitTests), map[request][]Set{}})
	}
	return fields
}

func setOf(vars []Var) Set {
	var s Set
	for _, v := range vars {
		s = s.Or(Only(v.Index))
	}
	return s
}

// cases is the domain's method for a field that may be missing. There every
// test is false: the hardest case for a true point, the easiest for a false one.
func (f Field) cases(s Set, side Side, limit int) []Set {
	r := request{s.And(f.vars), side, limit}
	if side == On && r.set.Empty() {
		return noVariables
	}
	sets, ok := f.cache[r]
	if !ok {
		if sets = f.domain.cases(r.set, side, limit); len(sets) == 0 && side == Off {
			sets = []Set{f.vars}
		}
		f.cache[r] = sets
	}
	return sets
}

var noVariables = []Set{{}}

// close adds to each set the variables that it forces to agree, and drops the
// sets that cannot occur. It works in place.
func (e *enumerator) close(sets []Set) []Set {
	for _, f := range e.fields {
		kept := sets[:0]
		for _, s := range sets {
			if s.And(f.vars).Empty() {
				kept = append(kept, s)
			} else if c := f.cases(s, e.side, 1); len(c) > 0 {
				kept = append(kept, s.Or(c[0]))
			}
		}
		sets = kept
	}
	return sets
}

// realise splits each set by the values that its fields can take, as finely as
// a modest number of points allows. A set left whole asks for one argument that
// works for all its values: that is safe, but hides some don't-cares.
func (e *enumerator) realise(sets []Set) []Set {
	const modest = 512
	room := min(e.limit, max(modest, 2*len(sets)))
	for _, limit := range []int{256, 16, 4, 2, 1} {
		if split, ok := e.split(sets, limit, 2*room); ok {
			if split, ok = e.index.minimal(split, room); ok {
				return split
			}
		}
	}
	return sets
}

func (e *enumerator) split(sets []Set, limit, room int) ([]Set, bool) {
	for _, f := range e.fields {
		var next []Set
		for _, s := range sets {
			for _, c := range f.cases(s, e.side, limit) {
				next = append(next, s.Or(c))
			}
			if len(next) > room {
				return nil, false
			}
		}
		sets = next
	}
	return sets, true
}

// rangeDomain lists, for each stretch of values between the ends of the ranges,
// the variables that agree with each side.
type rangeDomain [2][]Set

func newRangeDomain(f space.Field, vars []Var) rangeDomain {
	starts := []uint64{f.Min}
	for _, v := range vars {
		starts = append(starts, v.Leaf.Lo, v.Leaf.Hi+1)
	}
	slices.Sort(starts)
	var d rangeDomain
	all := setOf(vars)
	for _, n := range slices.Compact(starts) {
		if n < f.Min || n > f.Max {
			continue
		}
		var holds Set
		for _, v := range vars {
			if v.Leaf.Holds(space.Value{Present: true, N: n}) {
				holds = holds.Or(Only(v.Index))
			}
		}
		d[On], d[Off] = append(d[On], holds), append(d[Off], all.Minus(holds))
	}
	return d
}

func (d rangeDomain) cases(s Set, side Side, limit int) []Set {
	var found []Set
	for _, c := range d[side] {
		if s.Within(c) && !slices.ContainsFunc(found, func(t Set) bool { return t.Within(c) }) {
			found = append(slices.DeleteFunc(found, c.Within), c)
		}
	}
	if len(found) <= limit {
		return found
	}
	var merged []Set
	for group := range slices.Chunk(found, (len(found)+limit-1)/limit) {
		common := group[0]
		for _, c := range group {
			common = common.And(c)
		}
		merged = append(merged, common)
	}
	return merged
}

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

func (d *bitDomain) cases(s Set, side Side, limit int) []Set {
	var want [2]uint64
	for rest := d.tested; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		for value, tests := range d.tests[bit] {
			if !tests.And(s).Empty() {
				want[value^int(side)] |= 1 << bit
			}
		}
	}
	if want[0]&want[1] != 0 {
		return nil
	}
	return d.split(nil, Cube{Mask: want[0] | want[1], Bits: want[1]}, side, limit)
}

func (d *bitDomain) split(out []Set, c Cube, side Side, limit int) []Set {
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
		out = d.split(out, Cube{c.Mask | bit, c.Bits}, side, limit/2)
		return d.split(out, Cube{c.Mask | bit, c.Bits | bit}, side, limit/2)
	}
	var agree Set
	for rest := d.tested & c.Mask; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		agree = agree.Or(d.tests[bit][c.Bits>>bit&1^uint64(side)])
	}
	return append(out, agree)
}

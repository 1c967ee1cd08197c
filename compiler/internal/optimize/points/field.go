package points

import (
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
	// cases covers the values at which all of s agree with phase by at most
	// limit groups, and returns for each the variables that agree throughout.
	cases(s Set, phase Phase, limit int) []Set
}

type request struct {
	set   Set
	phase Phase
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
		if !v.Leaf.Test.OfBit() {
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
func (f Field) cases(s Set, phase Phase, limit int) []Set {
	r := request{s.And(f.vars), phase, limit}
	if phase == On && r.set.Empty() {
		return noVariables
	}
	sets, ok := f.cache[r]
	if !ok {
		if sets = f.domain.cases(r.set, phase, limit); len(sets) == 0 && phase == Off {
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
		// A look-up costs about as much as handling a set; a new answer far more.
		const setsPerAnswer = 16
		kept, known := sets[:0], len(f.cache)
		for _, s := range sets {
			if s.And(f.vars).Empty() {
				kept = append(kept, s)
			} else if c := f.cases(s, e.phase, 1); len(c) > 0 {
				kept = append(kept, s.Or(c[0]))
			}
		}
		if !e.spend(len(sets) + setsPerAnswer*(len(f.cache)-known)) {
			return nil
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
			if split, ok = e.index.minimal(e.ctx, split, room); ok {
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
			for _, c := range f.cases(s, e.phase, limit) {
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

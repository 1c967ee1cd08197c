package points

import (
	"iter"
	"math/bits"
)

// MaxVars is the number of variables that a [Set] can hold.
const MaxVars = 128

// Set is a set of variables.
type Set struct{ lo, hi uint64 }

// Only returns the set that holds just v.
func Only(v int) Set {
	if v < 64 {
		return Set{lo: 1 << v}
	}
	return Set{hi: 1 << (v - 64)}
}

// Or returns the union of s and t.
func (s Set) Or(t Set) Set { return Set{s.lo | t.lo, s.hi | t.hi} }

// And returns the intersection of s and t.
func (s Set) And(t Set) Set { return Set{s.lo & t.lo, s.hi & t.hi} }

// Minus returns the members of s that are not in t.
func (s Set) Minus(t Set) Set { return Set{s.lo &^ t.lo, s.hi &^ t.hi} }

// Empty reports whether s has no members.
func (s Set) Empty() bool { return s.lo|s.hi == 0 }

// Within reports whether s is a subset of t.
func (s Set) Within(t Set) bool { return s.Minus(t).Empty() }

// Has reports whether v is in s.
func (s Set) Has(v int) bool { return Only(v).Within(s) }

// Len returns the number of members.
func (s Set) Len() int { return bits.OnesCount64(s.lo) + bits.OnesCount64(s.hi) }

// First returns the lowest member, or MaxVars if there is none.
func (s Set) First() int {
	if s.lo != 0 {
		return bits.TrailingZeros64(s.lo)
	}
	return 64 + bits.TrailingZeros64(s.hi)
}

// All yields the members in rising order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; !rest.Empty() && yield(rest.First()); {
			if rest.lo != 0 {
				rest.lo &= rest.lo - 1
			} else {
				rest.hi &= rest.hi - 1
			}
		}
	}
}

// nibble returns the membership of variables 4i to 4i+3.
func (s Set) nibble(i int) uint64 {
	if i < 16 {
		return s.lo >> (4 * i & 63) & 15
	}
	return s.hi >> (4 * i & 63) & 15
}

// Package interval implements sets of uint64 as sorted ranges.
package interval

import (
	"cmp"
	"math"
	"slices"
)

// Range is Lo..Hi, both included, with Lo <= Hi.
type Range struct{ Lo, Hi uint64 }

// Set is a sorted list of ranges that neither overlap nor touch.
type Set []Range

// AtLeast returns the values that are in k or more of sets, for k >= 1.
func AtLeast(k int, sets ...Set) Set {
	type edge struct {
		at    uint64
		delta int
	}
	var edges []edge
	for _, s := range sets {
		for _, r := range s {
			edges = append(edges, edge{r.Lo, 1})
			if r.Hi < math.MaxUint64 {
				edges = append(edges, edge{r.Hi + 1, -1})
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })

	var out Set
	depth, inside := 0, false
	for i, e := range edges {
		depth += e.delta
		if i+1 < len(edges) && edges[i+1].at == e.at || inside == (depth >= k) {
			continue
		}
		if inside = !inside; inside {
			out = append(out, Range{e.at, math.MaxUint64})
		} else {
			out[len(out)-1].Hi = e.at - 1
		}
	}
	return out
}

// Union returns the values that are in any of sets.
func Union(sets ...Set) Set { return AtLeast(1, sets...) }

// Overlaps reports whether s and t have a value in common.
func (s Set) Overlaps(t Set) bool { return len(AtLeast(2, s, t)) > 0 }

// Complement returns the values of all that are not in s, which lies within all.
func (s Set) Complement(all Range) Set {
	var out Set
	next := all.Lo
	for _, r := range s {
		if r.Lo > next {
			out = append(out, Range{next, r.Lo - 1})
		}
		if r.Hi == all.Hi {
			return out
		}
		next = r.Hi + 1
	}
	return append(out, Range{next, all.Hi})
}

// Split returns the values of s below at, and the others less at.
func (s Set) Split(at uint64) (low, high Set) {
	for _, r := range s {
		if r.Lo < at {
			low = append(low, Range{r.Lo, min(r.Hi, at-1)})
		}
		if r.Hi >= at {
			high = append(high, Range{max(r.Lo, at) - at, r.Hi - at})
		}
	}
	return low, high
}

package points

import (
	"slices"

	"github.com/abec/abec/compiler/internal/space"
)

// rangeDomain lists, for each stretch of values between the ends of the ranges,
// the variables that agree with each phase.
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

func (d rangeDomain) cases(s Set, phase Phase, limit int) []Set {
	var found []Set
	for _, c := range d[phase] {
		switch {
		case !s.Within(c):
		case limit == 1 && len(found) == 1:
			found[0] = found[0].And(c)
		case !slices.ContainsFunc(found, func(t Set) bool { return t.Within(c) }):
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

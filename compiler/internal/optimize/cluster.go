package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// cluster splits the arguments of e into two or more groups. Sorting them by
// the lowest hash of their fields brings together those with fields in common.
func (p *plan) cluster(e *expr.Expr) [][]*expr.Expr {
	var groups [][]*expr.Expr
	type keyed struct {
		arg *expr.Expr
		key [2]uint64
	}
	var small []keyed
	room := min(clusterLeaves, e.Leaves*2/3)
	for _, a := range e.Args {
		if a.Leaves >= room {
			groups = append(groups, []*expr.Expr{a})
		} else {
			small = append(small, keyed{a, p.lowestHashes(a, [2]uint64{1<<64 - 1, 1<<64 - 1})})
		}
	}
	slices.SortStableFunc(small, func(a, b keyed) int { return slices.Compare(a.key[:], b.key[:]) })
	left := 0
	for _, k := range small {
		if k.arg.Leaves > left {
			groups, left = append(groups, nil), room
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], k.arg)
		left -= k.arg.Leaves
	}
	return groups
}

// lowestHashes merges the hashes of e's fields into the two lowest so far.
func (p *plan) lowestHashes(e *expr.Expr, low [2]uint64) [2]uint64 {
	if e.IsGate() {
		for _, a := range e.Args {
			low = p.lowestHashes(a, low)
		}
	} else if h := mix(p.salt, uint64(p.o.b.Field(e))); h != low[0] {
		low = [2]uint64{min(h, low[0]), min(max(h, low[0]), low[1])}
	}
	return low
}

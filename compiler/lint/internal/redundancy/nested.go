package redundancy

import (
	"cmp"
	"slices"
)

// nestedCover returns another argument of e's gate that covers e because their
// ranges nest, or nil. It spares a wide gate of overlapping ranges the search,
// in which each new value would flip most of them.
func (e *edge) nestedCover() *edge {
	n := e.gate
	if !n.wide || n.need != 1 && n.need != len(n.args) {
		return nil
	}
	if n.covers == nil {
		n.covers = nestedRanges(n.operands, n.need == 1)
	}
	if cover := n.covers[e]; cover != nil && !cover.removed {
		return cover
	}
	return nil
}

// nestedRanges maps leaves to a leaf whose range holds theirs if wider is set,
// and otherwise to one whose range lies in theirs.
func nestedRanges(edges []*edge, wider bool) map[*edge]*edge {
	sign := 1
	if !wider {
		sign = -1
	}
	leaves := slices.DeleteFunc(slices.Clone(edges), func(e *edge) bool { return e.arg.field == nil })
	slices.SortStableFunc(leaves, func(x, y *edge) int {
		a, b := x.arg.leaf, y.arg.leaf
		return cmp.Or(cmp.Compare(a.Field, b.Field), sign*cmp.Compare(a.Lo, b.Lo), sign*cmp.Compare(b.Hi, a.Hi))
	})
	covers := map[*edge]*edge{}
	var best *edge
	for _, e := range leaves {
		if best != nil && best.arg.field == e.arg.field && sign*cmp.Compare(best.arg.leaf.Hi, e.arg.leaf.Hi) >= 0 {
			covers[e] = best
		} else {
			best = e
		}
	}
	return covers
}

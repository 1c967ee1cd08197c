package lower

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// OpenABE spends less on a rounder constant, and where comparisons overlap there
// is a choice: in "x <= 1001 or (B and x >= 1000)", 512 does as well as 1000. So
// neither the search nor a lower bound can keep to the constants of the source.

// maxOffered is the most comparisons on a field for which others are offered.
// Past it the optimiser has no room for them.
const maxOffered = 12

// offerComparisons adds, in both directions, each bound in use and the roundest
// one between each two of them.
func (l *Lowerer) offerComparisons() {
	for field, used := range l.byField(l.Space.Leaves) {
		if len(used) < 2 || len(used) > maxOffered {
			continue
		}
		last, isDate := l.Space.Fields[field].Max, l.model.Fields[field].Attr.Type.Kind == lang.Date
		top := last
		if isDate {
			top = roundestDay
		}
		at := landmarks(used, last, 0, top)
		for i := 1; i < len(at); i++ {
			if cut := roundest(at[i-1], at[i]); !isDate || cut > 1 { // OpenABE mishandles 1970-01-02
				l.comparisons(field, interval.Set{{Hi: cut - 1}, {Lo: cut, Hi: last}})
			}
		}
		l.comparisons(field, interval.Set{{Hi: last}})
	}
}

// Relax restates a circuit of whole comparisons so that a lower bound on the
// result holds whatever constants a formula may use.
//
// It keeps only the values on both sides of each bound in n, and numbers them. A
// formula for n is right on those values too, and on them each comparison that
// there is equals a leaf of the new space that costs no more. A field with one
// comparison stays as it is, since nothing cheaper can stand in for that.
func (l *Lowerer) Relax(n *circuit.Node) (*circuit.Node, *space.Space) {
	var leaves []space.Leaf
	seen := map[int]bool{}
	circuit.Fold(n, func(n *circuit.Node, _ []struct{}) struct{} {
		if i := n.Input(); i >= 0 && !seen[i] {
			seen[i], leaves = true, append(leaves, l.Space.Leaves[i])
		}
		return struct{}{}
	})

	relaxed := New(l.model, l.encoding)
	relaxed.Space.Fields = slices.Clone(l.Space.Fields)
	moved := map[space.Leaf]*circuit.Node{}
	for field, used := range l.byField(leaves) {
		if len(used) == 1 {
			moved[used[0]] = relaxed.leaf(used[0])
		}
		if len(used) <= 1 {
			continue
		}
		at := landmarks(used, l.Space.Fields[field].Max)
		ranges := relaxed.numberValues(field, at)
		for _, leaf := range used {
			lo, _ := slices.BinarySearch(at, leaf.Lo)
			hi, _ := slices.BinarySearch(at, leaf.Hi)
			moved[leaf] = ranges[[2]int{lo, min(hi, len(at)-1)}]
		}
	}
	return n.Substitute(func(input int) *circuit.Node { return moved[l.Space.Leaves[input]] }), relaxed.Space
}

// numberValues makes a field's values the indexes of at. It returns a leaf for
// each range of them that one comparison can select, at the least such a one costs.
func (l *Lowerer) numberValues(field int, at []uint64) map[[2]int]*circuit.Node {
	width, last := model.UncheckedWidth(l.model.Fields[field].Attr.Type), len(at)-1
	l.Space.Fields[field] = space.Field{Max: uint64(last)}
	ranges := map[[2]int]*circuit.Node{}
	add := func(lo, hi, weight int) {
		ranges[[2]int{lo, hi}] = l.leaf(space.Leaf{Field: field, Lo: uint64(lo), Hi: uint64(hi), Weight: weight})
	}
	for i := 1; i <= last; i++ {
		weight := boundCost(width, roundest(at[i-1], at[i]))
		add(0, i-1, weight)
		add(i, last, weight)
		if i < last {
			add(i, i, width)
		}
	}
	// No comparison of cost 1 holds on both sides of the middle of 32 bits.
	if width == 32 && at[0] < 1<<31 && at[last] >= 1<<31 {
		add(0, last, 2)
	} else {
		add(0, last, 1)
	}
	return ranges
}

// byField returns the given leaves of each field.
func (l *Lowerer) byField(leaves []space.Leaf) [][]space.Leaf {
	groups := make([][]space.Leaf, len(l.Space.Fields))
	for _, leaf := range leaves {
		groups[leaf.Field] = append(groups[leaf.Field], leaf)
	}
	return groups
}

// landmarks returns, in order, the values at and those on both sides of each
// bound in some leaves of a field whose values end at last.
func landmarks(leaves []space.Leaf, last uint64, at ...uint64) []uint64 {
	for _, leaf := range leaves {
		if leaf.Lo > 0 {
			at = append(at, leaf.Lo-1, leaf.Lo)
		}
		if leaf.Hi < last {
			at = append(at, leaf.Hi, leaf.Hi+1)
		}
	}
	slices.Sort(at)
	return slices.Compact(at)
}

// roundest returns the number above lo and up to hi with the most trailing zeros.
func roundest(lo, hi uint64) uint64 { return blockOf(hi, bits.Len64(lo^hi)-1).first }

package stock

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
)

// Relax restates n so that a lower bound on the result holds for every formula
// that equals n, whatever its constants. Such a formula also equals n on the
// lists with one value for each number, and only those are kept.
//
// OpenABE spends less on a rounder constant, and where comparisons overlap there
// is a choice: in "x <= 1001 or (B and x >= 1000)", 512 does as well as 1000. So
// Relax keeps only the values on both sides of each bound in n, and numbers them.
// On them each comparison that there is equals a leaf of the new space that costs
// no more. A number with one comparison stays as it is, since nothing cheaper can
// stand in for that.
func (t *Table) Relax(n *circuit.Node) (*circuit.Node, *space.Space) {
	var s builder
	ranges := t.comparisonsIn(n)
	relaxed := map[*number]func(interval.Range) *circuit.Node{}
	moved := map[int]*circuit.Node{}
	for _, input := range used(n) {
		switch a := t.atoms[input]; {
		case a.number == nil:
			moved[input] = s.tag(1)
		case len(ranges[a.number]) == 1:
			moved[input] = s.leaf(s.field(a.number.last), a.Range, a.cost())
		default:
			if relaxed[a.number] == nil {
				relaxed[a.number] = s.numberValues(a.number.width, landmarks(ranges[a.number], a.number.last))
			}
			moved[input] = relaxed[a.number](a.Range)
		}
	}
	return n.Substitute(func(input int) *circuit.Node { return moved[input] }), &s.Space
}

// numberValues adds a field whose values are the indexes of at, with a leaf for
// each range of them that one comparison can select, at the least such a one
// costs. It returns a function from a comparison's range to its leaf.
func (s *builder) numberValues(width int, at []uint64) func(interval.Range) *circuit.Node {
	last := len(at) - 1
	field := s.field(uint64(last))
	leaves := map[[2]int]*circuit.Node{}
	add := func(lo, hi, weight int) {
		leaves[[2]int{lo, hi}] = s.leaf(field, interval.Range{Lo: uint64(lo), Hi: uint64(hi)}, weight)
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
	return func(r interval.Range) *circuit.Node {
		lo, _ := slices.BinarySearch(at, r.Lo)
		hi, _ := slices.BinarySearch(at, r.Hi)
		return leaves[[2]int{lo, min(hi, last)}]
	}
}

// landmarks returns, in order, the values at and those on both sides of each
// bound in some ranges of a number whose values end at last.
func landmarks(ranges []interval.Range, last uint64, at ...uint64) []uint64 {
	for _, r := range ranges {
		if r.Lo > 0 {
			at = append(at, r.Lo-1, r.Lo)
		}
		if r.Hi < last {
			at = append(at, r.Hi, r.Hi+1)
		}
	}
	slices.Sort(at)
	return slices.Compact(at)
}

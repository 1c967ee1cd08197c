package stock

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
)

// maxEffort bounds the leaves in all the queries of one table's polishing, which
// is then about a second of work.
const maxEffort = 1 << 18

// Polish returns a circuit that equals n and costs no more. It asks the prover
// which leaves can go, and which comparisons can take a rounder constant. It
// changes nothing that saves nothing.
func (t *Table) Polish(ctx context.Context, n *circuit.Node) *circuit.Node {
	ranges := t.comparisonsIn(n)
	at := map[*number][]uint64{}
	for x, used := range ranges {
		if len(used) > 1 {
			at[x] = x.landmarks(used)
		}
	}
	if len(at) == 0 {
		return n
	}
	p := polisher{t, ctx, n}
	p.eachLeaf(func(i int, _ atom) {
		_ = p.try(i, circuit.Const(false)) || p.try(i, circuit.Const(true))
	})
	p.eachLeaf(func(i int, a atom) {
		if at[a.number] != nil {
			p.cheapen(i, a, at[a.number])
		}
	})
	return p.best
}

// landmarks returns the values between which a bound may be moved.
func (x *number) landmarks(used []interval.Range) []uint64 {
	if x.isDate {
		return landmarks(used, x.last, 1, roundestDay) // OpenABE mishandles the first two days
	}
	return landmarks(used, x.last, 0, x.last)
}

type polisher struct {
	*Table
	ctx  context.Context
	best *circuit.Node
}

// eachLeaf visits the leaves from the last to the first, so that of two which
// cover each other the first stays, and a change moves none that is yet to come.
func (p *polisher) eachLeaf(visit func(i int, a atom)) {
	for i := p.best.Leaves() - 1; i >= 0 && p.effort > 0; i = min(i, p.best.Leaves()) - 1 {
		replace(p.best, i, func(leaf *circuit.Node) *circuit.Node {
			visit(i, p.atoms[leaf.Input()])
			return leaf
		})
	}
}

// replace returns n with its ith leaf, counting each path, changed by with.
func replace(n *circuit.Node, i int, with func(*circuit.Node) *circuit.Node) *circuit.Node {
	if n.Kind() == circuit.KindLeaf {
		return with(n)
	}
	args := slices.Clone(n.Args())
	for j, a := range args {
		if i < a.Leaves() {
			args[j] = replace(a, i, with)
			break
		}
		i -= a.Leaves()
	}
	return circuit.AtLeast(n.Need(), args...)
}

func (p *polisher) try(i int, with *circuit.Node) bool {
	return p.accept(replace(p.best, i, func(*circuit.Node) *circuit.Node { return with }))
}

// accept takes n if it is proved equal to the best so far.
func (p *polisher) accept(n *circuit.Node) bool {
	const setUp = 8
	if p.effort -= p.best.Leaves() + setUp; p.effort <= 0 {
		return false
	}
	counter, err := p.Equivalent(p.ctx, p.best, n)
	if err != nil {
		p.effort = 0
	} else if counter == nil {
		p.best = n
	}
	return counter == nil && err == nil
}

// cheapen replaces the ith leaf, a, by the cheapest comparison that will do. It
// moves a bound away from its constant in both directions until that fails.
func (p *polisher) cheapen(i int, a atom, at []uint64) {
	x, original, cost := a.number, p.best, a.cost()
	try := func(r interval.Range) bool {
		with := p.within(x, r)
		if p.Cost(with) >= cost {
			return true // no gain, but one further on may be
		}
		ok := p.accept(replace(original, i, func(*circuit.Node) *circuit.Node { return with }))
		if ok {
			cost = p.Cost(with)
		}
		return ok
	}
	for _, upper := range []bool{true, false} {
		if upper && a.isLower() || !upper && a.isUpper() {
			continue
		}
		own := a.Lo
		if upper {
			own = a.Hi + 1
		}
		start, _ := slices.BinarySearch(at, own)
		for _, step := range []int{-1, 1} {
			for gap := min(start, len(at)-1); 0 < gap && gap < len(at) && p.effort > 0; gap += step {
				p.effort--
				r := interval.Range{Lo: roundest(at[gap-1], at[gap]), Hi: x.last}
				if x.isDate && r.Lo == 1 {
					break
				}
				if upper {
					r = interval.Range{Hi: r.Lo - 1}
				}
				if !try(r) {
					break
				}
			}
		}
	}
	try(interval.Range{Hi: x.last})
}

package optimize

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/optimize/shape"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/span"
)

// shapeWorkPerWire lets package shape go over a formula a few times.
const shapeWorkPerWire = 5000

// measure returns the number of a circuit's wires, and of those in lists of terms:
// many short gates under one, over few leaves, as when a threshold is written out.
func measure(n *circuit.Node) (wires, listed int) {
	const manyTerms, usesPerLeaf, maxTermLeaves = 8, 3, 1 << 10
	circuit.Fold(n, func(n *circuit.Node, _ []struct{}) (none struct{}) {
		if wires += len(n.Args()); len(n.Args()) < manyTerms || n.Leaves()/len(n.Args()) > maxTermLeaves {
			return none
		}
		uses, inputs := 0, map[int]bool{}
		for _, term := range n.Args() {
			for _, a := range term.Args() {
				uses, inputs[a.Input()] = uses+1, true
			}
		}
		if uses >= usesPerLeaf*len(inputs) && len(inputs) <= points.MaxVars {
			listed += uses
		}
		return none
	})
	return wires, listed
}

// recoverThresholds returns best, or a cheaper formula with thresholds that were
// written out. If the source has lists of terms, it reads that too, since a search
// blurs them. It takes a few hundredths of what the search did, which grows with
// the gap to the lower bound.
func (o *optimizer) recoverThresholds(best *expr.Expr, lowerBound int) *expr.Expr {
	const wideGap, fullGap, fullLeaves = 6, 32, 200
	gap := min(best.Cost-lowerBound, fullGap)
	work := max(int(o.workPerLeaf/4), shapeWorkPerWire) * min(best.Leaves, fullLeaves) * gap / fullGap
	best = o.settle(best, shape.Thresholds(o.ctx, best.Circuit(), o.Space, work), best.Cost)
	if best.Cost-lowerBound >= wideGap {
		best = o.settle(best, Thresholds(o.ctx, o.Root, o.Space), o.Space.Cost(o.Root))
	}
	return best
}

// settle returns the cheaper of best and found, which may be nil. If that saved a
// good part of the cost before, what is around its new thresholds gets a search.
func (o *optimizer) settle(best *expr.Expr, found *circuit.Node, before int) *expr.Expr {
	if found == nil {
		return best
	}
	if cost := o.Space.Cost(found); cost < before-before/4 {
		quick := newOptimizer(o.ctx, Problem{Root: found, Space: o.Space, Thresholds: true}, Options{Effort: Fast, Seed: o.Seed})
		e := quick.reduce(quick.simplified())
		if e.Cost < best.Cost {
			e, _ = quick.search(e)
		}
		found = e.Circuit()
	}
	return cheaper(best, o.b.Import(found, o.b.Leaf))
}

// Thresholds returns a cheaper form of root, with thresholds that it writes out as
// lists of terms, or nil. The result is still to be proved.
func Thresholds(ctx context.Context, root *circuit.Node, s *space.Space) *circuit.Node {
	_, listed := measure(root)
	if listed == 0 {
		return nil
	}
	return shape.Thresholds(ctx, root, s, shapeWorkPerWire*min(listed, 1<<17))
}

// Share returns the cheapest tree with gates that it finds for any of starts,
// which are equivalent, or nil. It uses only the gates for which accept holds.
// Like everything here, the result is still to be proved.
func Share(ctx context.Context, starts []*circuit.Node, s *space.Space, opts Options, accept func(*span.Gate) bool) (best *span.Node) {
	const smallWires = 100
	polish := func(root *circuit.Node, s *space.Space) *circuit.Node {
		Auto(ctx, Problem{Root: root, Space: s, Thresholds: true, Propose: func(n *circuit.Node) (space.Assignment, error) {
			root = n
			return nil, nil
		}}, Options{Effort: Fast, Seed: opts.Seed})
		return root
	}
	for i, start := range starts {
		if slices.Contains(starts[:i], start) {
			continue
		}
		// A share costs far more to issue than to look at, so this may look longer.
		wires, listed := measure(start)
		if i > 0 && listed == 0 && wires > smallWires && !hasThreshold(start) {
			continue
		}
		work := int(min(budgetFor(opts.Effort).workPerLeaf/4*int64(min(wires, 4*smallWires)+smallWires/2)+2*shapeWorkPerWire*int64(listed), 1<<30))
		if found := shape.Gates(ctx, start, s, work, accept, polish); found != nil && (best == nil || found.Rows() < best.Rows()) {
			best = found
		}
	}
	return best
}

package optimize

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/shape"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/span"
)

const (
	// A gate with manyTerms arguments may be something that was written out.
	manyTerms        = 8
	shapeWorkPerWire = 5000
)

// measure returns the number of a circuit's wires, and of its widest gate's arguments.
func measure(n *circuit.Node) (wires, widest int) {
	circuit.Fold(n, func(_ *circuit.Node, args []struct{}) (none struct{}) {
		wires, widest = wires+len(args), max(widest, len(args))
		return none
	})
	return wires, widest
}

// recoverThresholds returns best, or a cheaper formula with thresholds that were
// written out. If the source has a list of terms, it reads that too, since a
// search blurs them. It takes a few hundredths of what the search did, which
// grows with the gap to the lower bound.
func (o *optimizer) recoverThresholds(best *expr.Expr, lowerBound int) *expr.Expr {
	const wideGap, fullGap = 6, 32
	starts := []*circuit.Node{best.Circuit()}
	if best.Cost-lowerBound >= wideGap {
		if _, widest := measure(o.Root); widest >= manyTerms {
			starts = append(starts, o.Root)
		}
	}
	workPerWire := max(o.workPerLeaf/4, shapeWorkPerWire) * int64(min(best.Cost-lowerBound, fullGap)) / fullGap
	for _, start := range starts {
		wires, _ := measure(start)
		found := shape.Thresholds(o.ctx, start, o.Space, int(min(workPerWire*int64(wires), 1<<30)))
		if found == nil {
			continue
		}
		// What is around the new thresholds may still be as it was written.
		quick := newOptimizer(o.ctx, Problem{Root: found, Space: o.Space, Thresholds: true}, Options{Effort: Fast, Seed: o.Seed})
		e := quick.simplified()
		if e.Cost > 2*best.Cost {
			continue
		}
		if e = quick.reduce(e); e.Cost < best.Cost {
			e, _ = quick.search(e)
			best = o.b.Import(e.Circuit(), o.b.Leaf)
		}
	}
	return best
}

// Thresholds returns a cheaper form of root, with thresholds that it writes out as
// a list of terms, or nil. [Auto] does this too; it is for a form that would not
// survive until then. The result is still to be proved.
func Thresholds(ctx context.Context, root *circuit.Node, s *space.Space) *circuit.Node {
	wires, widest := measure(root)
	if widest < manyTerms {
		return nil
	}
	return shape.Thresholds(ctx, root, s, shapeWorkPerWire*min(wires, 1<<17))
}

// Share returns the cheapest tree with gates that it finds for any of starts,
// which are equivalent, or nil. It uses only the gates for which accept holds.
// Like everything here, the result is still to be proved.
func Share(ctx context.Context, starts []*circuit.Node, s *space.Space, opts Options, accept func(*span.Gate) bool) (best *span.Node) {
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
		wires, _ := measure(start)
		work := int(min(budgetFor(opts.Effort).workPerLeaf*int64(wires+100), 1<<30))
		if found := shape.Gates(ctx, start, s, work, accept, polish); found != nil && (best == nil || found.Rows() < best.Rows()) {
			best = found
		}
	}
	return best
}

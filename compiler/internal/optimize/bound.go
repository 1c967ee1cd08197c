package optimize

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/optimize/witness"
)

// bounder finds a lower bound.
//
// Bounds add up over parts with no field in common: fixing the other parts
// suitably turns any formula for the whole into a formula for one part, made of
// that part's leaves alone. This needs parts that are not constant. None is
// always true, since its fields can be missing, and a positive bound shows that
// one is not always false.
type bounder struct {
	*optimizer
	steps int
	spans bool // the bound must hold for span programs, which need repeat nothing
}

// SpanBound returns a cost that no span program equivalent to p.Root can go below.
func SpanBound(ctx context.Context, p Problem) int {
	o := newOptimizer(ctx, p, Options{Effort: Fast})
	e := o.reduce(o.simplified())
	b := bounder{optimizer: o, steps: splitSteps(e), spans: true}
	return b.of(e).Total
}

func (o *optimizer) bound(e *expr.Expr) int {
	b := bounder{optimizer: o, steps: splitSteps(e)}
	return b.of(e).Total
}

func (b *bounder) of(e *expr.Expr) witness.Bound {
	switch {
	case e.Kind == circuit.KindLeaf:
		return witness.ForLeaf(e.Input, b.Space, b.inputs[b.b.Field(e)])
	case !e.IsGate() || b.ctx.Err() != nil:
		return witness.Bound{}
	case b.steps <= 0:
		return b.witnessed(e)
	}
	groups, work := b.b.Components(e.Args)
	b.steps -= work
	if len(groups) == len(e.Args) || len(groups) > 1 && e.IsAndOr() {
		return b.ofIndependent(e, groups)
	}
	b.openWindows([]candidate{{e, b.maxPoints, true}})
	if w := b.windows[e]; w != nil && w.plain {
		if bound, ok := b.ofWindow(w); ok {
			return bound
		}
	}
	return b.witnessed(e)
}

func (b *bounder) ofIndependent(e *expr.Expr, groups [][]*expr.Expr) witness.Bound {
	var sum witness.Bound
	satisfiable := 0
	for _, group := range groups {
		bound := b.of(b.b.Join(e.Kind, group...))
		sum.Total += bound.Total
		sum.Sole += bound.Sole
		satisfiable += min(bound.Total, 1)
	}
	if satisfiable < min(e.Need, len(groups)) {
		return witness.Bound{}
	}
	return sum
}

// ofWindow adds up the atoms that matter, and then those that must be repeated.
// It fails if an atom may be constant.
func (b *bounder) ofWindow(w *window) (sum witness.Bound, ok bool) {
	matter := points.Support(w.points[points.On])
	// If each atom had a leaf that a formula reads once, those leaves could stand
	// for the atoms. So to repeat an atom is to repeat all its sole leaves.
	repeat := make([]int, len(w.atoms))
	var repeats []int
	for v := range matter.All() {
		bound := b.of(w.atoms[v])
		if bound.Total == 0 {
			return witness.Bound{}, false
		}
		sum.Total += bound.Total
		sum.Sole += bound.Sole
		repeat[v] = max(0, 2*bound.Sole-bound.Total)
		repeats = append(repeats, repeat[v])
	}
	switch {
	case b.spans:
	case !b.Thresholds:
		sum.Total += points.MinCover(w.conflicts, repeat)
	case points.HasLoneConflict(w.conflicts):
		sum.Total += slices.Min(repeats)
	}
	return sum, true
}

// witnessed returns the bound that pairs of assignments show for e.
func (o *optimizer) witnessed(e *expr.Expr) witness.Bound {
	bound, ok := o.bounds[e]
	if !ok {
		bound = witness.Find(o.ctx, e, o.Space, o.inputs)
		o.bounds[e] = bound
	}
	return bound
}

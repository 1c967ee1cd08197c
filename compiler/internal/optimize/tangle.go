package optimize

import (
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/sample"
)

// A tangle is a connected part that is too large for a window to search, but
// small enough to search whole against a sample of its points. That search is
// CEGIS; see package sample. A tangle is held as a window with no table.

// untangle searches each tangle of e.
func (o *optimizer) untangle(e *expr.Expr) *expr.Expr {
	const fullLeaves = 400 // of tangles that get all of tangleWork
	p := o.newPlan(e)
	p.uncut = true
	p.fill(e)
	leaves := 0
	for _, w := range p.tangles {
		leaves += w.best.Formula.Leaves()
	}
	if leaves == 0 {
		return e
	}
	workPerLeaf := max(o.tangleWork/int64(max(leaves, fullLeaves)), o.workPerLeaf)
	o.parallel(len(p.tangles), func(worker, i int) {
		w := p.tangles[i]
		w.offer(sample.Search(o.ctx, &o.searchers[worker], sample.Run{
			Start: w.best, Weights: weightsOf(w.atoms), Seed: mix(o.Seed, uint64(i)),
			Work: workPerLeaf * int64(w.best.Formula.Leaves()),
		}))
	})
	return p.rebuild(e)
}

// keepWhole makes c a tangle, if it is not too large. Its variables are taken as
// independent, and each threshold gate as one more.
func (p *plan) keepWhole(c candidate) {
	if !c.IsAndOr() || c.Leaves > maxPrunedLeaves {
		return
	}
	r := p.o.newRestater(c.Expr)
	r.andOr = true
	if f := r.restate(c.Expr); f.Leaves() <= sample.MaxLeaves {
		w := &window{source: c.Expr, atoms: r.atoms}
		w.best = anneal.Result{Formula: f, Cost: sum(f, func(v int) int { return w.atoms[v].Cost })}
		p.tangles = append(p.tangles, w)
		p.use(c, w)
	}
}

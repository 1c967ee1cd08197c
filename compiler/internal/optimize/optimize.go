// Package optimize is the auto heuristic: it looks for the cheapest circuit that
// means the same as a given one, and for a bound on how cheap that can be.
//
// It cuts the circuit into windows, parts small enough to have a short list of
// test points, and anneals each against its points. A part with too many points
// is also annealed whole, against a sample of them. Its budgets count work, not
// time, so a result depends only on the problem, the effort and the seed.
// Nothing here is trusted: a result leaves only through [Problem.Propose].
package optimize

import (
	"context"
	"runtime"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/witness"
	"github.com/abec/abec/compiler/internal/space"
)

// Problem is a circuit to minimise.
type Problem struct {
	Root *circuit.Node
	// Space gives the don't-cares and the cost. A result may use any of its leaves.
	Space *space.Space
	// Thresholds allows threshold gates. Without it, Root has none either.
	Thresholds bool
	// Propose proves a candidate against the source, and keeps it if it returns
	// nil, nil. It is called from one goroutine at a time, and also after the
	// context is cancelled.
	Propose func(*circuit.Node) (space.Assignment, error)
}

// Options tunes [Auto]. The zero value is the default.
type Options struct {
	Effort Effort
	Seed   uint64
	// Progress, if set, is called now and then, from the caller's goroutine,
	// with the fraction of the search that is done and the best cost so far.
	Progress func(done float64, cost int)
}

// Auto proposes circuits cheaper than p.Root, if it finds any, and returns a
// cost that no equivalent circuit can go below. If ctx is cancelled, it proposes
// the best that it has and returns promptly.
func Auto(ctx context.Context, p Problem, opts Options) (lowerBound int) {
	// The longest search is slow to start, so a default one goes first. That
	// leaves a good result if it is cancelled, and one that it cannot fall behind.
	var first *expr.Expr
	if opts.Effort == Max {
		stages, bound := newOptimizer(ctx, p, Options{Seed: opts.Seed}).run()
		first, lowerBound = stages[len(stages)-1], bound
	}
	o := newOptimizer(ctx, p, opts)
	stages, bound := o.run()
	if first != nil && first.Cost < stages[len(stages)-1].Cost {
		stages = append(stages, first)
	}
	o.propose(stages)
	return max(lowerBound, bound)
}

// run returns the result of each stage of a search, and a lower bound.
func (o *optimizer) run() (stages []*expr.Expr, lowerBound int) {
	simplified := o.simplified()
	reduced := o.reduce(simplified)
	lowerBound = o.bound(reduced) // now, so that it survives a cancelled search
	searched, cut := o.search(reduced)
	stages = []*expr.Expr{simplified, reduced, searched}
	if cut && searched.Cost > lowerBound {
		stages = append(stages, o.untangle(searched))
	}
	if last := stages[len(stages)-1]; o.Thresholds && last.Cost > lowerBound {
		stages = append(stages, o.recoverThresholds(last, lowerBound))
	}
	return stages, lowerBound
}

// LowerBound returns a cost that no circuit equivalent to p.Root can go below.
func LowerBound(ctx context.Context, p Problem) int {
	o := newOptimizer(ctx, p, Options{Effort: Fast})
	return o.bound(o.reduce(o.simplified()))
}

// optimizer is the state of one call. See docs/optimizer.md for the method.
type optimizer struct {
	ctx context.Context
	Problem
	Options
	budget
	b       *expr.Builder
	windows map[*expr.Expr]*window
	refused map[*expr.Expr]int // a number of points that proved too few
	bounds  map[*expr.Expr]witness.Bound
	// inputs lists the leaves of each field.
	inputs [][]int
	// searchers has one for each core.
	searchers []anneal.Searcher
	done      float64 // as last reported
}

func newOptimizer(ctx context.Context, p Problem, opts Options) *optimizer {
	o := &optimizer{
		ctx: ctx, Problem: p, Options: opts, budget: budgetFor(opts.Effort),
		b: expr.NewBuilder(p.Space), inputs: make([][]int, len(p.Space.Fields)),
		windows: map[*expr.Expr]*window{}, refused: map[*expr.Expr]int{}, bounds: map[*expr.Expr]witness.Bound{},
		searchers: make([]anneal.Searcher, runtime.GOMAXPROCS(0)),
	}
	for input, leaf := range p.Space.Leaves {
		o.inputs[leaf.Field] = append(o.inputs[leaf.Field], input)
	}
	return o
}

// simplified returns the root after the rewrites that can only help.
func (o *optimizer) simplified() *expr.Expr {
	e := o.b.Import(o.Root, o.b.CheapestLeaves())
	if o.Thresholds {
		e = o.b.FactorThresholds(o.ctx, e)
	}
	return o.b.Simplify(o.ctx, e)
}

// reduce removes redundancy, which is quick and gives most of the gain. A formula
// that needs many windows is also factored, and reduced again while that pays.
func (o *optimizer) reduce(e *expr.Expr) *expr.Expr {
	const maxPasses = 12
	for pass := 0; pass < maxPasses && o.ctx.Err() == nil; pass++ {
		before := e
		p := o.plan(e, pass)
		o.prune(p.windows)
		if e = p.rebuild(e); !p.cut {
			break
		}
		if pass == 0 {
			e = cheaper(o.refactor(e), o.refactor(o.b.Loosen(e)))
		} else if e = o.refactor(e); !muchCheaper(e.Cost, before.Cost) {
			break
		}
	}
	return e
}

func cheaper(a, b *expr.Expr) *expr.Expr {
	if b.Cost < a.Cost {
		return b
	}
	return a
}

// refactor applies the rewrites that see across windows.
func (o *optimizer) refactor(e *expr.Expr) *expr.Expr {
	return o.b.Simplify(o.ctx, o.b.Factor(o.ctx, e))
}

// search anneals every window of e. It does so again, with other windows, if
// these did not see all of e; and takes extra passes while they pay well. It
// reports whether some part was still too large for one window.
func (o *optimizer) search(e *expr.Expr) (_ *expr.Expr, cut bool) {
	for pass := 0; pass < 2*o.passes && o.ctx.Err() == nil; pass++ {
		before := e
		p := o.plan(e, pass)
		o.anneal(p, pass, e)
		if e, cut = p.rebuild(e), p.cut; cut {
			e = o.refactor(e)
		} else if e == before || !slices.ContainsFunc(p.windows, (*window).hidesThreshold) {
			break
		}
		if pass+1 >= o.passes && !muchCheaper(e.Cost, before.Cost) {
			break
		}
	}
	return e, cut
}

// propose offers the stages of a search, from the last back, until one is proved.
// The earlier ones are nearer to the source, and so easier to prove.
func (o *optimizer) propose(stages []*expr.Expr) {
	limit := o.Space.Cost(o.Root)
	for _, e := range slices.Backward(slices.Compact(stages)) {
		if e.Cost >= limit {
			return
		}
		if counter, err := o.Propose(e.Circuit()); counter == nil && err == nil {
			return
		}
	}
}

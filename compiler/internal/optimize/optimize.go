// Package optimize is the auto heuristic: it looks for the cheapest circuit that
// means the same as a given one, and for a bound on how cheap that can be.
//
// It rewrites a circuit with fan-out as a graph, before anything unfolds it.
// It cuts the formula into windows, parts small enough to have a short list of
// test points, and anneals each against its points. A part with too many points
// is also annealed whole, against a sample of them. Its budgets count work, not
// time, so a result depends only on the problem, the effort and the seed.
// Nothing here is trusted: a result leaves only through [Problem.Propose].
package optimize

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/graph"
	"github.com/abec/abec/compiler/internal/optimize/sample"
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

// MaxLeaves is the size of the largest formula that is ever walked as a tree.
const MaxLeaves = 1 << 20

// MaxJump is the size of the largest circuit from which [Auto] expects a result
// to be proved in one step. From a larger one it proposes a chain, and each
// candidate should be proved against the last that was.
const MaxJump = graph.MaxJump

// smallLeaves is the size up to which windows are better at a formula than the
// search of its graph, which then only gets a chance to beat them.
const smallLeaves = 200

// Auto proposes circuits cheaper than p.Root, if it finds any, and returns a
// cost that no equivalent circuit can go below. If ctx is cancelled, it proposes
// the best that it has and returns promptly.
func Auto(ctx context.Context, p Problem, opts Options) (lowerBound int) {
	if opts.Effort == Max {
		return longest(ctx, p, opts)
	}
	o := newOptimizer(ctx, p, opts)
	lowerBound = o.run(true)
	o.propose()
	return lowerBound
}

// longest is [Auto] at the greatest effort. That is slow to start, so a default
// search goes first. It leaves a good result if the rest is cancelled, and one
// that the rest cannot fall behind.
func longest(ctx context.Context, p Problem, opts Options) (lowerBound int) {
	quick := newOptimizer(ctx, p, Options{Seed: opts.Seed})
	lowerBound = quick.run(true)
	if p.Root.Leaves() > MaxJump {
		p.Root = quick.propose() // the proofs so far are too long to do again
	}
	// Rewriting the graph commits to a shape, and windows alone may find a better.
	ways := []bool{true}
	if quick.graphFirst && p.Root.Leaves() <= sample.MaxLeaves {
		ways = append(ways, false)
	}
	var best *optimizer
	least := math.MaxInt
	for i, graphFirst := range ways {
		o := newOptimizer(ctx, p, opts)
		if opts.Progress != nil {
			o.Progress = func(done float64, cost int) {
				least = min(least, cost)
				opts.Progress((float64(i)+done)/float64(len(ways)), least)
			}
		}
		lowerBound = max(lowerBound, o.run(graphFirst))
		if best == nil || last(o.stages).Cost < last(best.stages).Cost {
			best = o
		}
	}
	best.keep(last(quick.stages))
	best.propose()
	return lowerBound
}

// Shrink is the first part of [Auto], which never unfolds p.Root, and so takes
// a circuit with any number of paths. It proposes nothing unless it can get
// down to [MaxLeaves].
func Shrink(ctx context.Context, p Problem, seed uint64) {
	o := newOptimizer(ctx, p, Options{Seed: seed})
	source := o.source()
	if _, o.chained = fanOut(source); !o.chained && source.Leaves == p.Root.Leaves() {
		return
	}
	o.first.advance = o.first.work // the alternative is a refusal
	if o.rewrite(source, o.first).Leaves <= MaxLeaves {
		o.propose()
	}
}

// run searches, leaving the result of each stage in o.stages, and returns a
// lower bound.
func (o *optimizer) run(allowGraphFirst bool) (lowerBound int) {
	source := o.source()
	e, small := source, source.Leaves <= smallLeaves
	if !small {
		_, o.chained = fanOut(source)
		if o.graphFirst = o.chained && allowGraphFirst; o.graphFirst {
			e = o.rewrite(e, o.first)
		}
	}
	simplified := o.simplify(e)
	reduced := o.reduce(simplified)
	lowerBound = o.bound(reduced) // now, so that it survives a cancelled search
	e, cut := o.search(reduced)
	o.stages = append(o.stages, simplified, reduced, e)
	if small && e.Cost > lowerBound {
		if _, fansOut := fanOut(source); fansOut {
			if r := last(o.searchGraph(source, o.challenger)); r.Cost < e.Cost {
				e, cut = o.search(o.reduce(r))
				o.keep(e)
			}
		}
	}
	for turn := 0; turn < o.turns && cut && e.Cost > lowerBound; turn++ {
		before := e
		if e = o.rewrite(e, o.again); !muchCheaper(e.Cost, before.Cost) {
			break
		}
		e, cut = o.search(e)
		o.keep(e)
	}
	if cut && e.Cost > lowerBound {
		e = o.untangle(e)
		o.stages = append(o.stages, e)
	}
	if o.Thresholds && e.Cost > lowerBound {
		o.stages = append(o.stages, o.recoverThresholds(e, lowerBound))
	}
	return lowerBound
}

// keep adds e as a stage if it is cheaper than the last.
func (o *optimizer) keep(e *expr.Expr) {
	if e.Cost < last(o.stages).Cost {
		o.stages = append(o.stages, e)
	}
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

	// stages lists the formulas on the way to the result, which is the last.
	stages []*expr.Expr
	// chained is set if a large source has fan-out, and graphFirst if its graph
	// was searched before anything else.
	chained, graphFirst bool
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

func (o *optimizer) source() *expr.Expr { return o.b.Import(o.Root, o.b.CheapestLeaves()) }

func (o *optimizer) simplified() *expr.Expr { return o.simplify(o.source()) }

// simplify returns e after the rewrites that can only help.
func (o *optimizer) simplify(e *expr.Expr) *expr.Expr {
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

// propose offers stages until the latest that can be is proved, and returns it.
// The earlier ones are nearer to the source, and so easier to prove.
func (o *optimizer) propose() *circuit.Node {
	proved, stages := o.Root, slices.Compact(o.stages)
	offer := func(e *expr.Expr) bool {
		n := e.Circuit()
		counter, err := o.Propose(n)
		if counter == nil && err == nil {
			proved = n
		}
		return proved == n
	}
	for ; o.chained && len(stages) > 1 && proved.Leaves() > MaxJump; stages = stages[1:] {
		if !offer(stages[0]) {
			return proved
		}
	}
	limit := o.Space.Cost(proved)
	for _, e := range slices.Backward(stages) {
		if e.Cost < limit && offer(e) {
			break
		}
	}
	return proved
}

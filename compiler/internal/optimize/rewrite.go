package optimize

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/graph"
	"github.com/abec/abec/compiler/internal/space"
)

// fanOut returns the number of edges in e as a graph, and whether it has
// fan-out that matters: whether unfolding it adds a sixteenth to its leaves.
func fanOut(e *expr.Expr) (edges int, fansOut bool) {
	leaves := 0
	for _, n := range e.Nodes() {
		for _, a := range n.Args {
			if edges++; !a.IsGate() {
				leaves++
			}
		}
	}
	return edges, e.IsGate() && e.Leaves > leaves+leaves/16
}

// sharesLargeGates is like fanOut, but leaves out the small gates that are equal
// by chance in any long formula over few attributes.
func sharesLargeGates(e *expr.Expr) bool {
	const largeLeaves = 8
	leaves := 0
	for _, n := range e.Nodes() {
		for _, a := range n.Args {
			if n.Leaves >= largeLeaves && a.Leaves < largeLeaves {
				leaves += a.Leaves
			}
		}
	}
	return e.Leaves > leaves+leaves/16
}

// rewriter searches a formula as a graph, each module on its own.
type rewriter struct {
	*optimizer
	allowed graphBudget
	steps   int // left for finding modules
	done    map[*expr.Expr][]*expr.Expr
}

// rewrite returns e, or what searchGraph finds if that is cheaper, and records
// the steps to it as stages.
func (o *optimizer) rewrite(e *expr.Expr, b graphBudget) *expr.Expr {
	steps := []*expr.Expr{e}
	if b, ok := b.forGraph(e); ok {
		steps = o.searchGraph(e, b)
	}
	if last(steps).Cost >= e.Cost {
		steps = []*expr.Expr{e}
	}
	o.stages = append(o.stages, steps...)
	return last(steps)
}

// forGraph returns how much of b the graph of e deserves, if any. Without sharing
// the windows find nearly all that there is, so it gets one run on a small advance.
func (b graphBudget) forGraph(e *expr.Expr) (_ graphBudget, ok bool) {
	const leastPerEdge = 1000 // to get once over a graph
	if b.advance == b.work || sharesLargeGates(e) {
		return b, true
	}
	edges, _ := fanOut(e)
	b.advance, b.runs = b.advance/8, 1
	return b, b.advance >= leastPerEdge*int64(edges)
}

// searchGraph returns the steps of a search of e as a graph, at least one.
func (o *optimizer) searchGraph(e *expr.Expr, b graphBudget) []*expr.Expr {
	const stepsPerEdge = 64
	edges, _ := fanOut(e)
	b.perEdge = min(b.perEdge, b.work/int64(1+edges))
	r := rewriter{optimizer: o, allowed: b, steps: stepsPerEdge * edges, done: map[*expr.Expr][]*expr.Expr{}}
	return r.of(e)
}

func last[T any](list []T) T { return list[len(list)-1] }

// of returns the steps for e, after those for its modules.
func (r *rewriter) of(e *expr.Expr) []*expr.Expr {
	if !slices.ContainsFunc(e.Args, (*expr.Expr).IsGate) || r.ctx.Err() != nil {
		return []*expr.Expr{e}
	}
	if steps, ok := r.done[e]; ok {
		return steps
	}
	restater := r.newRestater(e)
	if r.steps <= 0 {
		restater.modules = nil // so all that is left goes into one graph
	} else if restater.modules[e.Args[0]] == e {
		// Independent arguments are twins, and together they are e again.
		for _, a := range e.Args {
			restater.modules[a] = a
		}
	}
	f := restater.restate(e)
	edges, _ := fanOut(e)
	r.steps -= edges

	// The modules take their steps together, and then the formula over them.
	inner, depth := make([][]*expr.Expr, len(restater.atoms)), 0
	for v, atom := range restater.atoms {
		inner[v] = r.of(atom)
		depth = max(depth, len(inner[v]))
	}
	var steps []*expr.Expr
	atoms := make([]*expr.Expr, len(inner))
	add := func(f *circuit.Node) {
		steps = append(steps, r.b.Import(f, func(v int) *expr.Expr { return atoms[v] }))
	}
	for i := range depth {
		for v, own := range inner {
			atoms[v] = own[min(i, len(own)-1)]
		}
		add(f)
	}
	if f.Leaves() > len(atoms) {
		found := r.search(f, weightsOf(atoms))
		if len(found) > 0 && last(found).Leaves() > MaxLeaves {
			found = found[len(found)-1:] // it will be refused, not proved
		}
		for _, step := range found {
			add(step)
		}
	}
	// A proof needs no step from a small formula.
	if i := slices.IndexFunc(steps, func(s *expr.Expr) bool { return s.Leaves <= graph.MaxJump }); e.Leaves <= graph.MaxJump {
		steps = steps[len(steps)-1:]
	} else if i >= 0 {
		steps = append(steps[:i+1], last(steps))
	}
	r.done[e] = slices.Compact(steps)
	return r.done[e]
}

// search returns the steps of the best of some runs from f.
func (r *rewriter) search(f *circuit.Node, weights []int) []*circuit.Node {
	edges, _ := measure(f)
	// Runs on a small graph end alike, and those on a large one take much memory.
	const hardEdges, roomyEdges = 1 << 11, 1 << 15
	results := make([][]*circuit.Node, max(1, min(r.allowed.runs, 1+r.allowed.runs*edges/hardEdges, roomyEdges/edges)))
	r.parallel(len(results), func(_, i int) {
		results[i] = graph.Search(r.ctx, graph.Run{
			Start: f, Weights: weights, Thresholds: r.Thresholds, Seed: mix(mix(r.Seed, uint64(len(r.stages))), uint64(i)),
			Work: r.allowed.perEdge * int64(edges), Advance: r.allowed.advance, Patience: r.allowed.patience,
		})
	})
	if results = slices.DeleteFunc(results, func(steps []*circuit.Node) bool { return steps == nil }); len(results) == 0 {
		return nil
	}
	weighted := space.Tags(len(weights))
	for v, weight := range weights {
		weighted.Leaves[v].Weight = weight
	}
	return slices.MinFunc(results, func(a, b []*circuit.Node) int { return cmp.Compare(weighted.Cost(last(a)), weighted.Cost(last(b))) })
}

package graph

import (
	"github.com/abec/abec/compiler/internal/prove/logic"
	"github.com/abec/abec/compiler/internal/prove/sat"
	"github.com/abec/abec/compiler/internal/prove/work"
)

// fact says that a node has a value.
type fact struct{ node, value ref }

// oracle tells whether some facts about a graph can hold together. A question
// that begins like the last one is quicker.
type oracle struct {
	g      *graph
	mirror logic.Graph
	lits   map[ref]logic.Lit
	solver sat.Solver
	meter  work.Meter
	known  int // how many of the mirror's nodes the solver has
	// assumed is the facts in force, and depths the solver's depth after each.
	assumed []fact
	depths  []int
}

type answer uint8

const (
	possible answer = iota
	impossible
	undecided
)

func newOracle(g *graph) *oracle {
	o := &oracle{g: g, lits: map[ref]logic.Lit{never: logic.False, always: logic.True}}
	o.meter.Start(g.ctx, huge)
	o.mirror.Reset()
	for range g.weights {
		o.mirror.Var()
	}
	return o
}

func varLit(v int) logic.Lit { return logic.Of(1 + v) }

func (o *oracle) lit(n ref) logic.Lit {
	l, ok := o.lits[n]
	if !ok {
		var args []logic.Lit
		for v := range o.g.vars(n).all() {
			args = append(args, varLit(v))
		}
		for _, a := range o.g.gates(n) {
			args = append(args, o.lit(a))
		}
		l = o.mirror.AtLeast(o.g.need(n, len(args)), args)
		o.lits[n] = l
	}
	return l
}

// ask reports whether the facts can all hold. If so, it sets example to the
// variables that they need to have the given value.
func (o *oracle) ask(facts []fact, example set, value ref) answer {
	const stepWork, maxSteps = 10, 20_000
	before := o.meter.Used()
	defer func() { o.g.work += 100 + stepWork*(o.meter.Used()-before) }()
	if !o.assume(facts) {
		return impossible
	}
	depth, found := o.solver.Depth(), false
	o.meter.Within(maxSteps, func() { found = o.solver.Solve() })
	switch {
	case o.solver.Depth() < depth:
		return impossible
	case !found:
		return undecided
	}
	clear(example)
	for v := range o.g.weights {
		if o.solver.Holds(varLit(v) ^ logic.Lit(value^1)) {
			example.put(v)
		}
	}
	o.g.work += int64(len(o.g.weights))
	return possible
}

// assume puts just the given facts in force, and fails if they conflict.
func (o *oracle) assume(facts []fact) bool {
	kept := 0
	for kept < min(len(facts), len(o.assumed)) && facts[kept] == o.assumed[kept] && o.depths[kept] <= o.solver.Depth() {
		kept++
	}
	for _, f := range facts[kept:] {
		o.lit(f.node)
	}
	if o.known < o.mirror.Len() {
		o.solver.Open(&o.mirror, &o.meter)
		o.known, kept = o.mirror.Len(), 0
	}
	depth := 0
	if o.assumed, o.depths = o.assumed[:kept], o.depths[:kept]; kept > 0 {
		depth = o.depths[kept-1]
	}
	o.solver.Retract(depth)
	for _, f := range facts[kept:] {
		l := o.lit(f.node) ^ logic.Lit(f.value^1)
		if o.solver.Holds(l.Not()) {
			return false
		}
		if !o.solver.Holds(l) {
			o.solver.Assume(l)
			if depth++; o.solver.Depth() < depth {
				return false
			}
		}
		o.assumed, o.depths = append(o.assumed, f), append(o.depths, depth)
	}
	return true
}

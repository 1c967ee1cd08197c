package prove

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/logic"
)

// goal is two literals to be made true together: for a and not b, half of a miter.
type goal [2]logic.Lit

// engine spends about effort steps for each edge of the goals' graph. It returns
// a solution of a goal, or else the goals that it could not refute, perhaps in a
// simpler form.
type engine func(p *Prover, goals []goal, effort int64) (solution, []goal)

// portfolio lists the engines in the order in which they take turns.
var portfolio = []engine{(*Prover).byDiagrams, (*Prover).byCubes, (*Prover).byCases, (*Prover).bySearch}

const (
	firstEffort = 8
	// maxEffort keeps an effort times a size within an int64.
	maxEffort = 1 << 28
)

// decide returns a solution of one of the goals, or nil if none has one. No engine
// suits every circuit, so they take turns, each turn longer than the last.
func (p *Prover) decide(goals ...goal) (solution, error) {
	for effort := int64(firstEffort); ; effort = min(4*effort, maxEffort) {
		for _, run := range p.engines {
			goals = slices.DeleteFunc(goals, func(g goal) bool { return p.graph.And(g[:]...) == logic.False })
			if len(goals) == 0 {
				return nil, nil
			}
			if !p.meter.Spend(1) {
				return nil, ErrBudget
			}
			var m solution
			if m, goals = run(p, goals, effort); m != nil {
				return m, nil
			}
		}
	}
}

func (p *Prover) cone(goals []goal) []int {
	var roots []logic.Lit
	for _, g := range goals {
		roots = append(roots, g[:]...)
	}
	return p.graph.Cone(roots...)
}

func (p *Prover) bySize(x, y logic.Lit) int { return cmp.Compare(p.graph.Size(x), p.graph.Size(y)) }

// turn returns the steps that an effort stands for.
func (p *Prover) turn(effort int64) int64 { return effort * int64(p.graph.Edges()+64) }

// byDiagrams settles the goals that have decision diagrams, and merges the equal
// parts of the others, which is BDD sweeping.
func (p *Prover) byDiagrams(goals []goal, effort int64) (m solution, open []goal) {
	const largeCone = 256
	cone := p.cone(goals)
	if len(cone) > largeCone {
		// The turn may end early, and must by then have seen the small parts of both circuits.
		slices.SortStableFunc(cone, func(x, y int) int { return p.bySize(logic.Of(x), logic.Of(y)) })
	}
	var d diagrams
	p.meter.Within(p.turn(effort), func() {
		d = p.draw(cone, effort, asDeclared)
		for _, g := range goals {
			switch f := p.table.And(d.of(g[0]), d.of(g[1])); f {
			case bdd.False:
			case bdd.Unknown:
				open = append(open, g)
			default:
				m = p.solution(p.table.Any(f))
				return
			}
		}
	})
	if m == nil && len(open) > 0 {
		p.merge(cone, open, d)
	}
	return m, open
}

// byCases runs the solver under the guidance of a [splitter]. Its turn is the
// longest, but ends as soon as one case proves hard.
func (p *Prover) byCases(goals []goal, effort int64) (solution, []goal) {
	return p.solveEach(goals, 8*effort, func(g goal) bool {
		p.solver.Reset(&p.graph, &p.meter, g[:]...)
		return p.solver.Depth() == 0 && p.split(g, effort)
	})
}

// bySearch runs the solver on its own.
func (p *Prover) bySearch(goals []goal, effort int64) (solution, []goal) {
	return p.solveEach(goals, effort, func(g goal) bool {
		g = p.expand(g)
		p.solver.Reset(&p.graph, &p.meter, g[:]...)
		return p.solver.Solve()
	})
}

func (p *Prover) solveEach(goals []goal, effort int64, solve func(goal) bool) (m solution, open []goal) {
	for _, g := range goals {
		found := false
		p.meter.Within(p.turn(effort), func() { found = solve(g) })
		if found {
			m = make(solution, p.variables)
			for n := range m {
				m[n] = p.solver.Holds(logic.Of(n))
			}
			return m, nil
		}
		if p.solver.Depth() >= 0 {
			open = append(open, g)
		}
	}
	return nil, open
}

// solution returns the solution in which just the given variables are set.
func (p *Prover) solution(set []int) solution {
	m := make(solution, p.variables)
	for _, n := range set {
		m[n] = true
	}
	return m
}

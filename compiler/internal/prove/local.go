package prove

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/logic"
)

// refuteLocally tries to refute the solver's assumptions with a diagram of all
// that they imply about the fields below focus. Such a diagram can have its own
// order of variables, and it can count, at which clause learning is poor.
func (p *Prover) refuteLocally(focus []logic.Lit, effort int64) bool {
	levels := p.localOrder(focus)
	outside := make([]bool, p.graph.Len())
	for n := range outside {
		outside[n] = p.graph.Need(n) == 0 && levels[n] == 0 ||
			slices.ContainsFunc(p.graph.Args(n), func(a logic.Lit) bool { return outside[a.Node()] })
	}
	facts := slices.DeleteFunc(slices.Clone(p.solver.Facts()), func(l logic.Lit) bool { return outside[l.Node()] })
	p.meter.Spend(p.graph.Len())

	all := bdd.True
	p.meter.Within(p.turn(effort), func() {
		d := p.draw(p.graph.Cone(facts...), maxEffort, func(n int) int { return levels[n] })
		for _, l := range facts {
			if f := p.table.And(all, d.of(l)); f != bdd.Unknown {
				all = f
			}
		}
	})
	return all == bdd.False
}

// localOrder numbers, from 1, the variables of the fields below focus, in order
// of first appearance there.
func (p *Prover) localOrder(focus []logic.Lit) []int {
	levels, next := make([]int, p.variables), 1
	seen := make([]bool, p.graph.Len())
	var visit func(l logic.Lit)
	visit = func(l logic.Lit) {
		n := l.Node()
		if seen[n] || n == 0 {
			return
		}
		seen[n] = true
		for _, a := range p.graph.Args(n) {
			visit(a)
		}
		if p.graph.Need(n) == 0 && levels[n] == 0 {
			after, _ := slices.BinarySearchFunc(p.fields, n+1, func(f field, n int) int { return f.flag.Node() - n })
			f := &p.fields[after-1]
			for i := range 1 + f.width {
				levels[f.flag.Node()+i] = next
				next++
			}
		}
	}
	for _, l := range focus {
		visit(l)
	}
	return levels
}

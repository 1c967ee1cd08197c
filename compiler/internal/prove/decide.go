package prove

import (
	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/logic"
)

// goal is two literals to be made true together.
type goal [2]logic.Lit

func (p *Prover) diagram(g goal) bdd.Ref {
	p.table.Reset(&p.meter)
	refs := make([]bdd.Ref, p.graph.Len())
	ref := func(l logic.Lit) bdd.Ref {
		if l.Sign() == 1 {
			return refs[l.Node()].Not()
		}
		return refs[l.Node()]
	}
	var args []bdd.Ref
	for _, n := range p.graph.Cone(g[:]...) {
		if p.graph.Need(n) == 0 {
			refs[n] = p.table.Var(n)
			continue
		}
		args = args[:0]
		for _, a := range p.graph.Args(n) {
			args = append(args, ref(a))
		}
		refs[n] = p.table.AtLeast(p.graph.Need(n), args)
	}
	return p.table.And(ref(g[0]), ref(g[1]))
}

func (p *Prover) model(set []int) model {
	m := make(model, p.variables)
	for _, n := range set {
		m[n] = true
	}
	return m
}

// decide returns a model of one of the goals, or nil if none has one.
func (p *Prover) decide(goals ...goal) (model, error) {
	for _, g := range goals {
		if p.graph.And(g[:]...) == logic.False {
			continue
		}
		switch f := p.diagram(g); f {
		case bdd.Unknown:
			return nil, ErrBudget
		case bdd.False:
		default:
			return p.model(p.table.Any(f)), nil
		}
	}
	return nil, nil
}

func (p *Prover) smallest(g goal) (model, error) {
	f := p.diagram(g)
	switch f {
	case bdd.Unknown:
		return nil, ErrBudget
	case bdd.False:
		return nil, nil
	}
	flags := make([]bool, p.variables)
	for i := range p.fields {
		flags[p.fields[i].flag.Node()] = true
	}
	return p.model(p.table.Cheapest(f, func(n int) bool { return flags[n] })), nil
}

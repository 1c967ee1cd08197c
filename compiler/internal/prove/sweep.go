package prove

import (
	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/logic"
)

// diagrams holds the function of each node of a graph, or [bdd.Unknown].
type diagrams []bdd.Ref

func (d diagrams) of(l logic.Lit) bdd.Ref {
	if l.Sign() == 1 {
		return d[l.Node()].Not()
	}
	return d[l.Node()]
}

// draw builds a diagram for each node of cone, giving up on one that takes
// more than allowance steps for each path below it. Variables are ordered by level.
func (p *Prover) draw(cone []int, allowance int64, level func(variable int) int) diagrams {
	p.table.Reset(&p.meter)
	d := make(diagrams, p.graph.Len())
	var args []bdd.Ref
	for _, n := range cone {
		need := p.graph.Need(n)
		if need == 0 {
			d[n] = p.table.Var(level(n))
			continue
		}
		args = args[:0]
		for _, a := range p.graph.Args(n) {
			args = append(args, d.of(a))
		}
		p.meter.Within(allowance*int64(p.graph.Size(logic.Of(n))), func() { d[n] = p.table.AtLeast(need, args) })
	}
	return d
}

// asDeclared is the order of variables in which a query declares them.
func asDeclared(variable int) int { return variable }

// rebuild passes each gate of cone, with its arguments already rebuilt, to
// gate, and moves the goals onto the results.
func (p *Prover) rebuild(cone []int, goals []goal, gate func(node int, args []logic.Lit) logic.Lit) {
	moved := make([]logic.Lit, p.graph.Len())
	var args []logic.Lit
	for _, n := range cone {
		args = args[:0]
		for _, a := range p.graph.Args(n) {
			args = append(args, moved[a.Node()]^a.Sign())
		}
		moved[n] = gate(n, args)
	}
	for i := range goals {
		for j, l := range goals[i] {
			goals[i][j] = moved[l.Node()] ^ l.Sign()
		}
	}
}

// merge makes one node of all those with the same diagram. The gates above
// them then often become one as well, even where they have no diagram.
func (p *Prover) merge(cone []int, goals []goal, d diagrams) {
	first := map[bdd.Ref]logic.Lit{bdd.False: logic.False}
	p.rebuild(cone, goals, func(n int, args []logic.Lit) logic.Lit {
		f, sign := d[n]&^1, logic.Lit(d[n]&1)
		if l, ok := first[f]; ok {
			return l ^ sign
		}
		l := logic.Of(n)
		if len(args) > 0 {
			l = p.graph.AtLeast(p.graph.Need(n), args)
		}
		if d[n] != bdd.Unknown {
			first[f] = l ^ sign
		}
		return l
	})
}

// expand returns g with its smaller thresholds spelt out as counters, about
// whose partial sums the solver can learn.
func (p *Prover) expand(g goal) goal {
	const maxCounter = 1 << 12
	room := 64 * maxCounter
	goals := []goal{g}
	p.rebuild(p.graph.Cone(g[:]...), goals, func(n int, args []logic.Lit) logic.Lit {
		k := p.graph.Need(n)
		if k == 0 {
			return logic.Of(n)
		}
		cells := int64(k) * int64(len(args)-k+1)
		if !p.graph.IsThreshold(n) || cells > int64(min(room, maxCounter)) {
			return p.graph.AtLeast(k, args)
		}
		room -= int(cells)
		reach := make([]logic.Lit, k+1) // reach[j]: j or more of the arguments so far hold
		reach[0] = logic.True
		for i, a := range args {
			for j := min(k, i+1); j >= max(1, k-(len(args)-1-i)); j-- {
				reach[j] = p.graph.Or(reach[j], p.graph.And(a, reach[j-1]))
			}
		}
		return reach[k]
	})
	return goals[0]
}

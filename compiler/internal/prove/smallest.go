package prove

import (
	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/logic"
)

// smallest returns the solution of g that [Prover.Smallest] describes, or nil.
func (p *Prover) smallest(g goal) (solution, error) {
	m, err := p.decide(g)
	if m == nil {
		return nil, err
	}
	// The two methods take turns, as the engines do.
	for effort := int64(256); !p.meter.Exhausted(); effort = min(8*effort, maxEffort) {
		turn := p.turn(effort)
		var shortest solution
		p.meter.Within(turn/4, func() { shortest = p.shortestPath(g) })
		if shortest != nil {
			return shortest, nil
		}
		p.meter.Within(turn, func() { m, err = p.descend(g, m) })
		if err == nil {
			return m, nil
		}
	}
	return nil, ErrBudget
}

// shortestPath reads the smallest solution off g's diagram, or returns nil if
// work runs out.
func (p *Prover) shortestPath(g goal) solution {
	d := p.draw(p.graph.Cone(g[:]...), maxEffort, asDeclared)
	f := p.table.And(d.of(g[0]), d.of(g[1]))
	if f == bdd.Unknown {
		return nil
	}
	flags := make([]bool, p.variables)
	for i := range p.fields {
		flags[p.fields[i].flag.Node()] = true
	}
	return p.solution(p.table.Cheapest(f, func(n int) bool { return flags[n] }))
}

// descent improves on a solution by asking for a better one until there is none.
type descent struct {
	*Prover
	goal goal
	best solution
	// fixed holds what has been settled about the answer.
	fixed []logic.Lit
	err   error
}

// descend returns the smallest solution, or the best so far and an error.
func (p *Prover) descend(g goal, start solution) (solution, error) {
	d := descent{Prover: p, goal: g, best: start}
	d.fewestFields()
	for next := 0; d.err == nil; next++ {
		if next = d.earliestField(next); next == len(p.fields) {
			break
		}
		d.lowestValue(&p.fields[next])
	}
	return d.best, d.err
}

// improve looks for a solution in which better holds too.
func (d *descent) improve(better logic.Lit) bool {
	if d.err != nil || better == logic.False {
		return false
	}
	var m solution
	fixed := d.graph.And(d.fixed...)
	if m, d.err = d.decide(goal{d.graph.And(d.goal[0], fixed, better), d.goal[1]}); m != nil {
		d.best = m
	}
	return m != nil
}

// absences returns, for each field from first up to end, the literal for its
// flag being clear. A set flag with a code out of range also means absent, but
// is never needed.
func (d *descent) absences(first, end int) []logic.Lit {
	var lits []logic.Lit
	for i := first; i < end; i++ {
		lits = append(lits, d.fields[i].flag.Not())
	}
	return lits
}

func (d *descent) fewestFields() {
	absences := d.absences(0, len(d.fields))
	absent := func() (n int) {
		for _, l := range absences {
			if !d.best[l.Node()] {
				n++
			}
		}
		return n
	}
	// No solution has more than most absent.
	for most := len(absences); absent() < most && d.err == nil; {
		if want := (absent() + most + 1) / 2; !d.improve(d.graph.AtLeast(want, absences)) {
			most = want - 1
		}
	}
	d.fixed = append(d.fixed, d.graph.AtLeast(absent(), absences))
}

// earliestField settles the first field from the given one that can be present.
// It returns the number of fields if there is none.
func (d *descent) earliestField(from int) int {
	for {
		next := from
		for next < len(d.fields) && !d.best[d.fields[next].flag.Node()] {
			next++
		}
		skipped := d.graph.And(d.absences(from, next)...)
		if next == len(d.fields) || !d.improve(skipped.Not()) {
			d.fixed = append(d.fixed, skipped)
			return next
		}
	}
}

func (d *descent) lowestValue(f *field) {
	d.fixed = append(d.fixed, f.flag)
	least := f.code(f.Min)
	code, _ := f.read(d.best)
	for least < code && d.err == nil {
		if middle := least + (code-1-least)/2; d.improve(f.codeBetween(&d.graph, least, middle)) {
			code, _ = f.read(d.best)
		} else {
			least = middle + 1
		}
	}
	d.fixed = append(d.fixed, f.codeBetween(&d.graph, code, code))
}

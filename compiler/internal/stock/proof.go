package stock

import (
	"context"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// proof gives each atom a meaning in a space that has every state of OpenABE's lists.
//
// A number is two fields, for the bitwise AND and the bitwise OR of its values.
// A bound holds if either field meets it. An equality holds if either is its
// constant, fails unless the constant lies between them, and is otherwise free.
// Each day that a comparison names counts as itself or as the day before, which
// is what a time zone can do to it.
type proof struct {
	builder
	prover   *prove.Prover
	meanings map[int]meaning
	ends     map[*number][2]int
	// shifts holds a field for each day, which is 1 if the day counts one lower.
	shifts map[uint64]int
}

type meaning struct {
	*circuit.Node
	// given, if not nil, holds in every state that matters.
	given *circuit.Node
}

func newProof(budget int64) *proof {
	p := &proof{meanings: map[int]meaning{}, ends: map[*number][2]int{}, shifts: map[uint64]int{}}
	p.prover = prove.New(&p.Space, budget)
	return p
}

// Equivalent is [prove.Prover.Equivalent] on OpenABE's lists. The assignment
// shows only that there is no proof: it may not be a list that can be written.
func (t *Table) Equivalent(ctx context.Context, a, b *circuit.Node) (space.Assignment, error) {
	a, b = t.meanings(a, b)
	return t.proof.prover.Equivalent(ctx, a, b)
}

// Implies is [Table.Equivalent] in one direction.
func (t *Table) Implies(ctx context.Context, a, b *circuit.Node) (space.Assignment, error) {
	a, b = t.meanings(a, b)
	return t.proof.prover.Implies(ctx, a, b)
}

func (t *Table) meanings(a, b *circuit.Node) (_, _ *circuit.Node) {
	var given []*circuit.Node
	seen := map[*circuit.Node]bool{nil: true}
	restate := func(input int) *circuit.Node {
		m, ok := t.proof.meanings[input]
		if !ok {
			m = t.proof.meaning(t.atoms[input], t.oneValue)
			t.proof.meanings[input] = m
		}
		if !seen[m.given] {
			seen[m.given], given = true, append(given, m.given)
		}
		return m.Node
	}
	a, b = a.Substitute(restate), b.Substitute(restate)
	all := circuit.And(given...)
	return circuit.And(a, all), circuit.And(b, all)
}

func (p *proof) meaning(a atom, oneValue bool) meaning {
	if a.number == nil || !oneValue && a.wraps() {
		return meaning{Node: p.tag(1)}
	}
	ends, ok := p.ends[a.number]
	if !ok {
		ends = [2]int{p.field(a.number.last), p.field(a.number.last)}
		p.ends[a.number] = ends
	}
	if oneValue {
		return meaning{Node: p.leaf(ends[0], a.Range, 1)}
	}
	either := func(lo, hi uint64) *circuit.Node { return circuit.Or(p.in(ends[0], lo, hi), p.in(ends[1], lo, hi)) }
	holds := func(r interval.Range) *circuit.Node {
		if a.isUpper() || a.isLower() {
			return either(r.Lo, r.Hi)
		}
		return circuit.Or(either(r.Lo, r.Hi), circuit.And(p.tag(1), either(0, r.Hi), either(r.Lo, a.number.last)))
	}
	if !a.number.isDate {
		return meaning{Node: holds(a.Range)}
	}
	shift, ok := p.shifts[a.shiftDay()]
	if !ok {
		shift = p.field(1)
		p.shifts[a.shiftDay()] = shift
	}
	return meaning{
		circuit.Or(circuit.And(p.in(shift, 0, 0), holds(a.Range)), circuit.And(p.in(shift, 1, 1), holds(a.shifted()))),
		p.in(shift, 0, 1),
	}
}

// shifted returns the range of a comparison on a date that counts one lower.
func (a atom) shifted() interval.Range {
	r := a.Range
	if !a.isUpper() {
		r.Lo--
	}
	if a.Hi < a.number.last {
		r.Hi--
	}
	return r
}

// shiftDay returns the day whose shift a follows. The two days that together
// ask only for a date to be there share one: no zone crosses UTC between them.
func (a atom) shiftDay() uint64 {
	if a.day == roundestDay-1 {
		return roundestDay
	}
	return a.day
}

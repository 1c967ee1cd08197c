package stock

import (
	"context"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
)

// Merge returns n with the comparisons on one number that meet in a gate
// restated together, wherever that is cheaper and means the same.
func (t *Table) Merge(ctx context.Context, n *circuit.Node) *circuit.Node {
	m := merger{Table: t, ctx: ctx, subjects: map[*circuit.Node]subject{}}
	return circuit.Fold(n, m.gate)
}

type merger struct {
	*Table
	ctx      context.Context
	subjects map[*circuit.Node]subject
}

// subject is the one number that a circuit examines, if there is just one, and
// the single values for which the circuit holds.
type subject struct {
	*number
	values interval.Set
}

func (m *merger) subject(n *circuit.Node) subject {
	s, known := m.subjects[n]
	switch {
	case known:
	case n.Kind() == circuit.KindLeaf:
		a := m.atoms[n.Input()]
		s = subject{a.number, interval.Set{a.Range}}
	case len(n.Args()) > 0:
		s.number = m.subject(n.Args()[0]).number
		var sets []interval.Set
		for _, arg := range n.Args() {
			if s.number == nil || m.subject(arg).number != s.number {
				s.number = nil
				break
			}
			sets = append(sets, m.subject(arg).values)
		}
		s.values = interval.AtLeast(n.Need(), sets...)
	}
	m.subjects[n] = s
	return s
}

func (m *merger) gate(n *circuit.Node, args []*circuit.Node) *circuit.Node {
	if len(args) == 0 {
		return n
	}
	// Rebuilding first flattens what merging the arguments has unwrapped.
	n = circuit.AtLeast(n.Need(), args...)
	if m.subject(n).number != nil {
		return m.cheapest(n)
	}
	join := circuit.Or
	if n.Kind() == circuit.KindAnd {
		join = circuit.And
	} else if n.Kind() != circuit.KindOr {
		return n // a threshold's arguments count one by one
	}
	groups := map[*number][]*circuit.Node{}
	for _, arg := range n.Args() {
		if x := m.subject(arg).number; x != nil {
			groups[x] = append(groups[x], arg)
		}
	}
	var merged []*circuit.Node
	replaced := map[*number]bool{}
	for _, arg := range n.Args() {
		x := m.subject(arg).number
		if len(groups[x]) > 1 {
			group := join(groups[x]...)
			if better := m.cheapest(group); better != group {
				merged, replaced[x] = append(merged, better), true
			}
			delete(groups, x)
		}
		if !replaced[x] {
			merged = append(merged, arg)
		}
	}
	return join(merged...)
}

// cheapest returns n, which examines one number, or else something cheaper.
func (m *merger) cheapest(n *circuit.Node) *circuit.Node {
	s := m.subject(n)
	var ranges, rays []*circuit.Node
	for _, r := range s.values {
		if s.isDate && r.Lo == 1 {
			return n // OpenABE mishandles a range that starts on the second day
		}
		ranges = append(ranges, m.within(s.number, r))
		if r.Lo == 0 || r.Hi == s.last {
			rays = append(rays, ranges[len(ranges)-1])
		}
	}
	plain, cost := circuit.Or(ranges...), m.Cost(n)
	if m.Cost(plain) >= cost {
		return n // what saves nothing on single values saves nothing on several
	}
	p := polisher{m.Table, m.ctx, n}
	if m.oneValue || p.accept(plain) {
		return plain
	}
	// A bound that holds only where n does can be added, and may cover much of n.
	p.accept(circuit.Or(append(rays, n)...))
	if better := m.Polish(m.ctx, p.best); m.Cost(better) < cost {
		return better
	}
	return n
}

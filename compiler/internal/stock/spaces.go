package stock

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
)

// builder makes a space whose fields start at 0.
type builder struct {
	space.Space
	leaves map[space.Leaf]*circuit.Node
}

func (s *builder) field(last uint64) int {
	s.Fields = append(s.Fields, space.Field{Max: last})
	return len(s.Fields) - 1
}

func (s *builder) leaf(field int, r interval.Range, weight int) *circuit.Node {
	leaf := space.Leaf{Field: field, Lo: r.Lo, Hi: r.Hi, Weight: weight}
	if s.leaves[leaf] == nil {
		if s.leaves == nil {
			s.leaves = map[space.Leaf]*circuit.Node{}
		}
		s.leaves[leaf] = circuit.Leaf(len(s.Leaves))
		s.Leaves = append(s.Leaves, leaf)
	}
	return s.leaves[leaf]
}

func (s *builder) in(field int, lo, hi uint64) *circuit.Node {
	return s.leaf(field, interval.Range{Lo: lo, Hi: hi}, 1)
}

// tag returns a new input that is unrelated to all others.
func (s *builder) tag(weight int) *circuit.Node { return s.leaf(s.field(0), interval.Range{}, weight) }

// ForSearch restates n in a space that the optimiser can work in, and returns a
// function that leads back. With oneValue, each number is one field. Otherwise the
// space has every state that a list can be in, and more: lower bounds test one
// field, upper bounds another, and each equality its own. [Table.Polish] finds
// most of what that hides.
func (t *Table) ForSearch(n *circuit.Node, oneValue bool) (*circuit.Node, *space.Space, func(*circuit.Node) *circuit.Node) {
	type direction struct {
		*number
		upper bool
	}
	var s builder
	fields := map[direction]int{}
	inputs := used(n)
	moved := map[int]*circuit.Node{}
	for i, input := range inputs {
		if a := t.atoms[input]; a.number != nil && (oneValue || !a.wraps() && (a.isUpper() || a.isLower())) {
			key := direction{a.number, a.isUpper() && !oneValue}
			if _, ok := fields[key]; !ok {
				fields[key] = s.field(a.number.last)
			}
			moved[input] = s.leaf(fields[key], a.Range, a.cost())
		}
		// Two dates can have one range, and yet neither implies the other.
		if len(s.Leaves) == i {
			moved[input] = s.tag(t.atoms[input].cost())
		}
	}
	back := func(n *circuit.Node) *circuit.Node {
		return n.Substitute(func(i int) *circuit.Node { return circuit.Leaf(inputs[i]) })
	}
	return n.Substitute(func(input int) *circuit.Node { return moved[input] }), &s.Space, back
}

// wraps reports whether a names 1970-01-01, which east of UTC counts as a day
// after all others.
func (a atom) wraps() bool { return a.number.isDate && a.day == 0 }

package model

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// ForLabels is [New] for lists that nothing checks against the schema, so that an
// enum may hold a value that it does not declare. Its field has one more value,
// which stands for all of those. That is unequal to every constant, and satisfies
// no other comparison. [Model.Attrs] cannot spell it.
func ForLabels() *Model {
	m := New()
	m.open = true
	return m
}

// IsOpen reports whether m is from [ForLabels].
func (m *Model) IsOpen() bool { return m.open }

// HasOther returns "the string attr is present, and is not text".
func (m *Model) HasOther(attr *lang.Attribute, text string) *circuit.Node {
	return m.outside(m.Has(attr, text))
}

// outside returns the leaf for the values that the leaf n does not hold for.
func (m *Model) outside(n *circuit.Node) *circuit.Node {
	leaf := m.Space.Leaves[n.Input()]
	leaf.Test = space.Outside
	return m.leaf(leaf)
}

// InRanges returns n with no test but [space.InRange].
func (m *Model) InRanges(n *circuit.Node) *circuit.Node {
	return n.Substitute(func(input int) *circuit.Node {
		leaf := m.Space.Leaves[input]
		if leaf.Test != space.Outside {
			return m.leaf(leaf)
		}
		var sides []*circuit.Node
		if bounds := m.Space.Fields[leaf.Field]; bounds.Min < leaf.Lo {
			sides = append(sides, m.Range(leaf.Field, bounds.Min, leaf.Lo-1))
		}
		return circuit.Or(append(sides, m.Range(leaf.Field, leaf.Hi+1, m.Space.Fields[leaf.Field].Max))...)
	})
}

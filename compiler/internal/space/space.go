// Package space describes a circuit's inputs: what each one tests, what it
// costs, and so which combinations of them can occur.
//
// It is data only, so that the optimiser and the prover can both read it and
// still share no logic.
package space

import (
	"math"

	"github.com/abec/abec/compiler/circuit"
)

// Space is the set of assignments that can occur. Each field is, independently
// of the others, either missing or holds one value in its range. Every other
// combination of leaves is a don't-care.
type Space struct {
	Fields []Field
	// Leaves is indexed by circuit input. It may hold leaves that a given
	// circuit does not use.
	Leaves []Leaf
}

// Field is one attribute of the source, with values Min..Max inclusive. A tag
// is a field with the single value 0.
type Field struct{ Min, Max uint64 }

// Test says how a [Leaf] examines its field's value.
type Test uint8

// The tests. All of them fail on a missing field.
const (
	InRange Test = iota // Lo <= value <= Hi
	BitZero             // bit Bit of the value is 0
	BitOne              // bit Bit of the value is 1
	Outside             // value < Lo or Hi < value
)

// OfBit reports whether t examines one bit, and not a range.
func (t Test) OfBit() bool { return t == BitZero || t == BitOne }

// Leaf is one circuit input. Tags, enum values, prefixes and whole comparisons
// are all InRange tests.
type Leaf struct {
	Field  int
	Test   Test
	Bit    int
	Lo, Hi uint64
	// Weight is the number of shares that one use of the leaf costs, at least 1.
	Weight int
}

// Value is the state of one field.
type Value struct {
	Present bool
	N       uint64
}

// Assignment holds a value for each field of a [Space].
type Assignment []Value

// Tags returns the space of n independent inputs of weight 1.
func Tags(n int) *Space {
	s := &Space{Fields: make([]Field, n), Leaves: make([]Leaf, n)}
	for i := range s.Leaves {
		s.Leaves[i] = Leaf{Field: i, Weight: 1}
	}
	return s
}

// Holds reports whether the leaf is true when its field is v.
func (l Leaf) Holds(v Value) bool {
	switch {
	case !v.Present:
		return false
	case !l.Test.OfBit():
		return (l.Lo <= v.N && v.N <= l.Hi) == (l.Test == InRange)
	}
	return (v.N>>l.Bit&1 == 1) == (l.Test == BitOne)
}

// Eval returns the value of n under a.
func (s *Space) Eval(n *circuit.Node, a Assignment) bool {
	return n.Eval(func(input int) bool {
		leaf := s.Leaves[input]
		return leaf.Holds(a[leaf.Field])
	})
}

// Cost returns the weight of all paths from a leaf to n. It saturates at
// [math.MaxInt].
func (s *Space) Cost(n *circuit.Node) int {
	return circuit.Fold(n, func(n *circuit.Node, args []int) int {
		if n.Kind() == circuit.KindLeaf {
			return s.Leaves[n.Input()].Weight
		}
		sum := 0
		for _, c := range args {
			sum += min(c, math.MaxInt-sum)
		}
		return sum
	})
}

// Package circuit is abec's intermediate representation: monotone circuits of
// AND, OR and threshold gates over numbered inputs.
//
// Nodes are immutable and may be shared. An ABE key spends one secret share on
// every path from an input to the output, so a shared node costs once for each
// use; see [Node.Leaves].
package circuit

import "math"

// Kind says what a [Node] computes.
type Kind uint8

// The kinds of node. Constants only ever stand alone: the constructors fold
// them out of gates.
const (
	KindFalse Kind = iota
	KindTrue
	KindLeaf
	KindAnd
	KindOr
	KindThreshold
)

// Node is a circuit, or a part of one.
type Node struct {
	kind   Kind
	n      int // a leaf's input, or how many of a gate's arguments must hold
	leaves int
	args   []*Node
}

var (
	falseNode = &Node{kind: KindFalse}
	trueNode  = &Node{kind: KindTrue}
)

// Const returns the circuit that always has the given value.
func Const(value bool) *Node {
	if value {
		return trueNode
	}
	return falseNode
}

// Leaf returns the circuit that is true when the given input is.
func Leaf(input int) *Node { return &Node{kind: KindLeaf, n: input, leaves: 1} }

// And returns the circuit that is true when all of args are.
func And(args ...*Node) *Node { return AtLeast(len(args), args...) }

// Or returns the circuit that is true when any of args is.
func Or(args ...*Node) *Node { return AtLeast(1, args...) }

// AtLeast returns the circuit that is true when k or more of args are.
//
// It folds constants, unwraps a lone argument, turns "1 of" and "n of n" into
// OR and AND, and flattens an AND in an AND and an OR in an OR. It keeps
// repeated arguments and their order.
func AtLeast(k int, args ...*Node) *Node {
	var last *Node
	live := 0
	for _, a := range args {
		switch a.kind {
		case KindTrue:
			k--
		case KindFalse:
		case KindLeaf, KindAnd, KindOr, KindThreshold:
			live++
			last = a
		default:
			panic("unknown kind of node")
		}
	}
	switch {
	case k <= 0:
		return trueNode
	case k > live:
		return falseNode
	case live == 1:
		return last
	}

	gate := &Node{kind: KindThreshold, n: k, args: make([]*Node, 0, live)}
	switch k {
	case 1:
		gate.kind = KindOr
	case live:
		gate.kind = KindAnd
	}
	for _, a := range args {
		switch {
		case a.kind == KindTrue || a.kind == KindFalse:
		case a.kind == gate.kind && a.kind != KindThreshold && len(a.args) <= maxFlatten:
			gate.args = append(gate.args, a.args...)
		default:
			gate.args = append(gate.args, a)
		}
		gate.leaves += min(a.leaves, math.MaxInt-gate.leaves)
	}
	if gate.kind == KindAnd {
		gate.n = len(gate.args)
	}
	return gate
}

// maxFlatten keeps a very wide gate nested. Without it, a chain of gates that
// each use the one before twice would double in memory at every step.
const maxFlatten = 1 << 12

// Kind returns what n computes.
func (n *Node) Kind() Kind { return n.kind }

// Input returns the input that a leaf reads, and -1 for any other node.
func (n *Node) Input() int {
	if n.kind != KindLeaf {
		return -1
	}
	return n.n
}

// Need returns how many of a gate's arguments must be true: all for AND, one
// for OR. It is 0 for any other node.
func (n *Node) Need() int {
	if n.kind == KindLeaf {
		return 0
	}
	return n.n
}

// Args returns a gate's arguments. The caller must not change the slice.
func (n *Node) Args() []*Node { return n.args }

// Leaves returns the number of paths from an input to n, which is the number
// of shares that n costs. It saturates at [math.MaxInt].
func (n *Node) Leaves() int { return n.leaves }

// Eval returns n's value when input i has the value holds(i). Its time grows
// with [Node.Leaves].
func (n *Node) Eval(holds func(input int) bool) bool {
	switch n.kind {
	case KindFalse, KindTrue:
		return n.kind == KindTrue
	case KindLeaf:
		return holds(n.n)
	case KindAnd, KindOr, KindThreshold:
	default:
		panic("unknown kind of node")
	}
	need, spare := n.n, len(n.args)-n.n
	for _, a := range n.args {
		if a.Eval(holds) {
			need--
		} else {
			spare--
		}
		if need == 0 || spare < 0 {
			break
		}
	}
	return need == 0
}

// Fold computes a value for n from the bottom up, calling visit once for each
// distinct node with the values of its arguments.
func Fold[T any](n *Node, visit func(n *Node, args []T) T) T {
	done := map[*Node]T{}
	var walk func(*Node) T
	walk = func(n *Node) T {
		if v, ok := done[n]; ok {
			return v
		}
		args := make([]T, len(n.args))
		for i, a := range n.args {
			args[i] = walk(a)
		}
		v := visit(n, args)
		done[n] = v
		return v
	}
	return walk(n)
}

// Substitute returns n with every leaf replaced by with(its input).
func (n *Node) Substitute(with func(input int) *Node) *Node {
	return Fold(n, func(n *Node, args []*Node) *Node {
		switch n.kind {
		case KindFalse, KindTrue:
			return n
		case KindLeaf:
			return with(n.n)
		case KindAnd, KindOr, KindThreshold:
			return AtLeast(n.n, args...)
		}
		panic("unknown kind of node")
	})
}

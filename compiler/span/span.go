// Package span describes secret sharing that no formula can match: trees that
// have, besides AND, OR and thresholds, a [Gate] with a matrix of its own.
//
// A span program has one row for each share, and allows a set of attributes
// exactly when their rows span the target vector (1, 0, …). docs/gates.md
// specifies the gates and their matrices.
package span

import (
	"errors"
	"math/big"
	"strings"

	"github.com/abec/abec/compiler/circuit"
)

// Node is a leaf, which has no Args; a [Gate] over Args; or "Need of Args".
//
// It is not a [circuit.Node], so that code which walks a circuit never meets a
// kind of node that it does not know. Nodes may be shared, and must not be changed.
type Node struct {
	Input int // of a leaf
	Need  int // if Gate is nil, from 1 to len(Args)
	Gate  *Gate
	Args  []*Node
}

// FromCircuit returns the tree of a circuit that is not a constant.
func FromCircuit(c *circuit.Node) *Node {
	return circuit.Fold(c, func(n *circuit.Node, args []*Node) *Node {
		return &Node{Input: max(n.Input(), 0), Need: n.Need(), Args: args}
	})
}

// Fold computes a value for n from the bottom up, calling visit for each use of
// a node with the values of its arguments.
func Fold[T any](n *Node, visit func(n *Node, args []T) T) T {
	args := make([]T, len(n.Args))
	for i, a := range n.Args {
		args[i] = Fold(a, visit)
	}
	return visit(n, args)
}

// Circuit returns what n means, with each gate as its [Gate.Formula].
func (n *Node) Circuit() *circuit.Node {
	return Fold(n, func(n *Node, args []*circuit.Node) *circuit.Node {
		switch {
		case len(args) == 0:
			return circuit.Leaf(n.Input)
		case n.Gate != nil:
			return n.Gate.Formula(args)
		}
		return circuit.AtLeast(n.Need, args...)
	})
}

// Rows returns the number of n's leaves, each of which takes one share.
func (n *Node) Rows() int {
	rows := 0
	for _, a := range n.Args {
		rows += a.Rows()
	}
	return max(rows, 1)
}

// DefaultModulus returns the order of the BLS12-381 groups, which native keys use.
func DefaultModulus() *big.Int {
	r, _ := new(big.Int).SetString("73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001", 16)
	return r
}

// ParseModulus reads a number in decimal, or in hexadecimal after "0x". A compile
// checks that it is a prime.
func ParseModulus(text string) (*big.Int, error) {
	base := 10
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		text, base = digits, 16
	}
	p, ok := new(big.Int).SetString(text, base)
	if !ok {
		return nil, errors.New("is not a whole number in decimal, or in hexadecimal after 0x")
	}
	return p, nil
}

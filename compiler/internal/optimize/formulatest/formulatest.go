// Package formulatest makes and prints circuits for the optimiser's tests.
package formulatest

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/abec/abec/compiler/circuit"
)

// Random returns a tree with the given number of leaves.
func Random(r *rand.Rand, inputs, leaves int, thresholds bool) *circuit.Node {
	if leaves == 1 {
		return circuit.Leaf(r.IntN(inputs))
	}
	args := make([]*circuit.Node, 2+r.IntN(min(leaves-1, 3)))
	for i := range args {
		size := leaves
		if rest := len(args) - 1 - i; rest > 0 {
			size = 1 + r.IntN(leaves-rest)
		}
		args[i], leaves = Random(r, inputs, size, thresholds), leaves-size
	}
	if thresholds {
		return circuit.AtLeast(1+r.IntN(len(args)), args...)
	}
	return circuit.AtLeast([]int{1, len(args)}[r.IntN(2)], args...)
}

// Format writes a circuit as x0*x1+x2, and a threshold gate as 2(x0,x1,x2).
func Format(n *circuit.Node) string {
	return circuit.Fold(n, func(n *circuit.Node, args []string) string {
		switch n.Kind() {
		case circuit.KindLeaf:
			return "x" + strconv.Itoa(n.Input())
		case circuit.KindAnd:
			return strings.Join(args, "*")
		case circuit.KindOr:
			return "(" + strings.Join(args, "+") + ")"
		case circuit.KindThreshold:
			return strconv.Itoa(n.Need()) + "(" + strings.Join(args, ",") + ")"
		case circuit.KindFalse, circuit.KindTrue:
			return strconv.FormatBool(n.Kind() == circuit.KindTrue)
		default:
			panic("unknown kind of node")
		}
	})
}

// Equal reports whether two circuits agree on every assignment of the inputs.
func Equal(a, b *circuit.Node, inputs int) bool {
	for set := range 1 << inputs {
		holds := func(input int) bool { return set>>input&1 == 1 }
		if a.Eval(holds) != b.Eval(holds) {
			return false
		}
	}
	return true
}

package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// crown restates the top of a formula that is too large for a window, over at
// most room subformulas, taken as independent. That misses what lies inside
// them, but sees each repeat of one, and those cost the most. They form what the
// field calls a cut. It returns a draft with no formula if nothing is repeated.
func crown(e *expr.Expr, room int) draft {
	atoms := []*expr.Expr{e}
	isAtom := map[*expr.Expr]bool{e: true}
	uses := map[*expr.Expr]int{e: 1}
	leaves := 1
	for {
		// Opening the largest first reaches every copy of a subformula before it
		// is itself opened.
		largest := slices.MaxFunc(atoms, func(a, b *expr.Expr) int { return a.Leaves - b.Leaves })
		leaves += uses[largest] * (len(largest.Args) - 1)
		if !largest.IsGate() || len(atoms)+len(largest.Args) > room+1 || leaves > maxWindowLeaves {
			break
		}
		atoms, isAtom[largest] = slices.DeleteFunc(atoms, func(a *expr.Expr) bool { return a == largest }), false
		for _, a := range largest.Args {
			if uses[a] += uses[largest]; !isAtom[a] {
				atoms, isAtom[a] = append(atoms, a), true
			}
		}
	}
	if !slices.ContainsFunc(atoms, func(a *expr.Expr) bool { return uses[a] > 1 }) {
		return draft{}
	}
	var restate func(*expr.Expr) *circuit.Node
	restate = func(n *expr.Expr) *circuit.Node {
		if isAtom[n] {
			return circuit.Leaf(slices.Index(atoms, n))
		}
		args := make([]*circuit.Node, len(n.Args))
		for i, a := range n.Args {
			args[i] = restate(a)
		}
		return circuit.AtLeast(n.Need, args...)
	}
	return draft{formula: restate(e), atoms: atoms}
}

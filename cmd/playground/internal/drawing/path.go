package drawing

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/span"
)

// Light says how a box fares under an attribute list.
type Light string

// The lights.
const (
	Dark  Light = ""      // the list does not satisfy it, or there is no list
	Holds Light = "holds" // satisfied, but not needed
	Used  Light = "used"  // on the satisfied path
)

// outcome is how one list satisfies a node.
type outcome struct {
	// leaves is the number on the node's satisfied path, or 0 if it has none.
	leaves int
	// chosen marks the arguments on that path.
	chosen []bool
}

// solver finds satisfied paths. It visits a shared node once.
type solver struct {
	has   func(input int) bool
	known map[*span.Node]outcome
}

func (s *solver) solve(n *span.Node) outcome {
	if s.has == nil {
		return outcome{}
	}
	out, ok := s.known[n]
	if !ok {
		out = s.choose(n)
		s.known[n] = out
	}
	return out
}

// choose takes the cheapest arguments that satisfy n.
func (s *solver) choose(n *span.Node) outcome {
	if len(n.Args) == 0 {
		if s.has(n.Input) {
			return outcome{leaves: 1}
		}
		return outcome{}
	}
	chosen, leaves := make([]bool, len(n.Args)), make([]int, len(n.Args))
	var held []int
	for i, arg := range n.Args {
		if leaves[i] = s.solve(arg).leaves; leaves[i] > 0 {
			chosen[i], held = true, append(held, i)
		}
	}
	count := len(held)
	enough := func() bool { return count >= n.Need }
	if n.Gate != nil {
		inputs := make([]*circuit.Node, len(n.Args))
		for i := range inputs {
			inputs[i] = circuit.Leaf(i)
		}
		formula := n.Gate.Formula(inputs)
		enough = func() bool { return formula.Eval(func(i int) bool { return chosen[i] }) }
	}
	if !enough() {
		return outcome{}
	}
	slices.SortStableFunc(held, func(a, b int) int { return cmp.Compare(leaves[a], leaves[b]) })
	out := outcome{chosen: chosen}
	for _, i := range slices.Backward(held) {
		if chosen[i], count = false, count-1; !enough() {
			chosen[i], count = true, count+1
			out.leaves += leaves[i]
		}
	}
	return out
}

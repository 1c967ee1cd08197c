package lower

import "github.com/abec/abec/compiler/circuit"

// MaxExpansion bounds the leaves of one threshold once it is expanded.
const MaxExpansion = 1 << 16

// ExpandThresholds returns n with AND and OR gates only, or [ErrTooLarge].
func ExpandThresholds(n *circuit.Node) (*circuit.Node, error) {
	tooLarge, built := false, 0
	out := circuit.Fold(n, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
		switch {
		case len(args) == 0 || tooLarge:
			return n
		case n.Kind() != circuit.KindThreshold:
			return circuit.AtLeast(n.Need(), args...)
		}
		e := expansion{args: args, done: map[[3]int]*circuit.Node{}}
		expanded := e.atLeast(n.Need(), 0, len(args))
		built += len(e.done)
		tooLarge = e.tooLarge || built > MaxLeaves
		return expanded
	})
	if tooLarge || out.Leaves() > MaxLeaves {
		return nil, ErrTooLarge
	}
	return out, nil
}

// expansion rewrites one threshold by halving its arguments: k of the whole is
// j of the left half and k-j of the right, for some j. That is far smaller than
// listing every choice of k.
type expansion struct {
	args     []*circuit.Node
	done     map[[3]int]*circuit.Node
	tooLarge bool
}

// atLeast returns "k of args[from:to]".
func (e *expansion) atLeast(k, from, to int) *circuit.Node {
	if k <= 1 || k >= to-from {
		return circuit.AtLeast(k, e.args[from:to]...)
	}
	key := [3]int{k, from, to}
	if n, ok := e.done[key]; ok {
		return n
	}
	middle := (from + to) / 2
	var ways []*circuit.Node
	leaves := 0
	for j := max(0, k-(to-middle)); j <= min(k, middle-from) && !e.tooLarge; j++ {
		way := circuit.And(e.atLeast(j, from, middle), e.atLeast(k-j, middle, to))
		ways = append(ways, way)
		leaves += way.Leaves()
		e.tooLarge = e.tooLarge || leaves > MaxExpansion
	}
	e.done[key] = circuit.Or(ways...)
	return e.done[key]
}

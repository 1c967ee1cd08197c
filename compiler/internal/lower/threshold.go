package lower

import "github.com/abec/abec/compiler/circuit"

// MaxExpansion bounds the uses of its arguments that one threshold expands to.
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
		e := expansion{args: args, done: map[[3]int]expanded{}}
		out := e.atLeast(n.Need(), 0, len(args))
		built += len(e.done)
		tooLarge = e.tooLarge || built > MaxLeaves
		return out.Node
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
	done     map[[3]int]expanded
	tooLarge bool
}

// expanded is a circuit, and how often it reads the threshold's arguments.
type expanded struct {
	*circuit.Node
	uses int
}

// atLeast returns "k of args[from:to]".
func (e *expansion) atLeast(k, from, to int) expanded {
	if k <= 1 || k >= to-from {
		return expanded{circuit.AtLeast(k, e.args[from:to]...), min(k, 1) * (to - from)}
	}
	key := [3]int{k, from, to}
	if n, ok := e.done[key]; ok {
		return n
	}
	middle := (from + to) / 2
	var ways []*circuit.Node
	uses := 0
	for j := max(0, k-(to-middle)); j <= min(k, middle-from) && !e.tooLarge; j++ {
		left, right := e.atLeast(j, from, middle), e.atLeast(k-j, middle, to)
		ways = append(ways, circuit.And(left.Node, right.Node))
		uses += left.uses + right.uses
		e.tooLarge = e.tooLarge || uses > MaxExpansion
	}
	e.done[key] = expanded{circuit.Or(ways...), uses}
	return e.done[key]
}

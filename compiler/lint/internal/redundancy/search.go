package redundancy

import "github.com/abec/abec/compiler/internal/space"

// objective asks for an attribute list under which node has the given value and
// each edge of path decides its gate. The path leads from node to a root.
type objective struct {
	node  *node
	value bool
	path  []*edge
}

// decides reports whether e's gate follows e under the current list.
func (e *edge) decides() bool { return e.gate.trueArgs(e) == e.gate.need-1 }

// met reports whether the current list is a witness for q.
func (q objective) met() bool {
	if q.node.value() != q.value {
		return false
	}
	for _, e := range q.path {
		if !e.decides() {
			return false
		}
	}
	return true
}

// The local search gives up early: its failures only cost a call of the prover.
const (
	searchAttempts = 4
	repairRounds   = 4
	maxFailures    = maxNarrow // arguments that one gate may fail to change
	maxPinned      = 32        // leaves of one field that one attempt relies on
	smallNeighbour = 4         // size up to which a neighbour is held in advance
)

// search tries to meet q by changing few fields of the current list.
//
// One attempt never undoes a leaf that it has set or relied on. The first
// prefers small arguments, and later ones choose at random.
func (g *graph) search(q objective) bool {
	if q.met() {
		return true
	}
	for i := 0; i < searchAttempts && !g.budget.spent(); i++ {
		g.attempt++
		g.shuffle = i > 0
		for range repairRounds {
			if !g.repair(q) {
				break
			}
			if q.met() {
				return true
			}
		}
	}
	return false
}

// repair mends each part of q in turn, which may break an earlier one.
func (g *graph) repair(q objective) bool {
	if !g.force(q.node, q.value) {
		return false
	}
	for i, e := range q.path {
		n := e.gate
		if !g.steer(n, e, n.need-1, n.need-1) {
			return false
		}
		if i < smallNeighbour && !n.wide {
			for _, other := range n.args {
				if other != e && other.arg.size <= smallNeighbour {
					g.hold(other.arg)
				}
			}
		}
	}
	return true
}

// force gives n a value, and holds it there.
func (g *graph) force(n *node, value bool) bool {
	if n.value() != value {
		g.budget.steps -= gateSteps
		var ok bool
		switch {
		case n.failed == g.attempt:
		case n.field != nil:
			ok = g.move(n)
		case value:
			ok = g.steer(n, nil, n.need, len(n.args))
		default:
			ok = g.steer(n, nil, 0, n.need-1)
		}
		if !ok {
			n.failed = g.attempt
			return false
		}
	}
	g.hold(n)
	return true
}

// steer brings the number of true arguments of n, skip aside, within lo..hi.
func (g *graph) steer(n *node, skip *edge, lo, hi int) bool {
	for failures := 0; failures < maxFailures; {
		count := n.trueArgs(skip)
		if lo <= count && count <= hi {
			return true
		}
		value := count < lo
		e := g.pick(n, skip, !value)
		if e == nil {
			break
		}
		if !g.force(e.arg, value) {
			failures++
		}
	}
	return false
}

// pick returns an argument of n that has the given value and may yet change.
func (g *graph) pick(n *node, skip *edge, value bool) *edge {
	args := n.argsWith(value)
	start := 0
	if len(args) > 0 && (g.shuffle || n.wide) {
		start = g.random.IntN(len(args))
	}
	for i := range min(len(args), 2*maxNarrow) {
		e := args[(start+i)%len(args)]
		if e != skip && e.arg.value() == value && e.arg.failed != g.attempt {
			return e
		}
	}
	return nil
}

// hold pins enough leaves to keep n's value for the rest of the attempt. It
// leaves wide gates unprotected, since they would cost their width each time.
func (g *graph) hold(n *node) {
	if n.held == g.attempt || n.wide {
		return
	}
	n.held = g.attempt
	if f := n.field; f != nil {
		if len(g.pinned(f)) < maxPinned {
			f.pinned = append(f.pinned, n)
		}
		return
	}
	// Arguments that are held already cost no further freedom.
	missing := n.quorum(n.value())
	for _, e := range n.args {
		if e.arg.value() == n.value() && e.arg.held == g.attempt {
			missing--
		}
	}
	for ; missing > 0; missing-- {
		g.holdAnother(n)
	}
}

func (g *graph) holdAnother(n *node) {
	start := 0
	if g.shuffle {
		start = g.random.IntN(len(n.args))
	}
	for i := range n.args {
		if arg := n.args[(start+i)%len(n.args)].arg; arg.value() == n.value() && arg.held != g.attempt {
			g.hold(arg)
			return
		}
	}
}

func (g *graph) pinned(f *field) []*node {
	if f.attempt != g.attempt {
		f.attempt, f.pinned = g.attempt, f.pinned[:0]
	}
	return f.pinned
}

// move flips a leaf by giving its field a value that flips no pinned leaf. If
// there is such a value, one lies at or next to the end of one of their ranges.
func (g *graph) move(leaf *node) bool {
	f := leaf.field
	pinned := g.pinned(f)
	if len(pinned) == maxPinned {
		return false
	}
	try := func(v space.Value) bool {
		if v.Present && (v.N < f.Min || v.N > f.Max) || leaf.leaf.Holds(v) == leaf.value() {
			return false
		}
		for _, p := range pinned {
			if p.leaf.Holds(v) != p.value() {
				return false
			}
		}
		f.set(v)
		return true
	}
	tryEnds := func(l space.Leaf) bool {
		for _, n := range [...]uint64{l.Lo, l.Hi, l.Lo - 1, l.Hi + 1} {
			if try(space.Value{Present: true, N: n}) {
				return true
			}
		}
		return false
	}
	if try(space.Value{}) || tryEnds(leaf.leaf) {
		return true
	}
	for _, p := range pinned {
		if tryEnds(p.leaf) {
			return true
		}
	}
	return false
}

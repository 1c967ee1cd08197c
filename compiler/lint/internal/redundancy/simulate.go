package redundancy

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/internal/space"
)

// gateSteps is about what updating a gate costs, beside visiting a leaf.
const gateSteps = 32

// field is a tag or an attribute, with its value in the current list.
type field struct {
	space.Field
	budget *budget
	value  space.Value
	// leaves is a search tree once indexed: it is sorted by Lo, the middle of
	// each range of it is that range's root, and reach is the greatest Hi there.
	leaves []*node
	reach  []uint64
	// pinned holds the leaves that the given attempt relies on.
	pinned  []*node
	attempt int
}

func (f *field) addLeaf(leaf space.Leaf) *node {
	n := &node{leaf: leaf, field: f, size: 1, last: leaf.Holds(f.value)}
	f.leaves = append(f.leaves, n)
	return n
}

// set gives f a value and updates every node that depends on it. All falls
// come before all rises, so that no gate changes more than twice.
func (f *field) set(v space.Value) {
	old := f.value
	if v == old {
		return
	}
	f.value = v
	if len(f.reach) != len(f.leaves) {
		slices.SortFunc(f.leaves, func(a, b *node) int { return cmp.Compare(a.leaf.Lo, b.leaf.Lo) })
		f.reach = make([]uint64, len(f.leaves))
		f.index(0, len(f.leaves))
	}
	if old.Present {
		f.refresh(0, len(f.leaves), old.N)
	}
	if v.Present {
		f.refresh(0, len(f.leaves), v.N)
	}
}

func (f *field) index(from, to int) uint64 {
	if from == to {
		return 0
	}
	mid := (from + to) / 2
	f.reach[mid] = max(f.leaves[mid].leaf.Hi, f.index(from, mid), f.index(mid+1, to))
	return f.reach[mid]
}

// refresh updates those of leaves[from:to] whose range has the value at.
func (f *field) refresh(from, to int, at uint64) {
	for from < to {
		mid := (from + to) / 2
		if f.reach[mid] < at {
			return
		}
		f.refresh(from, mid, at)
		n := f.leaves[mid]
		if n.leaf.Lo > at {
			return
		}
		f.budget.steps--
		if at <= n.leaf.Hi && n.leaf.Holds(f.value) != n.last {
			f.budget.steps -= int64(len(n.counters) + gateSteps*len(n.watchers))
			n.flip()
		}
		from = mid + 1
	}
}

// value returns n's value under the current list.
func (n *node) value() bool {
	if n.stale {
		n.update()
	}
	return n.last
}

// flip changes n's value and tells the gates that must hear of it.
func (n *node) flip() {
	n.last = !n.last
	n.flips++
	for _, e := range n.counters {
		if !e.removed {
			e.gate.tally(e, n.last)
			e.gate.update()
		}
	}
	watchers := n.watchers
	n.watchers = nil
	for _, e := range watchers {
		e.watching = false
	}
	for _, e := range watchers {
		if gate := e.gate; len(gate.watchers)+len(gate.counters) == 0 {
			gate.stale = true // so a policy that is not being examined costs nothing
		} else {
			gate.update()
		}
	}
}

// tally moves e to the true or the false arguments of a wide gate.
func (n *node) tally(e *edge, value bool) {
	if value {
		n.swap(e.position, n.count)
		n.count++
	} else {
		n.count--
		n.swap(e.position, n.count)
	}
}

func (n *node) swap(i, j int) {
	n.args[i], n.args[j] = n.args[j], n.args[i]
	n.args[i].position, n.args[j].position = i, j
}

// trueArgs returns how many of n's arguments other than skip are true.
func (n *node) trueArgs(skip *edge) int {
	count := n.count
	if !n.wide {
		for _, e := range n.args {
			if e.arg.value() {
				count++
			}
		}
	}
	if skip != nil && skip.arg.value() {
		count--
	}
	return count
}

// argsWith returns the arguments that have the given value, and for a narrow
// gate the others too.
func (n *node) argsWith(value bool) []*edge {
	switch {
	case !n.wide:
		return n.args
	case value:
		return n.args[:n.count]
	}
	return n.args[n.count:]
}

// quorum returns how many arguments must have a value for the gate to have it.
func (n *node) quorum(value bool) int {
	if value {
		return n.need
	}
	return len(n.args) - n.need + 1
}

// update recomputes a gate's value.
func (n *node) update() {
	n.stale = false
	value := n.trueArgs(nil) >= n.need
	if !n.wide {
		n.watch(value)
	}
	if value != n.last {
		n.flip()
	}
}

// watch has a narrow gate told of changes to enough arguments to settle its
// value. Where one is enough it takes the steadiest, so that a tag that every
// branch of a large policy mentions can change without waking them all.
func (n *node) watch(value bool) {
	var steadiest *edge
	for _, e := range n.args {
		switch {
		case e.arg.value() != value:
		case n.quorum(value) > 1:
			e.watch()
		case steadiest == nil || e.arg.flips < steadiest.arg.flips:
			steadiest = e
		}
	}
	if steadiest != nil {
		steadiest.watch()
	}
}

func (e *edge) watch() {
	if !e.watching {
		e.watching = true
		e.arg.watchers = append(e.arg.watchers, e)
	}
}

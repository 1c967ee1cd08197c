package anneal

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// ref is the index of a node. Slot 0 is none, which also stands above the root
// with every point as its duty.
type ref int16

const none ref = 0

// gate is the variable of a node that is not a leaf.
const gate = -1

type node struct {
	cost                int
	agree, duty         int32 // where in the words the node's columns are
	parent, first, next ref
	variable            int16
	witness             uint16       // the word in which a leaf last had a duty
	phase               points.Phase // of a gate
	flags               flags
}

type flags uint8

const (
	live       flags = 1 << iota
	stale            // the gate's column must be recomputed
	changed          // its arguments' duties must be recomputed
	below            // it, or a gate below it, is changed
	agreeMoved       // its column is already in the spare place; see checkpoint
	dutyMoved
	fresh // just added, so the last to be pruned
)

// shape is a formula in which ANDs and ORs alternate and have two or more
// arguments.
type shape struct {
	nodes      []node
	root, free ref
	size       int // live nodes
}

func (s *shape) copyFrom(from *shape) {
	s.nodes = append(s.nodes[:0], from.nodes...)
	s.root, s.free, s.size = from.root, from.free, from.size
}

func (s *shape) cost() int { return s.nodes[s.root].cost }

func (s *shape) circuit(r ref) *circuit.Node {
	n := &s.nodes[r]
	if n.variable != gate {
		return circuit.Leaf(int(n.variable))
	}
	var args []*circuit.Node
	for c := n.first; c != none; c = s.nodes[c].next {
		args = append(args, s.circuit(c))
	}
	if n.phase == points.On {
		return circuit.Or(args...)
	}
	return circuit.And(args...)
}

// tree is a shape with its columns, which it keeps up to date through edits.
type tree struct {
	shape
	table *Table
	saved shape
	// words holds the table's columns, a column of ones, and then for each node
	// two places for its agree column and two for its duty.
	words     []uint64
	width     [2]int32
	start     [2]int32 // of each phase within a column
	wide      int32    // the larger width
	slots     int32    // where the nodes' places begin
	capacity  int
	redundant []ref
	work      int // roughly, words read and written
}

// load makes t hold f, which has no constants and no threshold gates.
func (t *tree) load(table *Table, f *circuit.Node) {
	t.table = table
	t.width = [2]int32{int32(table.words[0]), int32(table.words[1])}
	t.start = [2]int32{0, t.width[0]}
	t.wide = max(t.width[0], t.width[1])
	t.slots = int32(len(table.columns)) + t.wide
	t.capacity = 2*f.Leaves() + f.Leaves()/4 + 32
	size := int(t.slots) + t.capacity*int(t.slotSize())
	t.words = slices.Grow(t.words[:0], size)[:size]
	ones := t.words[copy(t.words, table.columns):t.slots]
	for i := range ones {
		ones[i] = ^uint64(0)
	}
	t.nodes = append(slices.Grow(t.nodes[:0], t.capacity), node{duty: t.slots - t.wide})
	t.free, t.size = none, 0
	t.root = t.build(f)
	t.refresh(t.root)
}

func (t *tree) build(f *circuit.Node) ref {
	if f.Kind() == circuit.KindLeaf {
		return t.newLeaf(f.Input())
	}
	g := t.newGate(phaseOf(f))
	for _, a := range f.Args() {
		t.attach(g, t.build(a))
	}
	return g
}

// checkpoint marks the state that rollback returns to. Columns are not copied:
// the first write to one after a checkpoint goes to the node's other place.
func (t *tree) checkpoint() {
	for i := range t.nodes {
		t.nodes[i].flags &= live
	}
	t.saved.copyFrom(&t.shape)
	t.work += 2 * len(t.nodes)
}

func (t *tree) rollback() { t.shape, t.saved = t.saved, t.shape }

func (t *tree) alloc() ref {
	t.size++
	if r := t.free; r != none {
		t.free = t.nodes[r].next
		return r
	}
	t.nodes = append(t.nodes, node{})
	return ref(len(t.nodes) - 1)
}

func (t *tree) newLeaf(v int) ref {
	r := t.alloc()
	t.nodes[r] = node{variable: int16(v), cost: t.table.weights[v], agree: t.table.place(v), flags: live}
	return r
}

// newGate returns an empty gate. Its slot must not have been released since
// the last checkpoint, so an edit adds nodes before it removes any.
func (t *tree) newGate(phase points.Phase) ref {
	r := t.alloc()
	t.nodes[r] = node{
		variable: gate, phase: phase, agree: t.agreePlace(r), duty: t.dutyPlace(r),
		flags: live | stale | agreeMoved | dutyMoved,
	}
	return r
}

// clone returns an unattached copy of the subtree at r.
func (t *tree) clone(r ref) ref {
	if v := t.nodes[r].variable; v != gate {
		return t.newLeaf(int(v))
	}
	g := t.newGate(t.nodes[r].phase)
	for c := t.nodes[r].first; c != none; c = t.nodes[c].next {
		t.attach(g, t.clone(c))
	}
	return g
}

// count returns the number of nodes in the subtree at r.
func (t *tree) count(r ref) int {
	n := 1
	for c := t.nodes[r].first; c != none; c = t.nodes[c].next {
		n += t.count(c)
	}
	return n
}

// release frees the unattached subtree at r.
func (t *tree) release(r ref) {
	for c := t.nodes[r].first; c != none; {
		next := t.nodes[c].next
		t.release(c)
		c = next
	}
	t.nodes[r] = node{next: t.free}
	t.free = r
	t.size--
}

func (t *tree) attach(g, r ref) {
	t.nodes[r].parent, t.nodes[r].next = g, t.nodes[g].first
	t.nodes[g].first = r
	t.touch(g)
}

func (t *tree) detach(r ref) {
	g := t.nodes[r].parent
	link := &t.nodes[g].first
	for *link != r {
		link = &t.nodes[*link].next
	}
	*link = t.nodes[r].next
	t.nodes[r].parent = none
	t.touch(g)
}

// touch marks g and the gates above it as stale.
func (t *tree) touch(g ref) {
	for ; g != none && t.nodes[g].flags&stale == 0; g = t.nodes[g].parent {
		t.nodes[g].flags |= stale
	}
}

// remove deletes the subtree at r, which is not the root.
func (t *tree) remove(r ref) {
	t.detach(r)
	t.release(r)
}

// tidy restores the rules of a shape at and below r, looking only at stale
// gates. It returns what takes the place of r.
func (t *tree) tidy(r ref) ref {
	n := &t.nodes[r]
	if n.flags&stale == 0 {
		return r
	}
	c := n.first
	for n.first = none; c != none; {
		next := t.nodes[c].next
		t.adopt(r, t.tidy(c))
		c = next
	}
	only := n.first
	if t.nodes[only].next != none {
		return r
	}
	n.first = none
	lastToGo := n.flags & fresh
	t.release(r)
	t.nodes[only].flags |= changed | below | lastToGo // it has new gates above it
	return only
}

// adopt attaches r to the stale gate g, or its arguments if it is of g's kind.
func (t *tree) adopt(g, r ref) {
	n := &t.nodes[r]
	if n.variable != gate || n.phase != t.nodes[g].phase {
		t.attach(g, r)
		return
	}
	for c := n.first; c != none; {
		next := t.nodes[c].next
		t.attach(g, c)
		t.nodes[c].flags |= changed | below | n.flags&fresh
		c = next
	}
	n.first = none
	t.release(r)
}

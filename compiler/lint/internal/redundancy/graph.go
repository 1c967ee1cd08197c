package redundancy

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// graph is a source as a monotone circuit that keeps the source's gates, with
// the value of each node under one current attribute list.
//
// Negations are pushed down to the comparisons, so a let that is used both
// plainly and under "not" is there twice.
type graph struct {
	model  *model.Model
	budget *budget
	nodes  map[nodeKey]*node
	// leaves and fields are indexed like the model's space.
	leaves []*node
	fields []*field

	// attempt numbers the local searches, to tell which marks are current.
	attempt int
	shuffle bool
	random  *rand.Rand
}

type nodeKey struct {
	expr    lang.Expr
	negated bool
}

// node is a leaf, or a gate that holds when need of args do.
type node struct {
	leaf  space.Leaf
	field *field // nil for a gate

	source *lang.Gate // nil for a gate that the source does not spell out
	need   int
	// operands is in source order and keeps the edges that were removed.
	operands []*edge
	// args holds the edges that remain. A wide gate has the count true ones
	// first. A narrow gate has the smallest first.
	args  []*edge
	wide  bool
	count int
	// size is the number of leaves once every let is written out.
	size int
	// covers is filled by nestedCover.
	covers map[*edge]*edge

	// root marks a definition whose meaning must not change.
	root bool
	// uses holds the edges by which a root reaches this gate.
	uses []*edge

	// last is the node's value, unless it is stale. Only a narrow gate that
	// nothing listens to can be.
	last, stale bool
	flips       int
	// counters and watchers are the edges of the wide and of the narrow gates
	// that must hear when the value changes.
	counters, watchers []*edge

	// held and failed are the last attempts that relied on the value, and that
	// could not change it.
	held, failed int
}

// edge makes arg an argument of gate.
type edge struct {
	gate, arg *node
	expr      lang.Expr
	// position and use index gate.args, if it is wide, and arg.uses.
	position, use     int
	watching, removed bool
}

// maxNarrow is the most arguments that a gate looks through instead of counting.
const maxNarrow = 8

func newGraph(m *model.Model, roots []*lang.Definition, b *budget) *graph {
	g := &graph{model: m, budget: b, nodes: map[nodeKey]*node{}, random: rand.New(rand.NewPCG(1, 1))}
	for _, def := range roots {
		n := g.node(def.Expr, false)
		if !n.live() {
			n.attachArgs()
		}
		n.root = true
	}
	return g
}

// node returns the node for e, or for "not e".
func (g *graph) node(e lang.Expr, negated bool) *node {
	switch e := e.(type) {
	case *lang.Paren:
		return g.node(e.X, negated)
	case *lang.Not:
		return g.node(e.X, !negated)
	case *lang.Compare, *lang.Gate, *lang.In, *lang.Match, *lang.Ref, *lang.Relation, *lang.Tag:
	}
	key := nodeKey{e, negated}
	if n := g.nodes[key]; n != nil {
		return n
	}
	var n *node
	switch e := e.(type) {
	case *lang.Ref:
		n = g.node(e.Def.Expr, negated)
	case *lang.Gate:
		n = g.sourceGate(e, negated)
	case *lang.Compare, *lang.In, *lang.Match, *lang.Not, *lang.Paren, *lang.Relation, *lang.Tag:
		if negated {
			e = &lang.Not{X: e}
		}
		n = g.comparison(g.model.InRanges(g.model.Circuit(e)))
	default:
		panic("unknown kind of node")
	}
	g.nodes[key] = n
	return n
}

func (g *graph) sourceGate(e *lang.Gate, negated bool) *node {
	need := e.Need
	if negated {
		need = len(e.Args) - need + 1
	}
	args := make([]*node, len(e.Args))
	for i, arg := range e.Args {
		args[i] = g.node(arg, negated)
	}
	n := newGate(need, args)
	n.source = e
	for i, arg := range e.Args {
		n.operands[i].expr = arg
	}
	return n
}

// comparison returns the node for the model's circuit of a tag or comparison.
func (g *graph) comparison(c *circuit.Node) *node {
	if c.Kind() == circuit.KindLeaf {
		return g.leaf(c.Input())
	}
	args := make([]*node, len(c.Args()))
	for i, arg := range c.Args() {
		args[i] = g.comparison(arg)
	}
	return newGate(max(1, c.Need()), args) // false is one of none
}

func (g *graph) leaf(input int) *node {
	s := g.model.Space
	g.leaves = append(g.leaves, make([]*node, len(s.Leaves)-len(g.leaves))...)
	g.fields = append(g.fields, make([]*field, len(s.Fields)-len(g.fields))...)
	if g.leaves[input] == nil {
		leaf := s.Leaves[input]
		if g.fields[leaf.Field] == nil {
			g.fields[leaf.Field] = &field{Field: s.Fields[leaf.Field], budget: g.budget}
		}
		g.leaves[input] = g.fields[leaf.Field].addLeaf(leaf)
	}
	return g.leaves[input]
}

func newGate(need int, args []*node) *node {
	n := &node{need: need, wide: len(args) > maxNarrow, operands: make([]*edge, len(args))}
	edges := make([]edge, len(args))
	for i, arg := range args {
		edges[i] = edge{gate: n, arg: arg, position: i}
		n.operands[i] = &edges[i]
		n.size += min(arg.size, math.MaxInt-n.size)
	}
	n.args = slices.Clone(n.operands)
	if n.wide {
		for _, e := range n.operands {
			e.arg.counters = append(e.arg.counters, e)
			if e.arg.value() {
				n.tally(e, true)
			}
		}
	} else {
		slices.SortStableFunc(n.args, func(a, b *edge) int { return cmp.Compare(a.arg.size, b.arg.size) })
	}
	n.update()
	return n
}

// live reports whether a root depends on the gate n.
func (n *node) live() bool { return n.root || len(n.uses) > 0 }

// attachArgs records that a root now depends on n's arguments.
func (n *node) attachArgs() {
	for _, e := range n.args {
		if e.arg.source == nil {
			continue
		}
		if !e.arg.live() {
			e.arg.attachArgs()
		}
		e.use = len(e.arg.uses)
		e.arg.uses = append(e.arg.uses, e)
	}
}

// detach records that no root depends on e any more.
func (e *edge) detach() {
	n := e.arg
	if n.source == nil {
		return
	}
	last := n.uses[len(n.uses)-1]
	n.uses[e.use], last.use = last, e.use
	n.uses = n.uses[:len(n.uses)-1]
	if !n.live() {
		for _, arg := range n.args {
			arg.detach()
		}
	}
}

// cut is the replacement of an edge by a constant.
type cut struct {
	*edge
	to bool
}

// cuts returns what deleting o does to the graph: nothing if the deletion
// would leave a gate that needs none, or more than all, of its operands.
func (g *graph) cuts(o Operand) []cut {
	var cuts []cut
	for _, negated := range [...]bool{false, true} {
		n := g.nodes[nodeKey{o.Gate, negated}]
		if n == nil || !n.live() {
			continue
		}
		to := o.Counts != negated
		if to && n.need == 1 || !to && n.need == len(n.args) {
			return nil
		}
		cuts = append(cuts, cut{n.operands[o.Index], to})
	}
	return cuts
}

// remove deletes o from the graph.
func (g *graph) remove(o Operand) {
	for _, c := range g.cuts(o) {
		n := c.gate
		c.removed = true
		c.detach()
		if n.wide {
			if c.arg.value() {
				n.tally(c.edge, false)
			}
			n.swap(c.position, len(n.args)-1)
			n.args = n.args[:len(n.args)-1]
		} else {
			n.args = slices.DeleteFunc(n.args, func(e *edge) bool { return e.removed })
		}
		if c.to {
			n.need--
		}
		n.update()
	}
}

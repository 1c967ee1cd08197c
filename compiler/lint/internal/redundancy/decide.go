package redundancy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// satisfiable reports whether some attribute list makes n true.
func (g *graph) satisfiable(ctx context.Context, n *node) (bool, error) {
	if g.search(objective{node: n, value: true}) {
		return true, nil
	}
	s := g.newSession()
	counter, err := s.solve(ctx, demand{all: []*circuit.Node{s.circuit(n)}})
	return counter != nil, err
}

// maxPaths is how many uses of a let are tried one by one.
const maxPaths = 4

// redundant reports whether deleting o changes no root, and if so why.
//
// In a monotone circuit, a list that shows a cut along one path to a root also
// shows it when the cut is made on all paths, as deleting the operand of a let
// does. The converse is false, since one use can stand in for another.
func (g *graph) redundant(ctx context.Context, o Operand) (redundant bool, cover []Cover, err error) {
	cuts := g.cuts(o)
	if len(cuts) == 0 {
		return false, nil, nil
	}
	c, monotone := cuts[0], len(cuts) == 1
	for i := range maxPaths {
		path, private, ok := pathToRoot(c.edge, i)
		if !ok {
			break
		}
		core, met, err := g.refute(ctx, objective{node: c.arg, value: !c.to, path: path})
		if err != nil || met && monotone {
			return false, nil, err
		}
		local := !met
		for _, s := range core {
			if !slices.Contains(cover, s.cover()) {
				cover = append(cover, s.cover())
			}
			local = local && s.level < private
		}
		if local && monotone {
			return true, cover, nil
		}
	}
	redundant, err = g.changesNoRoot(ctx, cuts)
	return redundant, cover, err
}

// pathToRoot returns the edges from e up to a root, if the first gate with
// several uses has an nth one. The first private edges are on every such path.
func pathToRoot(e *edge, nth int) (path []*edge, private int, ok bool) {
	private = math.MaxInt
	path = append(path, e)
	for n := e.gate; !n.root; n = path[len(path)-1].gate {
		use := 0
		if len(n.uses) > 1 && private > len(path) {
			private, use, nth = len(path), nth, 0
		}
		if use >= len(n.uses) {
			return nil, 0, false
		}
		path = append(path, n.uses[use])
	}
	return path, private, nth == 0
}

// condition is a condition that a objective's path puts on what lies beside it: on one
// other operand of an AND or OR, or on all the others of a threshold. Circuit
// testing calls these the path's side inputs.
type condition struct {
	level   int   // index into the path
	on      *edge // the path's edge
	sibling *edge // nil for a threshold
}

func (s condition) cover() Cover {
	if s.sibling == nil {
		return Cover{Expr: s.on.gate.source, Rest: true}
	}
	return Cover{Expr: s.sibling.expr}
}

func (s condition) size() int {
	if s.sibling == nil {
		return s.on.gate.size
	}
	return s.sibling.arg.size
}

// refute either meets q, or returns some of its conditions that rule it out.
//
// It asks the prover to meet q's node and the conditions chosen so far, simulates
// the answer, and adds the smallest conditions that the answer breaks.
func (g *graph) refute(ctx context.Context, q objective) (core []condition, met bool, err error) {
	if cover := q.path[0].nestedCover(); cover != nil {
		core = append(core, condition{on: q.path[0], sibling: cover})
	} else if g.search(q) {
		return nil, true, nil
	}
	s := g.newSession()
	for {
		counter, err := s.solve(ctx, s.demand(q, core))
		if err != nil {
			return nil, false, err
		}
		if counter == nil {
			break
		}
		s.adopt(counter)
		// Growing by half keeps the number of rounds logarithmic.
		broken := q.brokenConditions(1 + len(core)/2)
		if len(broken) == 0 {
			return nil, true, nil
		}
		core = append(core, broken...)
	}
	if len(core) > 1 {
		core = shrink(core, func(core []condition) bool {
			counter, err := s.solve(ctx, s.demand(q, core))
			return counter == nil && err == nil
		})
	}
	return core, false, nil
}

func (s *session) demand(q objective, conditions []condition) demand {
	var d demand
	d.require(s.circuit(q.node), q.value)
	for _, condition := range conditions {
		n := condition.on.gate
		if condition.sibling != nil {
			d.require(s.circuit(condition.sibling.arg), n.need > 1)
			continue
		}
		others := s.args(n, condition.on)
		s.size += len(others)
		d.require(circuit.AtLeast(n.need-1, others...), true)
		d.require(circuit.AtLeast(n.need, others...), false)
	}
	return d
}

// brokenConditions returns up to most of the conditions that the current list breaks,
// preferring small ones.
func (q objective) brokenConditions(most int) []condition {
	var broken []condition
	for level, e := range q.path {
		n := e.gate
		if e.decides() {
			continue
		}
		if 1 < n.need && n.need < len(n.args) {
			broken = append(broken, condition{level: level, on: e})
			continue
		}
		wrong := n.need == 1
		args := n.argsWith(wrong)
		for _, other := range args[:min(len(args), most+maxNarrow)] {
			if other != e && other.arg.value() == wrong {
				broken = append(broken, condition{level, e, other})
			}
		}
	}
	slices.SortStableFunc(broken, func(a, b condition) int { return cmp.Compare(a.size(), b.size()) })
	return broken[:min(len(broken), most)]
}

// changesNoRoot proves, or refutes, that making all the cuts together leaves
// each root as it is.
func (g *graph) changesNoRoot(ctx context.Context, cuts []cut) (bool, error) {
	above := map[*node]bool{}
	var roots []*node
	var climb func(n *node)
	climb = func(n *node) {
		if above[n] {
			return
		}
		above[n] = true
		if n.root {
			roots = append(roots, n)
		}
		for _, e := range n.uses {
			climb(e.gate)
		}
	}
	for _, c := range cuts {
		climb(c.gate)
	}
	for _, root := range roots {
		s := g.newSession()
		before, after := s.circuit(root), s.withCuts(root, cuts, above, map[*node]*circuit.Node{})
		for _, pair := range [...][2]*circuit.Node{{before, after}, {after, before}} {
			counter, err := s.solve(ctx, demand{all: pair[:1], none: pair[1:]})
			if counter != nil || err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// withCuts returns n's circuit after the cuts, which only the nodes in above feel.
func (s *session) withCuts(n *node, cuts []cut, above map[*node]bool, done map[*node]*circuit.Node) *circuit.Node {
	if !above[n] {
		return s.circuit(n)
	}
	if done[n] == nil {
		args := make([]*circuit.Node, len(n.args))
		for i, e := range n.args {
			if j := slices.IndexFunc(cuts, func(c cut) bool { return c.edge == e }); j >= 0 {
				args[i] = circuit.Const(cuts[j].to)
			} else {
				args[i] = s.withCuts(e.arg, cuts, above, done)
			}
		}
		done[n] = circuit.AtLeast(n.need, args...)
	}
	return done[n]
}

// shrink drops as many items as it can while enough still holds of the rest,
// but never all. It tries ever smaller runs, and gives up on a long remainder.
func shrink[T any](items []T, enough func([]T) bool) []T {
	tries := 128
	for run := (len(items) + 1) / 2; ; run = (run + 1) / 2 {
		for end := len(items); end > 0 && tries > 0; end -= run {
			rest := slices.Concat(items[:max(0, end-run)], items[end:])
			if tries--; len(rest) > 0 && enough(rest) {
				items = rest
			}
		}
		if run == 1 {
			return items
		}
	}
}

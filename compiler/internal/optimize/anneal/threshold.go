package anneal

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// A search sees a threshold gate only as a variable; see [Table.Define]. This
// file has what finds new ones.

// Define adds a variable that stands for f, a circuit over the earlier ones,
// and returns its number.
func (t *Table) Define(f *circuit.Node, weight int) int {
	e := evaluator{t, map[*circuit.Node][]uint64{}}
	t.columns = append(t.columns, e.agree(f)...)
	t.weights = append(t.weights, weight)
	return len(t.weights) - 1
}

// Guess returns threshold gates that f could take as further arguments: for an
// OR, "2 of" some variables below it of which any two may make it true.
func (s *Searcher) Guess(table *Table, f *circuit.Node) []*circuit.Node {
	s.begin(table, f, 0)
	var guesses []*circuit.Node
	for g := range s.nodes {
		phase, ok := s.site(ref(g))
		if !ok {
			continue
		}
		for _, clique := range s.cliques(ref(g), phase.Other()) {
			need := 2
			if phase == points.Off {
				need = len(clique) - 1
			}
			guesses = append(guesses, circuit.AtLeast(need, clique...))
		}
	}
	return guesses
}

// site reports whether g can take a further argument, and in which phase. None
// stands for a new gate above the root.
func (t *tree) site(g ref) (phase points.Phase, ok bool) {
	if g == none {
		return t.nodes[t.root].phase.Other(), t.size > 1
	}
	return t.nodes[g].phase, t.nodes[g].variable == gate
}

// cliques returns groups of three or more variables below g, such that at each
// point of its duty at most one of a group fails to agree.
func (s *Searcher) cliques(g ref, other points.Phase) [][]*circuit.Node {
	duty := s.dutyOf(g, other)
	paired := func(u, v int) bool {
		a, b := s.part(s.table.place(u), other), s.part(s.table.place(v), other)
		for i, w := range duty {
			if w&^(a[i]|b[i]) != 0 {
				return false
			}
		}
		return true
	}
	vars := s.variables(nil, cmp.Or(g, s.root))
	slices.Sort(vars)
	vars = slices.DeleteFunc(slices.Compact(vars), func(v int) bool { return paired(v, v) })

	var cliques [][]*circuit.Node
	for i, first := range vars {
		for j, second := range vars[:i] {
			if !paired(first, second) {
				continue
			}
			members := []*circuit.Node{circuit.Leaf(first), circuit.Leaf(second)}
			for _, v := range vars[:j] {
				if !slices.ContainsFunc(members, func(m *circuit.Node) bool { return !paired(m.Input(), v) }) {
					members = append(members, circuit.Leaf(v))
				}
			}
			if len(members) >= 3 {
				cliques = append(cliques, members)
			}
		}
	}
	return cliques
}

func (t *tree) variables(list []int, r ref) []int {
	if v := t.nodes[r].variable; v != gate {
		return append(list, int(v))
	}
	for c := t.nodes[r].first; c != none; c = t.nodes[c].next {
		list = t.variables(list, c)
	}
	return list
}

// Insert tries each of vars as a further argument of each gate of f, and keeps
// it where what that makes redundant costs more.
func (s *Searcher) Insert(table *Table, f *circuit.Node, vars []int) Result {
	s.begin(table, f, 0)
	for _, v := range vars {
		for g := none; int(g) < len(s.nodes) && s.size+2 < s.capacity; g++ {
			if phase, ok := s.site(g); ok {
				s.tryInsert(v, g, phase)
			}
		}
	}
	return Result{s.circuit(s.root), s.cost()}
}

func (s *Searcher) tryInsert(v int, g ref, phase points.Phase) {
	duty := s.dutyOf(g, phase.Other())
	if countCommon(duty, s.part(s.table.place(v), phase.Other())) < countBits(duty) {
		return
	}
	before := s.cost()
	s.checkpoint()
	if g == none {
		// The old root's duty is about to be its own, so it needs a place for it.
		old := &s.nodes[s.root]
		old.duty = s.dutyPlace(s.root)
		old.flags |= dutyMoved
		s.forget(s.root)
		g = s.newGate(phase)
		s.attach(g, s.root)
		s.root = g
	}
	leaf := s.newLeaf(v)
	s.nodes[leaf].flags |= fresh
	s.attach(g, leaf)
	if s.settle(); s.cost() >= before {
		s.rollback()
	}
}

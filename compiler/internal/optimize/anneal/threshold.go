package anneal

import (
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
		if s.nodes[g].variable != gate {
			continue
		}
		for _, clique := range s.cliques(ref(g)) {
			need := 2
			if s.nodes[g].side == points.Off {
				need = len(clique) - 1
			}
			guesses = append(guesses, circuit.AtLeast(need, clique...))
		}
	}
	return guesses
}

// cliques returns groups of three or more variables below g, such that at each
// point of its duty at most one of a group fails to agree.
func (s *Searcher) cliques(g ref) [][]*circuit.Node {
	other := s.nodes[g].side.Other()
	duty := s.dutyOf(g, other)
	paired := func(u, v int) bool {
		a, b := s.part(int32(u*s.table.stride()), other), s.part(int32(v*s.table.stride()), other)
		for i, w := range duty {
			if w&^(a[i]|b[i]) != 0 {
				return false
			}
		}
		return true
	}
	vars := s.variables(nil, g)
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
		for g := ref(1); int(g) < len(s.nodes) && s.size+1 < s.capacity; g++ {
			if s.nodes[g].variable != gate {
				continue
			}
			other := s.nodes[g].side.Other()
			duty := s.dutyOf(g, other)
			if countCommon(duty, s.part(int32(v*table.stride()), other)) < countBits(duty) {
				continue
			}
			before := s.cost()
			s.checkpoint()
			leaf := s.newLeaf(v)
			s.nodes[leaf].flags |= fresh
			s.attach(g, leaf)
			if s.settle(); s.cost() >= before {
				s.rollback()
			}
		}
	}
	return Result{s.circuit(s.root), s.cost()}
}

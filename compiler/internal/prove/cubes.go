package prove

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
)

// cube is an AND of literals, in order and without repeats.
type cube []logic.Lit

// byCubes suits a long list of terms and its factored form, on which the solver
// would propagate every term through all that share a variable with it. Where
// both halves of a goal multiply out to little, it drops each cube of one that holds a
// cube of the other's negation: single-cube containment.
func (p *Prover) byCubes(goals []goal, effort int64) (solution, []goal) {
	widths := p.multipliedOut(p.cone(goals))
	room := float64(min(p.turn(effort)/4, maxCubeLiterals))
	for i, g := range goals {
		for _, g := range []goal{g, {g[1], g[0]}} {
			if widths[g[0]].literals+widths[g[1].Not()].literals <= room {
				p.meter.Within(4*p.turn(effort), func() { goals[i] = p.dropCovered(g) })
				break
			}
		}
	}
	return nil, goals
}

const maxCubeLiterals = 1 << 22

// sumSize is the size of a sum of cubes.
type sumSize struct{ cubes, literals float64 }

// multipliedOut returns, by literal, a bound on the size of its sum of cubes.
func (p *Prover) multipliedOut(cone []int) []sumSize {
	const huge = 2 * maxCubeLiterals // keeps every figure a whole number that a float holds exactly
	sizes := make([]sumSize, 2*p.graph.Len())
	for _, n := range cone {
		and, or := sumSize{1, 1}, sumSize{1, 1}
		if !p.isAtom(logic.Of(n)) {
			and, or = sumSize{1, 0}, sumSize{}
			for _, a := range p.graph.Args(n) {
				x, y := sizes[a], sizes[a.Not()]
				and = sumSize{min(huge, and.cubes*x.cubes), min(huge, and.literals*x.cubes+and.cubes*x.literals)}
				or = sumSize{min(huge, or.cubes+y.cubes), min(huge, or.literals+y.literals)}
			}
		}
		sizes[logic.Of(n)], sizes[logic.Of(n).Not()] = and, or
	}
	return sizes
}

func (p *Prover) isAtom(l logic.Lit) bool {
	return p.graph.Need(l.Node()) == 0 || p.graph.IsThreshold(l.Node())
}

// eachCube calls visit with every cube of l, which visit must not keep. It
// reports whether there was work enough.
func (p *Prover) eachCube(l logic.Lit, visit func(cube)) bool {
	// rest is what is still to be multiplied in.
	type rest struct {
		lits []logic.Lit
		next *rest
	}
	var sorted cube
	var expand func(atoms []logic.Lit, todo rest) bool
	expand = func(atoms []logic.Lit, todo rest) bool {
		for p.meter.Spend(1) {
			if len(todo.lits) == 0 && todo.next == nil {
				sorted = append(sorted[:0], atoms...)
				slices.Sort(sorted)
				visit(slices.Compact(sorted))
				return p.meter.Spend(len(atoms))
			}
			if len(todo.lits) == 0 {
				todo = *todo.next
				continue
			}
			l := todo.lits[0]
			if todo.lits = todo.lits[1:]; p.isAtom(l) {
				atoms = append(atoms, l)
				continue
			}
			after, args := todo, p.graph.Args(l.Node())
			if l.Sign() == 1 {
				return !slices.ContainsFunc(args, func(a logic.Lit) bool { return !expand(atoms, rest{[]logic.Lit{a.Not()}, &after}) })
			}
			todo = rest{args, &after}
		}
		return false
	}
	return expand(make([]logic.Lit, 0, 64), rest{lits: []logic.Lit{l}})
}

// dropCovered returns g without the cubes of g[0] that make g[1] false.
func (p *Prover) dropCovered(g goal) goal {
	t := trie{edges: map[trieEdge]int32{}, ends: []bool{false}}
	p.eachCube(g[1].Not(), t.add)
	var kept []cube
	total := 0
	whole := p.eachCube(g[0], func(c cube) {
		if total++; !p.holdsCube(&t, 0, c) {
			kept = append(kept, slices.Clone(c))
		}
	})
	// The cubes have lost the shape that guides the other engines, so they pay
	// only if few are left.
	if !whole || 8*len(kept) > total {
		return g
	}
	terms := make([]logic.Lit, len(kept))
	for i, c := range kept {
		terms[i] = p.graph.And(c...)
	}
	return goal{p.graph.Or(terms...), g[1]}
}

// trie is a set of cubes. Its nodes are numbered from the root, 0.
type trie struct {
	edges map[trieEdge]int32
	ends  []bool // by node: the path to it is a cube of the set
}

type trieEdge struct {
	from int32
	lit  logic.Lit
}

func (t *trie) add(c cube) {
	var at int32
	for _, l := range c {
		next, ok := t.edges[trieEdge{at, l}]
		if !ok {
			next = int32(len(t.ends))
			t.edges[trieEdge{at, l}], t.ends = next, append(t.ends, false)
		}
		at = next
	}
	t.ends[at] = true
}

// holdsCube reports whether some of c's literals lead from a node to an end.
func (p *Prover) holdsCube(t *trie, from int32, c cube) bool {
	for i, l := range c {
		if t.ends[from] || !p.meter.Spend(1) {
			break
		}
		if next, ok := t.edges[trieEdge{from, l}]; ok && p.holdsCube(t, next, c[i+1:]) {
			return true
		}
	}
	return t.ends[from]
}

package shape

import (
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// simulate is examine for a formula with too many points to list, such as "10 of"
// 20 in AND/OR form. It guesses the symmetry classes from random points, evaluates
// their lattice, and asks the prover whether that is the whole function.
func (f *finder) simulate(formula *circuit.Node, args []*expr.Expr, written *expr.Expr) (best *expr.Expr, once bool) {
	const proofSteps = 1 << 22
	s := newSimulator(formula, len(args), f.spend)
	l := newLattice(s.classes())
	if l == nil || len(l.classes) == 0 {
		return written, false
	}
	if s.fill(l); len(l.on) == 0 || len(l.off) == 0 {
		return written, false
	}
	if best = cheaper(written, f.match(l, args)); best == written {
		return written, false
	}
	if counter, err := prove.New(space.Tags(len(args)), proofSteps).Equivalent(f.ctx, formula, l.formula()); counter != nil || err != nil {
		f.spend(proofSteps)
		return written, false
	}
	return best, ideal(best, points.Support(l.classes), args)
}

// formula returns l as an OR over its minimal true counts.
func (l *lattice) formula() *circuit.Node {
	members := make([][]*circuit.Node, len(l.classes))
	for i, class := range l.classes {
		for v := range class.All() {
			members[i] = append(members[i], circuit.Leaf(v))
		}
	}
	var terms []*circuit.Node
	for _, counts := range l.on {
		var parts []*circuit.Node
		for i, count := range counts {
			parts = append(parts, circuit.AtLeast(count, members[i]...))
		}
		terms = append(terms, circuit.And(parts...))
	}
	return circuit.Or(terms...)
}

// simulator evaluates a formula at 64 points at once.
type simulator struct {
	vars  int
	gates []lanes.Gate
	words []uint64 // of the variables, then of the gates
	wires int
	spend func(work int)
}

func newSimulator(formula *circuit.Node, vars int, spend func(int)) *simulator {
	s := &simulator{vars: vars, spend: spend}
	circuit.Fold(formula, func(n *circuit.Node, args []int32) int32 {
		if v := n.Input(); v >= 0 {
			return int32(v)
		}
		s.gates, s.wires = append(s.gates, lanes.Gate{Need: n.Need(), Args: args}), s.wires+2+len(args)
		return int32(s.vars + len(s.gates) - 1)
	})
	s.words = make([]uint64, s.vars+len(s.gates))
	return s
}

func (s *simulator) agrees(phase points.Phase) uint64 {
	s.spend(2 * s.wires)
	for i := range s.gates {
		s.words[s.vars+i] = s.gates[i].Eval(phase, s.words)
	}
	return s.words[len(s.words)-1]
}

// classes returns the variables that no random point tells apart, or nil if they
// fall into more than a few classes.
func (s *simulator) classes() []points.Set {
	const rounds = 16
	random, x := rand.New(rand.NewPCG(1, 1)), s.words[:s.vars]
	var all points.Set
	for v := range x {
		all = all.Or(points.Only(v))
	}
	classes := []points.Set{all}
	for round := range rounds {
		phase := points.Phase(round % 2)
		for v := range x {
			x[v] = lanes.All
		}
		// Only the last pass takes out all that it can, so that the lanes differ.
		for pass := range 3 {
			for _, v := range random.Perm(len(x)) {
				was := x[v]
				if x[v] &= random.Uint64(); pass == 2 {
					x[v] = 0
				}
				x[v] |= was &^ s.agrees(phase)
			}
		}
		var finer []points.Set
		for _, class := range classes {
			start := len(finer)
			for v := range class.All() {
				if at := slices.IndexFunc(finer[start:], func(c points.Set) bool { return s.canSwap(phase, c.First(), v) }); at >= 0 {
					finer[start+at] = finer[start+at].Or(points.Only(v))
				} else if finer = append(finer, points.Only(v)); len(finer) > fewClasses {
					return nil
				}
			}
		}
		classes = finer
	}
	return classes
}

// canSwap reports whether the current points still agree with u and v exchanged.
func (s *simulator) canSwap(phase points.Phase, u, v int) bool {
	s.words[u], s.words[v] = s.words[v], s.words[u]
	agree := s.agrees(phase)
	s.words[u], s.words[v] = s.words[v], s.words[u]
	return agree == lanes.All
}

// fill evaluates l with the first members of each class.
func (s *simulator) fill(l *lattice) {
	clear(s.words)
	l.each(func(index int, counts []int) {
		lane := index % 64
		for i, class := range l.classes {
			left := counts[i]
			for v := range class.All() {
				if left--; left >= 0 {
					s.words[v] |= 1 << lane
				}
			}
		}
		if lane == 63 || index == len(l.holds)-1 {
			holds := s.agrees(points.On)
			for k := range lane + 1 {
				l.holds[index-lane+k] = holds>>k&1 == 1
			}
			clear(s.words)
		}
	})
	l.findBoundary()
}

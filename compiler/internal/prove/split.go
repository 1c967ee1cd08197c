package prove

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
)

const (
	// smallGate is the size up to which the solver needs no guidance.
	smallGate = 24
	// smallThreshold is the number of arguments up to which it needs no diagram.
	smallThreshold = 8
)

// splitter leads the solver down two similar circuits in step. If an OR is true
// and its counterpart false, it takes each argument of the first in turn, finds
// the like argument of the second, and does the same for that pair. Each case
// ends as a small problem about one rewritten spot, with its context assumed.
// This is cube-and-conquer, with the cubes read off the circuits.
//
// Every method returns true if it found a solution. Otherwise either it has refuted
// the last assumption or it is stuck.
type splitter struct {
	*Prover
	like likeness
	// visited holds, by node, the last call of open that reached it.
	visited []int32
	calls   int32
	// The splitter gives up on a case that takes more than one turn of this effort.
	effort int64
	gaveUp bool
}

func (p *Prover) split(g goal, effort int64) bool {
	s := splitter{Prover: p, effort: effort, like: newLikeness(&p.graph, g), visited: make([]int32, p.graph.Len())}
	return s.pursuePair(g)
}

// pursuePair goes on from two true literals, starting with the larger choice.
func (s *splitter) pursuePair(g goal) bool {
	x, y := s.open(g[0]), s.open(g[1])
	if len(x) == 0 || len(y) > 0 && s.bySize(slices.MaxFunc(x, s.bySize), slices.MaxFunc(y, s.bySize)) < 0 {
		return s.pursue(g[1], x)
	}
	return s.pursue(g[0], y)
}

// open returns the larger gates at or below the true literal l that still need a choice.
func (s *splitter) open(l logic.Lit) []logic.Lit {
	s.calls++
	var gates, options []logic.Lit
	for stack := []logic.Lit{l}; len(stack) > 0; {
		l, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if s.visited[l.Node()] == s.calls || s.graph.Need(l.Node()) == 0 {
			continue
		}
		if s.graph.Size(l) <= smallGate/2 && !s.counts(l) {
			continue
		}
		s.visited[l.Node()] = s.calls
		var need int
		if need, options = s.solver.Demand(l, options[:0]); need > 0 {
			gates = append(gates, l)
		}
		for _, a := range s.graph.Args(l.Node()) {
			if a ^= l.Sign(); s.solver.Holds(a) {
				stack = append(stack, a)
			}
		}
	}
	return gates
}

// pursue goes on from l, which has just become true. The gates that are open in
// the other circuit are its rivals.
func (s *splitter) pursue(l logic.Lit, rivals []logic.Lit) bool {
	own := s.open(l)
	if len(own) == 0 || s.graph.Size(l) <= smallGate && !slices.ContainsFunc(own, s.counts) {
		return s.finish(l)
	}
	largest := slices.MaxFunc(own, s.bySize)
	rival, found := s.closest(l, rivals)
	if found && s.counts(rival) {
		if gate, ok := s.closest(rival, own); ok && s.counts(gate) {
			return s.pigeonhole(gate, rival)
		}
	}
	// One circuit may have spelt out a threshold of the other.
	for _, gate := range []logic.Lit{rival, largest} {
		if s.counts(gate) && len(s.graph.Args(gate.Node())) > smallThreshold && s.concedeLocally(gate) {
			return false
		}
	}
	// If l is a choice, the rivals are the counterparts of its options. Otherwise
	// its own counterpart is among them, unless factoring has broken that up.
	if !found || largest == l || s.counts(rival) || 2*s.graph.Size(rival) < s.graph.Size(largest) {
		return s.cases(largest, rivals, l)
	}
	return s.cases(rival, own, l)
}

func (s *splitter) closest(l logic.Lit, candidates []logic.Lit) (logic.Lit, bool) {
	s.meter.Spend(len(candidates))
	if i := s.like.closest(l, candidates); i >= 0 {
		return candidates[i], true
	}
	return logic.False, false
}

func (s *splitter) counts(gate logic.Lit) bool { return s.graph.IsThreshold(gate.Node()) }

// finish leaves the rest to the solver, starting below the given literals.
func (s *splitter) finish(focus ...logic.Lit) bool {
	s.solver.Focus(focus...)
	depth, found := s.solver.Depth(), false
	s.meter.Within(s.turn(s.effort), func() { found = s.solver.Solve() })
	if !found && s.solver.Depth() == depth && !s.concedeLocally(focus...) {
		s.gaveUp = true
	}
	return found
}

func (s *splitter) concedeLocally(focus ...logic.Lit) bool {
	refuted := !s.meter.Exhausted() && s.refuteLocally(focus, s.effort)
	if refuted {
		s.solver.Concede()
	}
	return refuted
}

func (s *splitter) stuck() bool { return s.gaveUp || s.meter.Exhausted() }

// cases tries each option of a gate that needs one of them.
func (s *splitter) cases(gate logic.Lit, rivals []logic.Lit, from logic.Lit) bool {
	depth := s.solver.Depth()
	need, options := s.solver.Demand(gate, nil)
	if need != 1 {
		return s.finish(from, gate)
	}
	// The largest goes last, when it no longer has to be assumed.
	slices.SortStableFunc(options, s.bySize)
	for _, option := range options {
		if s.solver.Holds(option) {
			return s.pursue(option, rivals)
		}
		if s.solver.Holds(option.Not()) {
			continue
		}
		s.solver.Assume(option)
		if s.solver.Depth() > depth && s.pursue(option, rivals) {
			return true
		}
		if s.solver.Depth() < depth || s.stuck() {
			return false
		}
	}
	return s.finish(from, gate)
}

// pigeonhole refutes two thresholds without counting. It pairs their options.
// If the two need more than there are pairs and unpaired options, then both
// halves of some pair are true, and each pair is a case.
func (s *splitter) pigeonhole(x, y logic.Lit) bool {
	needX, xs := s.solver.Demand(x, nil)
	needY, ys := s.solver.Demand(y, nil)
	if needX+needY <= max(len(xs), len(ys)) {
		return s.finish(x, y)
	}
	depth := s.solver.Depth()
	for _, pair := range s.match(xs, ys) {
		if s.both(pair) {
			return true
		}
		if s.solver.Depth() < depth || s.stuck() {
			return false
		}
		s.solver.Retract(depth)
	}
	if !s.stuck() {
		s.solver.Concede()
	}
	return false
}

// match pairs off all of the shorter list, and leaves out the pairs of a literal
// and its negation. It stops short only if work runs out.
func (s *splitter) match(xs, ys []logic.Lit) []goal {
	if len(xs) > len(ys) {
		xs, ys = ys, xs
	}
	xs, ys = cancel(xs, ys)
	var pairs []goal
	for _, x := range xs {
		if !s.meter.Spend(len(ys)) {
			break
		}
		i := max(0, s.like.closest(x, ys))
		pairs = append(pairs, goal{x, ys[i]})
		ys[i], ys = ys[len(ys)-1], ys[:len(ys)-1]
	}
	return pairs
}

// cancel removes literals from xs together with their negations from ys.
func cancel(xs, ys []logic.Lit) (restX, restY []logic.Lit) {
	unpaired := map[logic.Lit]int{}
	for _, y := range ys {
		unpaired[y]++
	}
	take := func(l logic.Lit) bool {
		unpaired[l]--
		return unpaired[l] >= 0
	}
	restX = slices.DeleteFunc(xs, func(x logic.Lit) bool { return take(x.Not()) })
	return restX, slices.DeleteFunc(ys, func(y logic.Lit) bool { return !take(y) })
}

// both searches with the two literals true, and may leave the first assumed.
func (s *splitter) both(pair goal) bool {
	for _, l := range pair {
		if s.solver.Holds(l.Not()) {
			return false
		}
		if depth := s.solver.Depth(); !s.solver.Holds(l) {
			if s.solver.Assume(l); s.solver.Depth() <= depth {
				return false
			}
		}
	}
	return s.pursuePair(pair)
}

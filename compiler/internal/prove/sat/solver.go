// Package sat searches for values of a [logic.Graph]'s variables that make some
// literals true, by conflict-driven clause learning.
//
// It differs from a solver for plain clauses in three ways. It decides only
// what an assigned gate still needs, so a search stays in the part of a large
// circuit that matters. It counts the arguments of a threshold rather than
// expanding it. And its caller can split the problem into cases, as a stack of
// assumptions that the search never undoes until it has refuted them.
package sat

import (
	"github.com/abec/abec/compiler/internal/prove/logic"
	"github.com/abec/abec/compiler/internal/prove/work"
)

// Solver holds one search. It must start with [Solver.Reset] or [Solver.Open].
type Solver struct {
	graph *logic.Graph
	meter *work.Meter

	holds []bool // by literal
	facts []fact // by node
	trail []logic.Lit
	// starts holds where each level but 0 begins on the trail.
	starts []int32
	// head is the first place on the trail that has not been propagated.
	head int
	// depth is the number of levels that are assumptions, or -1 once level 0 is refuted.
	depth int

	// wanted marks the literals of gates that the goal may need to be true.
	wanted   []bool
	implied  index // literal -> literals that it forces
	counted  index // literal -> thresholds with it as an argument
	tallies  []tally
	clauses  clauses
	agenda   agenda
	conflict []logic.Lit // false literals, of which one must hold
	analysis analysis
}

// fact says when and why a node got its value.
type fact struct {
	level, place int32
	why          cause
	// by is the forcing literal, the clause or the threshold, as why says.
	by uint32
}

type cause uint8

const (
	byDecision cause = iota
	byLiteral
	byClause
	byThreshold
)

// Reset starts a search for a solution of all of goal.
func (s *Solver) Reset(g *logic.Graph, meter *work.Meter, goal ...logic.Lit) {
	s.start(g, meter, goal)
	for _, l := range goal {
		if s.holds[l.Not()] {
			s.depth = -1
			return
		}
		if !s.holds[l] {
			s.assign(l, byDecision, 0)
		}
	}
	s.settle()
}

// Open starts with no goal, so that any literal of g may be assumed.
func (s *Solver) Open(g *logic.Graph, meter *work.Meter) {
	all := make([]logic.Lit, 2*g.Len())
	for l := range all {
		all[l] = logic.Lit(l)
	}
	s.start(g, meter, all)
	s.settle()
}

func (s *Solver) start(g *logic.Graph, meter *work.Meter, wanted []logic.Lit) {
	s.graph, s.meter = g, meter
	s.holds, s.facts = zeroed(s.holds, 2*g.Len()), zeroed(s.facts, g.Len())
	s.trail, s.starts, s.head, s.depth = zeroed(s.trail, g.Len())[:0], s.starts[:0], 0, 0
	s.analysis.marks = zeroed(s.analysis.marks, g.Len())
	s.agenda.reset(g.Len())
	s.connect(wanted)
	s.assign(logic.True, byDecision, 0)
}

func zeroed[T any](s []T, n int) []T { return append(s[:0], make([]T, n)...) }

// Holds reports whether l has been made true.
func (s *Solver) Holds(l logic.Lit) bool { return s.holds[l] }

// Facts returns the literals that hold. The caller must not change the slice.
func (s *Solver) Facts() []logic.Lit { return s.trail }

// Depth returns the number of assumptions in force. It drops when the last of
// them is refuted, whose negation then holds unless Depth drops further. It is
// -1 once the goal itself is refuted.
func (s *Solver) Depth() int { return s.depth }

// Assume adds the assumption that l, which has no value yet, is true.
func (s *Solver) Assume(l logic.Lit) {
	s.depth++
	s.decide(l)
	s.settle()
}

// Retract withdraws any assumptions beyond the given depth.
func (s *Solver) Retract(depth int) {
	s.depth = min(s.depth, depth)
	s.backtrack(max(0, s.depth))
}

// Concede records that the caller has refuted the assumptions by other means.
func (s *Solver) Concede() {
	s.conflict = s.conflict[:0]
	for _, start := range s.starts {
		s.conflict = append(s.conflict, s.trail[start].Not())
	}
	s.resolve()
	s.settle()
}

// Solve searches under the assumptions. If it returns true, the variables that
// hold are a solution. Otherwise [Solver.Depth] has dropped or work has run out.
func (s *Solver) Solve() bool {
	depth := s.depth
	if depth < 0 {
		return false
	}
	// Restarts follow Knuth's reluctant doubling, which gives the Luby sequence.
	const restartUnit = 64
	u, v, conflicts := 1, 1, 0
	for s.depth == depth && s.meter.Spend(1) {
		if conflicts >= v*restartUnit {
			s.backtrack(depth)
			conflicts = 0
			if u&-u == v {
				u, v = u+1, 1
			} else {
				v *= 2
			}
		}
		l, ok := s.choose()
		if !ok {
			return true
		}
		s.decide(l)
		conflicts += s.settle()
	}
	s.Retract(depth)
	return false
}

// settle propagates until nothing more follows, and returns the number of
// conflicts on the way.
func (s *Solver) settle() int {
	conflicts := 0
	for s.depth >= 0 && !s.propagate() {
		conflicts++
		s.resolve()
	}
	return conflicts
}

func (s *Solver) decide(l logic.Lit) {
	s.starts = append(s.starts, int32(len(s.trail)))
	s.agenda.openLevel()
	s.assign(l, byDecision, 0)
}

func (s *Solver) assign(l logic.Lit, why cause, by uint32) {
	s.holds[l] = true
	s.facts[l.Node()] = fact{level: int32(len(s.starts)), place: int32(len(s.trail)), why: why, by: by}
	s.trail = append(s.trail, l)
}

// backtrack undoes every level above the given one.
func (s *Solver) backtrack(level int) {
	if level >= len(s.starts) {
		return
	}
	start := int(s.starts[level])
	for _, l := range s.trail[start:] {
		s.holds[l] = false
	}
	if len(s.tallies) > 0 {
		for _, l := range s.trail[start:max(start, s.head)] {
			s.count(l, -1)
		}
	}
	s.trail, s.starts, s.head = s.trail[:start], s.starts[:level], min(s.head, start)
	s.meter.Spend(s.agenda.closeLevels(level, s.holds))
}

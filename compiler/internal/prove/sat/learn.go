package sat

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
)

// analysis is the scratch memory of [Solver.resolve].
type analysis struct {
	marks  []mark // by node
	marked []int32
	clause []logic.Lit
	stack  []logic.Lit
	levels []int32
}

type mark uint8

const (
	unmarked mark = iota
	// covered marks a node that is in the clause or follows from its others.
	covered
	uncovered
)

// appendReason appends the false literals that forced a node's value.
func (s *Solver) appendReason(lits []logic.Lit, node int) []logic.Lit {
	f := &s.facts[node]
	switch f.why {
	case byLiteral:
		return append(lits, logic.Lit(f.by).Not())
	case byClause:
		return append(lits, s.clauses.lits(f.by)[1:]...)
	case byThreshold:
		gate := logic.Lit(f.by)
		if gate.Node() == node {
			return s.appendSupport(lits, gate, s.quota(gate), int(f.place))
		}
		return s.appendSupport(append(lits, gate), gate, s.quota(gate)-1, int(f.place))
	default:
		return lits
	}
}

func (s *Solver) level(l logic.Lit) int { return int(s.facts[l.Node()].level) }

// resolve learns a clause from s.conflict, backtracks, and makes the clause true.
func (s *Solver) resolve() {
	for {
		level := 0
		for _, l := range s.conflict {
			level = max(level, s.level(l))
		}
		s.backtrack(level)
		if level == 0 {
			s.depth = -1
			return
		}
		s.depth = min(s.depth, level)
		clause, asserting := s.analyse(level)
		if asserting {
			s.depth = min(s.depth, level-1)
			s.learn(clause)
			return
		}
		s.conflict = append(s.conflict[:0], clause...)
	}
}

// analyse resolves s.conflict back to one literal of the top level, which it
// puts first. If that level is an assumption, it goes on to the assumption
// itself, and reports false if that turns out to play no part.
func (s *Solver) analyse(level int) (clause []logic.Lit, asserting bool) {
	a := &s.analysis
	a.clause = append(a.clause[:0], logic.False)
	clause = a.clause
	open, place := 0, len(s.trail)
	for reason := s.conflict; ; reason = a.stack {
		s.meter.Spend(1 + len(reason)/2)
		for _, l := range reason {
			if a.marks[l.Node()] != unmarked || s.level(l) == 0 {
				continue
			}
			a.set(l.Node(), covered)
			s.agenda.bump(l.Node())
			if s.level(l) == level {
				open++
			} else {
				clause = append(clause, l)
			}
		}
		if open == 0 {
			break
		}
		for place--; a.marks[s.trail[place].Node()] == unmarked; {
			place--
		}
		l := s.trail[place]
		if open--; open == 0 && (level > s.depth || s.facts[l.Node()].why == byDecision) {
			clause[0], asserting = l.Not(), true
			break
		}
		a.stack = s.appendReason(a.stack[:0], l.Node())
	}
	clause = s.minimise(clause)
	for _, n := range a.marked {
		a.marks[n] = unmarked
	}
	a.marked, a.clause = a.marked[:0], clause
	s.agenda.decay()
	return clause, asserting
}

func (a *analysis) set(node int, m mark) {
	a.marks[node] = m
	a.marked = append(a.marked, int32(node))
}

// minimise drops the literals of a clause, but for its first, that follow from
// the others.
func (s *Solver) minimise(clause []logic.Lit) []logic.Lit {
	var levels uint64
	for _, l := range clause[1:] {
		levels |= 1 << (s.level(l) % 64)
	}
	s.analysis.stack = s.analysis.stack[:0]
	kept := slices.DeleteFunc(clause[1:], func(l logic.Lit) bool { return s.follows(l.Node(), levels, 0) })
	return clause[:1+len(kept)]
}

// follows reports whether a node's value is forced by covered nodes alone.
func (s *Solver) follows(node int, levels uint64, depth int) bool {
	const maxDepth = 32
	if f := &s.facts[node]; f.why == byDecision || levels>>(f.level%64)&1 == 0 || depth > maxDepth {
		return false
	}
	a := &s.analysis
	start := len(a.stack)
	a.stack = s.appendReason(a.stack, node)
	end, result := len(a.stack), true
	s.meter.Spend(1 + (end-start)/8)
	for i := start; i < end && result; i++ {
		l := a.stack[i]
		if s.level(l) == 0 {
			continue
		}
		if a.marks[l.Node()] == unmarked {
			m := uncovered
			if s.follows(l.Node(), levels, depth+1) {
				m = covered
			}
			a.set(l.Node(), m)
		}
		result = a.marks[l.Node()] == covered
	}
	a.stack = a.stack[:start]
	return result
}

// learn goes back to where a clause forces its first literal, though never
// past an assumption, and stores the clause.
func (s *Solver) learn(clause []logic.Lit) {
	if len(clause) == 1 {
		clause = append(clause, logic.False)
	}
	levels := s.analysis.levels[:0]
	for i := 1; i < len(clause); i++ {
		levels = append(levels, int32(max(s.depth, s.level(clause[i]))))
		if s.level(clause[i]) > s.level(clause[1]) {
			clause[1], clause[i] = clause[i], clause[1]
		}
	}
	slices.Sort(levels)
	s.analysis.levels = levels
	s.backtrack(max(s.depth, s.level(clause[1])))
	if s.clauses.crowded() {
		s.cleanUp()
	}
	s.clauses.learned++
	s.assign(clause[0], byClause, s.clauses.add(clause, len(slices.Compact(levels))))
}

package sat

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
)

// index maps each literal to a list of literals.
type index struct {
	starts []int32
	items  []logic.Lit
}

// build fills x from pairs, which it calls twice.
func (x *index) build(literals int, pairs func(add func(key, item logic.Lit))) {
	x.starts = zeroed(x.starts, literals+1)
	pairs(func(key, _ logic.Lit) { x.starts[key]++ })
	for i := range literals {
		x.starts[i+1] += x.starts[i]
	}
	x.items = zeroed(x.items, int(x.starts[literals]))
	pairs(func(key, item logic.Lit) {
		x.starts[key]--
		x.items[x.starts[key]] = item
	})
}

func (x *index) of(l logic.Lit) []logic.Lit { return x.items[x.starts[l]:x.starts[l+1]] }

// connect sets up propagation below the goal. A gate is tied to its arguments
// only in the direction in which the goal can want it, which in a monotone
// circuit is half of the usual clauses.
func (s *Solver) connect(goal []logic.Lit) {
	g := s.graph
	s.wanted = zeroed(s.wanted, 2*g.Len())
	for _, l := range goal {
		s.wanted[l] = l.Node() != 0
	}
	s.clauses.reset(2 * g.Len())
	var thresholds []int
	ands, lits := make([]int, 0, g.Len()), make([]logic.Lit, 0, 16)
	for l := logic.Of(g.Len()) - 1; l > logic.True; l-- {
		n := l.Node()
		if g.Need(n) == 0 {
			s.wanted[l] = false
		}
		if !s.wanted[l] {
			continue
		}
		lits = append(lits[:0], l.Not())
		for _, a := range g.Args(n) {
			s.wanted[a^l.Sign()] = true
			lits = append(lits, a.Not())
		}
		switch {
		case g.IsThreshold(n):
			thresholds = append(thresholds, n)
		case l.Sign() == 0:
			ands = append(ands, n)
		default:
			s.clauses.add(lits, 0)
		}
	}
	s.clauses.learnedFrom = len(s.clauses.store)
	s.implied.build(2*g.Len(), func(add func(key, item logic.Lit)) {
		for _, n := range ands {
			for _, a := range g.Args(n) {
				add(logic.Of(n), a)
				add(a.Not(), logic.Of(n).Not())
			}
		}
	})
	s.connectThresholds(slices.Compact(thresholds))
	s.meter.Spend(g.Len() + g.Edges())
}

// propagate assigns all that the trail forces. It returns false after setting
// s.conflict.
func (s *Solver) propagate() bool {
	for s.head < len(s.trail) {
		l := s.trail[s.head]
		s.head++
		if len(s.tallies) > 0 && !s.propagateThresholds(l) {
			return false
		}
		// A false AND needs a false argument, unless one made it false.
		if n := l.Node(); l.Sign() == 1 && s.wanted[l] {
			if f := &s.facts[n]; f.why != byLiteral || f.by > uint32(l) {
				s.agenda.push(n)
			}
		}
		implied := s.implied.of(l)
		s.meter.Spend(1 + len(implied)/4)
		for _, q := range implied {
			if s.holds[q] {
				continue
			}
			if s.holds[q.Not()] {
				s.conflict = append(s.conflict[:0], q, l.Not())
				return false
			}
			s.assign(q, byLiteral, uint32(l))
		}
		if len(s.clauses.watches[l.Not()]) > 0 && !s.propagateClauses(l.Not()) {
			return false
		}
	}
	return true
}

// propagateClauses visits the clauses that watch a literal that became false.
func (s *Solver) propagateClauses(failed logic.Lit) bool {
	watches := s.clauses.watches[failed]
	kept, steps, ok := 0, 0, true
	for i := 0; i < len(watches); i++ {
		w := watches[i]
		if !s.holds[w.blocker] {
			lits := s.clauses.lits(w.clause)
			other := lits[0] ^ lits[1] ^ failed
			w.blocker = other
			steps++
			if !s.holds[other] {
				lits[0], lits[1] = other, failed
				k, looked := s.replacement(w.clause, lits)
				steps += looked / 8
				switch {
				case k > 0:
					lits[1], lits[k] = lits[k], failed
					s.clauses.watch(lits[1], w)
					continue
				case !s.holds[other.Not()]:
					s.assign(other, byClause, w.clause)
				default:
					s.conflict = append(s.conflict[:0], lits...)
					kept += copy(watches[kept:], watches[i:])
					ok, i = false, len(watches)
					continue
				}
			}
		}
		watches[kept] = w
		kept++
	}
	s.clauses.watches[failed] = watches[:kept]
	s.meter.Spend(steps + len(watches)/4)
	return ok
}

// replacement returns the index of an unwatched literal that is not false, or
// 0, and how many it looked at. It goes on from where it last stopped, since
// starting afresh would take quadratic time on a wide gate.
func (s *Solver) replacement(clause uint32, lits []logic.Lit) (k, looked int) {
	resume := &s.clauses.store[clause+resumeWord]
	k = int(*resume)
	for looked < len(lits)-2 {
		looked++
		if !s.holds[lits[k].Not()] {
			*resume = logic.Lit(k)
			return k, looked
		}
		if k++; k == len(lits) {
			k = 2
		}
	}
	return 0, looked
}

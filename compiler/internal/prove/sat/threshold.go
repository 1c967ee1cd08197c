package sat

import "github.com/abec/abec/compiler/internal/prove/logic"

// tally counts a threshold's propagated arguments: the true, then the false.
type tally [2]int32

// quota returns how many of a gate's arguments, each with l's sign, make l true.
func (s *Solver) quota(l logic.Lit) int {
	need := s.graph.Need(l.Node())
	if l.Sign() == 1 {
		return len(s.graph.Args(l.Node())) - need + 1
	}
	return need
}

func (s *Solver) connectThresholds(gates []int) {
	s.tallies = s.tallies[:0]
	if len(gates) == 0 {
		return
	}
	s.tallies = zeroed(s.tallies, s.graph.Len())
	s.counted.build(2*s.graph.Len(), func(add func(key, item logic.Lit)) {
		for _, n := range gates {
			for _, a := range s.graph.Args(n) {
				add(a, logic.Of(n))
				add(a.Not(), logic.Of(n).Not())
			}
		}
	})
}

func (s *Solver) count(l logic.Lit, change int32) {
	for _, gate := range s.counted.of(l) {
		s.tallies[gate.Node()][gate.Sign()] += change
	}
}

func (s *Solver) propagateThresholds(l logic.Lit) bool {
	s.count(l, 1)
	if s.graph.IsThreshold(l.Node()) {
		if s.wanted[l] {
			s.agenda.push(l.Node())
		}
		if !s.enforce(l.Not()) {
			return false
		}
	}
	s.meter.Spend(len(s.counted.of(l)))
	for _, gate := range s.counted.of(l) {
		if !s.enforce(gate) {
			return false
		}
	}
	return true
}

// enforce makes a threshold's literal true if enough arguments support it. If
// it is false and one short, it makes the other arguments oppose it.
func (s *Solver) enforce(gate logic.Lit) bool {
	short := s.quota(gate) - int(s.tallies[gate.Node()][gate.Sign()])
	switch {
	case short > 1 || s.holds[gate]:
	case !s.holds[gate.Not()]:
		if short <= 0 {
			s.assign(gate, byThreshold, uint32(gate))
		}
	case short <= 0:
		s.conflict = s.appendSupport(append(s.conflict[:0], gate), gate, s.quota(gate), len(s.trail))
		return false
	default:
		args := s.graph.Args(gate.Node())
		s.meter.Spend(len(args) / 4)
		for _, a := range args {
			if !s.holds[a] && !s.holds[a.Not()] {
				s.assign(a.Not()^gate.Sign(), byThreshold, uint32(gate))
			}
		}
	}
	return true
}

// appendSupport appends the negations of n arguments that supported gate before
// the given place on the trail.
func (s *Solver) appendSupport(lits []logic.Lit, gate logic.Lit, n, before int) []logic.Lit {
	args := s.graph.Args(gate.Node())
	s.meter.Spend(len(args) / 4)
	for _, a := range args {
		if a ^= gate.Sign(); n > 0 && s.holds[a] && int(s.facts[a.Node()].place) < before {
			lits = append(lits, a.Not())
			n--
		}
	}
	return lits
}

package anneal

import (
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// move is the search's one kind of step: delete a node, the victim, and have a
// new term take over its duty somewhere else. The term is an AND of donors,
// which are variables and copies of subformulas that hold at all of that duty.
//
// Where the term goes decides what the move amounts to. Beside the victim, it is
// a substitution. Higher up, it distributes. Inside a sibling that already has
// some of the donors, it factors. In the field's terms the move is rewiring, or
// redundancy addition and removal, and the donors are its divisors.
type move struct {
	victim ref
	phase  points.Phase
	duty   []word

	// The term becomes an argument of host, an OR; or, if group is not empty,
	// an alternative to those arguments of host, an AND.
	host  ref
	group []ref
	// exposed is the false points that the term must be false at.
	exposed []uint64
	banned  int32 // the column of a donor that would only rebuild the victim

	donors, term []donor
	hosts        []ref
}

// The chances, in percent, that shape a move. Results change little around them.
const (
	overspend   = 20 // allow a term that looks too dear, as pruning may pay for it
	spareLeaf   = 50 // draw the victim again if it is a leaf
	climb       = 60 // look for a host one OR higher
	stopAtAnd   = 25 // or rather in the AND on the way there
	descend     = 90 // look for a host inside an argument
	joinGroup   = 50 // for each argument of a host that is above the victim
	donorNoise  = 75 // the most that chance adds to a donor's score
	finishBonus = 50 // what a donor's score gains if it completes the term
	boldClimb   = 80 // in a bold run, take the victim's parent instead
	boldSpend   = 30 // in a bold run, allow a far dearer term
)

// word is a non-zero word of a column, with its offset.
type word struct {
	at   int32
	bits uint64
}

type donor struct {
	cost     int
	agree    int32
	variable int16
	node     ref // if variable is gate
}

// step tries one move, and keeps it if the cost rises by at most allowance.
func (s *Searcher) step(allowance, unit int) {
	m := &s.move
	s.work += 10 * nodeWork
	s.pickVictim()
	s.pickHost()
	budget := s.nodes[m.victim].cost + allowance
	if s.chance(overspend) {
		budget += unit * (1 + s.intn(3))
	}
	if s.bold && s.chance(boldSpend) {
		const mostUnits = 40
		budget += unit * s.intn(mostUnits)
	}
	if !s.pickTerm(budget) || !s.hasRoom() {
		return
	}
	before := s.cost()
	s.checkpoint()
	s.apply()
	s.settle()
	if s.cost() > before+allowance {
		s.rollback()
	}
}

func (s *Searcher) pickVictim() {
	m := &s.move
	for {
		m.victim = ref(s.intn(len(s.nodes)))
		if s.nodes[m.victim].parent != none && (s.nodes[m.victim].variable == gate || !s.chance(spareLeaf)) {
			break
		}
	}
	for s.bold && s.nodes[m.victim].parent != s.root && s.chance(boldClimb) {
		m.victim = s.nodes[m.victim].parent
	}
	victim := &s.nodes[m.victim]
	parent := &s.nodes[victim.parent]
	m.phase = parent.phase
	m.duty = m.duty[:0]
	needed, twice := s.dutyOf(parent.parent, m.phase), s.twice(parent)
	for i, w := range s.part(victim.agree, m.phase) {
		if w &= needed[i] &^ twice[i]; w != 0 {
			m.duty = append(m.duty, word{s.start[m.phase] + int32(i), w})
		}
	}
	s.work += 2 * len(needed)
}

// covers reports whether the column agrees with all of the victim's duty.
func (s *Searcher) covers(column int32) bool {
	for _, w := range s.move.duty {
		if w.bits&^s.words[column+w.at] != 0 {
			return false
		}
	}
	return true
}

func (s *Searcher) findDonors(budget int) {
	m := &s.move
	m.donors = m.donors[:0]
	for v, weight := range s.table.weights {
		if column := s.table.place(v); s.covers(column) && weight <= budget && column != m.banned {
			m.donors = append(m.donors, donor{weight, column, int16(v), none})
		}
	}
	s.work += 4 * len(s.table.weights)
	if budget < 2 {
		return
	}
	for r := range s.nodes {
		// An AND adds nothing to its arguments, which are donors too.
		n := &s.nodes[r]
		if n.variable != gate || n.phase != m.phase || n.cost > budget || ref(r) == s.nodes[m.victim].parent {
			continue
		}
		if n.agree != m.banned && s.covers(n.agree) {
			m.donors = append(m.donors, donor{n.cost, n.agree, gate, ref(r)})
		}
	}
	s.work += 3 * len(s.nodes)
}

// pickTerm chooses donors, greedily but with some noise, until one is false at
// each exposed point. It fails if they would cost more than budget.
func (s *Searcher) pickTerm(budget int) bool {
	m := &s.move
	s.findDonors(budget)
	m.term = m.term[:0]
	other := m.phase.Other()
	for left := countBits(m.exposed); left > 0; {
		var pick donor
		top, gain := 0, 0
		useful := m.donors[:0]
		for _, d := range m.donors {
			if d.cost > budget {
				continue
			}
			n := countCommon(m.exposed, s.part(d.agree, other))
			s.work += 2*nodeWork + len(m.exposed)
			if n == 0 || n < left && d.cost == budget {
				continue
			}
			useful = append(useful, d)
			score := n * (100 + s.intn(donorNoise))
			if n == left {
				score += score * finishBonus / 100
			}
			if top == 0 || int64(score)*int64(pick.cost) > int64(top)*int64(d.cost) {
				pick, top, gain = d, score, n
			}
		}
		if top == 0 {
			return false
		}
		m.donors, m.term = useful, append(m.term, pick)
		subtract(m.exposed, m.exposed, s.part(pick.agree, other))
		budget -= pick.cost
		left -= gain
	}
	return len(m.term) > 0
}

func (s *Searcher) hasRoom() bool {
	const newGates = 3
	size := s.size + newGates
	for _, d := range s.move.term {
		size += s.count(d.node)
	}
	return size < s.capacity
}

// apply makes the move, leaving gates with one argument for settle to tidy.
func (s *Searcher) apply() {
	m := &s.move
	term := s.newGate(m.phase.Other())
	s.nodes[term].flags |= fresh
	for _, d := range m.term {
		var r ref
		if d.variable == gate {
			r = s.clone(d.node)
		} else {
			r = s.newLeaf(int(d.variable))
		}
		s.attach(term, r)
	}
	or := m.host
	if len(m.group) > 0 {
		group := s.newGate(m.phase.Other())
		for _, c := range m.group {
			s.detach(c)
			s.attach(group, c)
			s.nodes[c].flags |= changed | below
		}
		or = s.newGate(m.phase)
		s.attach(or, group)
		s.attach(m.host, or)
	}
	s.attach(or, term)
	s.remove(m.victim)
}

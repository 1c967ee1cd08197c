package anneal

import "slices"

// pickHost chooses where the term goes, and finds the points exposed there.
func (s *Searcher) pickHost() {
	m := &s.move
	m.group, m.banned = m.group[:0], -1
	from, or := m.victim, s.nodes[m.victim].parent
	for s.nodes[or].parent != none && s.chance(climb) {
		and := s.nodes[or].parent
		if s.nodes[and].parent == none || s.chance(stopAtAnd) {
			s.hostAround(and, or)
			return
		}
		from, or = and, s.nodes[and].parent
	}
	for s.chance(descend) {
		and := s.pickHelpful(or, from)
		if and == none {
			break
		}
		for c := s.nodes[and].first; c != none; c = s.nodes[c].next {
			if !s.covers(s.nodes[c].agree) {
				m.group = append(m.group, c)
			}
		}
		if len(m.group) > 1 || s.nodes[m.group[0]].variable != gate {
			s.expose(and)
			return
		}
		or, m.group = m.group[0], m.group[:0]
	}
	m.host = or
	m.exposed = append(m.exposed[:0], s.dutyOf(or, m.phase.Other())...)
	if or == s.nodes[m.victim].parent {
		m.banned = s.nodes[s.randomArg(m.victim)].agree
	}
}

// hostAround makes the term an alternative to the argument path of and, which
// holds the victim, together with some of the other arguments.
func (s *Searcher) hostAround(and, path ref) {
	m := &s.move
	one := s.randomArg(and)
	for one == path {
		one = s.randomArg(and)
	}
	for c := s.nodes[and].first; c != none; c = s.nodes[c].next {
		if c == path || c == one || s.chance(joinGroup) {
			m.group = append(m.group, c)
		}
	}
	s.expose(and)
}

// expose sets the host to and. The arguments outside the group still shield
// the term from some false points.
func (s *Searcher) expose(and ref) {
	m := &s.move
	other := m.phase.Other()
	m.host = and
	m.exposed = append(m.exposed[:0], s.dutyOf(s.nodes[and].parent, other)...)
	for c := s.nodes[and].first; c != none; c = s.nodes[c].next {
		if !slices.Contains(m.group, c) {
			subtract(m.exposed, m.exposed, s.part(s.nodes[c].agree, other))
			s.work += nodeWork + len(m.exposed)
		}
	}
}

// pickHelpful returns a random argument of or, other than skip, that has a
// donor among its own arguments; or none.
func (s *Searcher) pickHelpful(or, skip ref) ref {
	m := &s.move
	m.hosts = m.hosts[:0]
	for and := s.nodes[or].first; and != none; and = s.nodes[and].next {
		if and == skip {
			continue
		}
		for c := s.nodes[and].first; c != none; c = s.nodes[c].next {
			s.work += nodeWork
			if s.covers(s.nodes[c].agree) {
				m.hosts = append(m.hosts, and)
				break
			}
		}
	}
	if len(m.hosts) == 0 {
		return none
	}
	return m.hosts[s.intn(len(m.hosts))]
}

// randomArg returns an argument of r, or r itself if it is a leaf.
func (s *Searcher) randomArg(r ref) ref {
	n := 0
	for c := s.nodes[r].first; c != none; c = s.nodes[c].next {
		n++
	}
	if n == 0 {
		return r
	}
	c := s.nodes[r].first
	for range s.intn(n) {
		c = s.nodes[c].next
	}
	return c
}

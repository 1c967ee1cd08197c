package graph

import "slices"

// The chances, in percent, that shape an expansion. Results change little around them.
const (
	takeAll = 50 // expand every argument that may hold the pivot
	takeOne = 30 // or else, each of those
	widen   = 90 // add to the pivot the siblings that it has in both places
	narrow  = 30 // keep those that it has in one more place
)

func (s *search) chance(percent int) bool { return s.random.IntN(100) < percent }

// expand returns n with some of its arguments expanded about a pivot p that they
// share. For a monotone f, Shannon's expansion needs no negation:
//
//	f = f(p=0) + p*f(p=1) = f(p=1) * (p + f(p=0))
//
// That reads p once, however many paths led to it.
func (s *search) expand(n ref) ref {
	a, b, ok := s.pickPair(n)
	if !ok {
		return n
	}
	pivot := s.pickPivot(a, b)
	k, part, rest := s.kind(n), n, n
	if k != threshold {
		var inside, outside [16]ref
		in, out := inside[:0], outside[:0]
		all := s.chance(takeAll)
		for _, x := range s.gates(n) {
			if x == a || x == b || s.support(x).meets(s.support(pivot)) && (all || s.chance(takeOne)) {
				in = append(in, x)
			} else {
				out = append(out, x)
			}
		}
		part, rest = s.join(k, nil, in...), s.join(k, s.vars(n), out...)
	}
	cofactors := [2]ref{s.given(part, pivot, never), s.given(part, pivot, always)}
	outer := kind(s.random.IntN(2))
	// Simplifying can seldom win back much.
	if s.cost(cofactors[0])+s.cost(cofactors[1])+s.cost(pivot) > s.cost(part)+s.cost(part)/8*3+10 {
		return n
	}
	expanded := s.join(outer, nil, cofactors[outer], s.join(outer.dual(), nil, pivot, cofactors[outer.dual()]))
	if k != threshold {
		expanded = s.join(k, nil, rest, expanded)
	}
	return s.simplify(expanded)
}

// pickPair draws two arguments of n that have a variable in common.
func (s *search) pickPair(n ref) (a, b ref, ok bool) {
	gates := s.gates(n)
	i := s.random.IntN(len(gates))
	a, seen := gates[i], 0
	s.work += int64(50 + len(gates)*(4+s.width))
	for j, x := range gates {
		if j != i && s.support(a).meets(s.support(x)) {
			if seen++; s.random.IntN(seen) == 0 {
				b = x
			}
		}
	}
	return a, b, seen > 0
}

// pickPivot draws something that is below both a and b. It follows a path from
// each to a variable of both, and takes what the two have in common where they meet.
func (s *search) pickPivot(a, b ref) ref {
	both := s.scratch.both(s.support(a), s.support(b))
	v, skip := 0, s.random.Int64N(s.weigh(both))
	for v = range both.all() {
		if skip -= s.weights[v]; skip < 0 {
			break
		}
	}
	pivot := s.variable(v)
	var left, right [32]ref
	p, q := s.pathTo(v, append(left[:0], a)), s.pathTo(v, append(right[:0], b))
	for i, x := range p {
		if j := slices.Index(q, x); j >= 0 {
			pivot, p, q = x, p[:i], q[:j]
			break
		}
	}
	if len(p) == 0 || len(q) == 0 || !s.chance(widen) {
		return pivot
	}
	x, y := p[len(p)-1], q[len(q)-1]
	k := s.kind(x)
	if k > and || s.kind(y) != k {
		return pivot
	}
	for pivot = s.common(x, y); s.kind(pivot) == k && s.vars(pivot).has(v) && s.chance(narrow); {
		if r := s.pathTo(v, append(right[:0], []ref{a, b}[s.random.IntN(2)])); s.kind(r[len(r)-1]) == k {
			pivot = s.common(pivot, r[len(r)-1])
		}
	}
	return pivot
}

// pathTo extends a path downwards, at random, until it is at a node that reads v.
func (s *search) pathTo(v int, path []ref) []ref {
	for n := path[0]; !s.vars(n).has(v); path = append(path, n) {
		seen := 0
		s.work += int64(20 + 4*len(s.gates(n)))
		for _, x := range s.gates(n) {
			if s.support(x).has(v) {
				if seen++; s.random.IntN(seen) == 0 {
					n = x
				}
			}
		}
	}
	return path
}

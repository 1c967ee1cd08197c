package paper

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
)

// move is one of the paper's two rewrites. Its third, trim, is part of building
// any gate; see [builder.join].
type move int

const (
	factorise   move = iota // a*b + a*c to a*(b+c), a + a*b to a, and their duals
	defactorise             // (a+b)*c to a*c + b*c
	moveCount
)

// apply makes the move at a site of t picked uniformly. It returns t itself if
// there is no site, or if the formula would grow past s.maxSize.
func (s *search) apply(m move, t *term) *term {
	if t.sites[m] == 0 {
		return t
	}
	return s.applyAt(m, t, s.rand.Int64N(t.sites[m]), s.maxSize-t.size)
}

// applyAt makes the move at the given site of t, adding at most room literals.
// The sites within t's arguments are numbered before t's own.
func (s *search) applyAt(m move, t *term, site, room int64) *term {
	s.work += int64(len(t.args))
	for i, a := range t.args {
		if site >= a.sites[m] {
			site -= a.sites[m]
			continue
		}
		moved := s.applyAt(m, a, site, room)
		if moved == a {
			return t
		}
		args := slices.Clone(t.args)
		args[i] = moved
		return s.like(t, args)
	}
	if m == factorise {
		return s.pullOut(t, s.tallyOperands(t).termOfPair(site))
	}
	return s.multiplyOut(t, room)
}

// operands returns the arguments of t.args[i] read as a gate of the kind dual
// to t's. Any other term is its own lone operand, which makes absorption a case
// of factorising.
func (t *term) operands(i int) []*term {
	if a := t.args[i]; a.kind == basic.Dual(t.kind) {
		return a.args
	}
	return t.args[i : i+1]
}

// tallyOperands counts the equal operands of the arguments of the AND or OR t.
// The tally is valid until the next gate is built.
func (b *builder) tallyOperands(t *term) *tally {
	count := 0
	for i := range t.args {
		count += len(t.operands(i))
	}
	b.work += int64(count)
	if count == len(t.args) {
		b.tally.reset(0) // each is its own operand, and trimming left no two equal
		return &b.tally
	}
	b.tally.reset(count)
	for i := range t.args {
		for _, x := range t.operands(i) {
			b.tally.add(x)
		}
	}
	return &b.tally
}

// pullOut takes factor out of two random arguments of t that have it.
func (s *search) pullOut(t, factor *term) *term {
	isFactor := func(x *term) bool { return equal(x, factor) }
	var holders []int
	for i := range t.args {
		if slices.ContainsFunc(t.operands(i), isFactor) {
			holders = append(holders, i)
		}
	}
	first := s.rand.IntN(len(holders))
	i, j := holders[first], holders[s.other(first, len(holders))]
	if isFactor(t.args[i]) || isFactor(t.args[j]) {
		return s.replacePair(t, i, j, factor)
	}

	inner := basic.Dual(t.kind)
	rest := func(i int) *term {
		return s.join(inner, slices.DeleteFunc(slices.Clone(t.operands(i)), isFactor)...)
	}
	return s.replacePair(t, i, j, s.join(inner, factor, s.join(t.kind, rest(i), rest(j))))
}

// multiplyOut distributes a random OR argument of the AND t over another random
// argument, unless that would add more than room literals.
func (s *search) multiplyOut(t *term, room int64) *term {
	var ors []int
	for i, a := range t.args {
		if isOr(a) {
			ors = append(ors, i)
		}
	}
	i := ors[s.rand.IntN(len(ors))]
	j := s.other(i, len(t.args))
	left, right := t.operands(i), t.operands(j)
	if t.args[i].size*int64(len(right)-1)+t.args[j].size*int64(len(left)-1) > room {
		return t
	}

	products := make([]*term, 0, len(left)*len(right))
	for _, x := range left {
		for _, y := range right {
			products = append(products, s.join(circuit.KindAnd, x, y))
		}
	}
	return s.replacePair(t, i, j, s.join(circuit.KindOr, products...))
}

// other returns a random number below n that is not i.
func (s *search) other(i, n int) int { return (i + 1 + s.rand.IntN(n-1)) % n }

// replacePair returns t with one term in place of its arguments i and j.
func (b *builder) replacePair(t *term, i, j int, with *term) *term {
	args := slices.Clone(t.args)
	args[i] = with
	return b.join(t.kind, slices.Delete(args, j, j+1)...)
}

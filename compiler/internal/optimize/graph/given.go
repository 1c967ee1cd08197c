package graph

import "slices"

// The comments here speak of a fact that is false. One that is true is the
// mirror image, with AND and OR exchanged.

// memo is a remembered result of given.
type memo struct {
	n, fact, value, result ref
	epoch                  uint32
}

// given returns n with value in the place of each node that must have it when
// fact does: a generalised cofactor. So the result equals n wherever fact has
// that value, and elsewhere errs only towards it.
func (g *graph) given(n, fact, value ref) ref {
	if !g.bears(n, fact, value) || g.spent() {
		return n
	}
	if m := g.memo(n, fact); m.epoch == g.epoch && m.n == n && m.fact == fact && m.value == value {
		return m.result
	}
	result := g.cofactor(n, fact, value)
	*g.memo(n, fact) = memo{n, fact, value, result, g.epoch}
	return result
}

func (g *graph) memo(n, fact ref) *memo {
	return &g.memos[(uint32(n)*0x9e3779b1+uint32(fact)*0x85ebca6b)>>12&uint32(len(g.memos)-1)]
}

// bears is a quick test that fails only if nothing in n can imply fact.
func (g *graph) bears(n, fact, value ref) bool {
	g.work += int64(6 + g.width)
	support := g.support(n)
	if g.kind(fact) != kind(value).dual() {
		return support.meets(g.support(fact))
	}
	if !g.vars(fact).within(support) {
		return false
	}
	g.fuel = 8
	return g.reaches(support, fact, value)
}

// reaches reports whether the variables of s may be enough to make fact true. It
// says yes when the fuel runs out.
func (g *graph) reaches(s set, fact, value ref) bool {
	g.work += int64(4 + g.width)
	if !s.meets(g.support(fact)) {
		return false
	}
	if g.fuel--; g.fuel < 0 {
		return true
	}
	need := 1
	switch g.kind(fact) {
	case threshold:
		return true
	case kind(value).dual():
		if need = len(g.gates(fact)); !g.vars(fact).within(s) {
			return false
		}
	default:
		if g.vars(fact).meets(s) {
			return true
		}
	}
	return count(g.gates(fact), need, func(a ref) bool { return g.reaches(s, a, value) })
}

func (g *graph) cofactor(n, fact, value ref) ref {
	const fuel, maxRestated = 40, 40
	k := g.kind(n)
	// Every argument of a false OR is false.
	spreads := g.reads(fact, kind(value))
	if spreads && k != kind(value) && g.vars(n).meets(g.vars(fact)) {
		return value
	}
	if !spreads || len(g.gates(fact)) > 0 {
		if g.fuel = fuel; g.entails(n, fact, value) {
			return value
		}
	}
	// The other arguments of n matter only when its variables leave it undecided.
	inner := fact
	if k <= and && len(g.gates(n)) > 0 && (!spreads || k != kind(value)) && g.cost(fact) <= maxRestated && g.vars(n).meets(g.support(fact)) {
		inner = g.given(fact, g.join(k, g.vars(n)), k.neutral())
		if inner == value^1 {
			inner = fact
		}
	}
	var buffer [16]ref
	args := append(buffer[:0], g.gates(n)...)
	for i, a := range args {
		args[i] = g.given(a, inner, value)
	}
	vars := g.vars(n)
	if spreads && vars.meets(g.vars(fact)) {
		vars = g.scratch.minus(vars, g.vars(fact))
	} else if slices.Equal(args, g.gates(n)) {
		return n
	}
	return g.like(n, vars, args)
}

// entails reports whether their shapes show that n has value whenever fact
// does; for false, that n implies fact. This is Whitman's test for the order of
// a free lattice, cut short when the fuel runs out.
func (g *graph) entails(n, fact, value ref) bool {
	if value == always {
		return g.implies(fact, n)
	}
	return g.implies(n, fact)
}

func (g *graph) implies(a, b ref) bool {
	if a == b {
		return true
	}
	g.work += int64(8 + 2*g.width)
	if g.fuel <= 0 || !g.support(a).meets(g.support(b)) {
		return false
	}
	g.fuel--
	fromAll := func(need int) bool { return count(g.gates(a), need, func(x ref) bool { return g.implies(x, b) }) }
	toAll := func(need int) bool { return count(g.gates(b), need, func(y ref) bool { return g.implies(a, y) }) }
	switch {
	case g.kind(a) == or:
		return (g.kind(b) == or && g.vars(a).within(g.vars(b)) || g.vars(a).empty()) && fromAll(len(g.gates(a)))
	case g.kind(b) == and:
		return (g.kind(a) == and && g.vars(b).within(g.vars(a)) || g.vars(b).empty()) && toAll(len(g.gates(b)))
	}
	_, has := slices.BinarySearch(g.gates(b), a)
	return g.vars(a).meets(g.vars(b)) || has && g.kind(b) == or ||
		toAll(g.quorum(b, or)) || fromAll(g.quorum(a, and))
}

// count reports whether at least need of args pass a test.
func count(args []ref, need int, test func(ref) bool) bool {
	for i, a := range args {
		if need <= 0 || need > len(args)-i {
			break
		}
		if test(a) {
			need--
		}
	}
	return need <= 0
}

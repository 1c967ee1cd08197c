package graph

import "slices"

// maxPaired is the number of gates among a node's arguments up to which every
// pair of them is examined.
const maxPaired = 256

// simplify applies, from the leaves up, the rewrites that lower the cost at once.
func (g *graph) simplify(n ref) ref {
	if r := g.nodes[n].simple; r != unknown {
		return r
	}
	if g.spent() {
		return n
	}
	r := g.mapped(n, g.simplify)
	if r == n && g.kind(n) == threshold {
		r = g.hoist(n)
	} else if r == n && len(g.gates(n)) > 0 {
		if r = g.absorb(n); r == n {
			r = g.factor(n)
		}
	}
	if r != n {
		r = g.simplify(r)
	}
	if g.nodes[n].simple = r; n < g.trial && r >= g.trial {
		g.stale = append(g.stale, n)
	}
	return r
}

// mapped returns n with f applied to each of its gates.
func (g *graph) mapped(n ref, f func(ref) ref) ref {
	var buffer [16]ref
	args := append(buffer[:0], g.gates(n)...)
	g.work += int64(10 + 2*len(args))
	for i, a := range args {
		args[i] = f(a)
	}
	if slices.Equal(args, g.gates(n)) {
		return n
	}
	return g.like(n, g.vars(n), args)
}

// absorb rewrites each argument of an AND or an OR, given that the others leave
// it undecided: a+f(a) is a+f(false).
func (g *graph) absorb(n ref) ref {
	k, gates := g.kind(n), g.gates(n)
	if slices.ContainsFunc(gates, func(a ref) bool { return g.support(a).meets(g.vars(n)) }) {
		fact := g.join(k, g.vars(n))
		return g.mapped(n, func(a ref) ref { return g.given(a, fact, k.neutral()) })
	}
	if len(gates) > maxPaired {
		return n
	}
	var buffer [16]ref
	args := append(buffer[:0], gates...)
	for i := range args {
		for j, fact := range args {
			// A fact that is much larger than a node seldom follows from a part of it.
			if i != j && args[i] > always && fact > always && g.cost(fact) <= 2*g.cost(args[i]) {
				args[i] = g.given(args[i], fact, k.neutral())
			}
		}
	}
	if slices.Equal(args, gates) {
		return n
	}
	return g.join(k, g.vars(n), args...)
}

// factor joins the two arguments of an AND or an OR that have the most in
// common: a*b+a*c is a*(b+c).
func (g *graph) factor(n ref) ref {
	k, gates := g.kind(n), g.gates(n)
	if len(gates) > maxPaired {
		return n
	}
	var x, y ref
	var most int64
	for i, a := range gates {
		for _, b := range gates[:i] {
			if g.kind(a) != k.dual() || g.kind(b) != k.dual() {
				continue
			}
			if saving := g.overlap(a, b); saving > most {
				x, y, most = a, b, saving
			}
		}
	}
	if most == 0 {
		return n
	}
	common := g.common(x, y)
	joined := g.join(k.dual(), nil, common, g.join(k, nil, g.without(x, common), g.without(y, common)))
	var buffer [16]ref
	args := slices.DeleteFunc(append(buffer[:0], gates...), func(a ref) bool { return a == x || a == y })
	return g.join(k, g.vars(n), append(args, joined)...)
}

// overlap returns the cost of the arguments that a and b share.
func (g *graph) overlap(a, b ref) int64 {
	if g.work += int64(4 + g.width); !g.support(a).meets(g.support(b)) {
		return 0
	}
	g.work += int64(20 + 2*g.width + 4*len(g.gates(a)))
	total := g.weigh(g.scratch.both(g.vars(a), g.vars(b)))
	for _, x := range g.gates(a) {
		if g.takes(b, x) {
			total = min(total+g.cost(x), huge)
		}
	}
	return total
}

// takes reports whether arg is among the gates of n.
func (g *graph) takes(n, arg ref) bool {
	_, found := slices.BinarySearch(g.gates(n), arg)
	return found
}

// common returns the gate, of the kind of a, over the arguments that b has too.
func (g *graph) common(a, b ref) ref {
	var buffer [16]ref
	args := slices.DeleteFunc(append(buffer[:0], g.gates(a)...), func(x ref) bool { return !g.takes(b, x) })
	return g.join(g.kind(a), g.scratch.both(g.vars(a), g.vars(b)), args...)
}

// without returns an AND or an OR less one argument, or less the arguments of a
// gate of its own kind.
func (g *graph) without(n, part ref) ref {
	var buffer [16]ref
	vars, flat := g.vars(n), g.reads(part, g.kind(n))
	args := slices.DeleteFunc(append(buffer[:0], g.gates(n)...), func(x ref) bool { return x == part || flat && g.takes(part, x) })
	if flat {
		vars = g.scratch.minus(vars, g.vars(part))
	}
	return g.join(g.kind(n), vars, args...)
}

// hoist takes out of a threshold the variables that decide it alone:
// 2 of (x+a, x+b, c) is x + 2 of (a, b, c).
func (g *graph) hoist(n ref) ref {
	for _, k := range []kind{or, and} {
		var buffer [16]set
		sets := buffer[:0]
		for _, a := range g.gates(n) {
			if g.reads(a, k) {
				sets = append(sets, g.vars(a))
			}
		}
		g.work += int64(30 + 3*g.width*len(sets))
		if !g.scratch.inAtLeast(g.quorum(n, k), sets).empty() {
			decisive := g.join(k, g.scratch)
			if rest := g.given(n, decisive, k.neutral()); rest != n {
				return g.join(k, nil, decisive, rest)
			}
		}
	}
	return n
}

package graph

import (
	"maps"
	"slices"
)

// gather returns n with a threshold in the place of each group of its arguments
// that lists every way to choose k of some nodes: a*b+a*c+b*c is 2 of (a, b, c).
// It has to come first, since factoring hides such a list.
func (g *graph) gather(n ref) ref {
	const maxTerms = 64
	k := g.kind(n)
	if k > and || len(g.gates(n)) < 3 || len(g.gates(n)) > maxTerms || g.spent() {
		return n
	}
	// users has, for each argument of a term, a bit for each term that takes it.
	terms, users := g.gates(n), map[ref]uint64{}
	for i, t := range terms {
		if g.kind(t) == k.dual() {
			for _, a := range g.gates(t) {
				users[a] |= 1 << i
			}
			for v := range g.vars(t).all() {
				users[g.variable(v)] |= 1 << i
			}
		}
	}
	operands := slices.Sorted(maps.Keys(users))
	g.work += int64(len(operands) * (100 + len(terms)))
	var args []ref
	var done uint64
	for i, t := range terms {
		if done>>i&1 == 1 {
			continue
		}
		group := uint64(1) << i
		for before := uint64(0); group != before; {
			before = group
			for _, a := range operands {
				if users[a]&group != 0 {
					group |= users[a]
				}
			}
		}
		if r, ok := g.choice(k, group, operands, users); ok {
			t, done = r, done|group
		}
		args = append(args, t)
	}
	return g.join(k, g.vars(n), args...)
}

// choice returns the threshold that a group of the terms of a gate amounts to.
func (g *graph) choice(k kind, group uint64, operands []ref, users map[ref]uint64) (ref, bool) {
	// Operands with the same users are one argument, which flattening took apart.
	classes := map[uint64]ref{group: k.dual().neutral()}
	for _, a := range operands {
		if other, ok := classes[users[a]]; ok {
			classes[users[a]] = g.join(k.dual(), nil, other, a)
		} else if users[a]&group != 0 {
			classes[users[a]] = a
		}
	}
	common := classes[group]
	delete(classes, group)
	size, terms := 0, 0
	for rest := group; rest != 0; rest &= rest - 1 {
		own := 0
		for mask := range classes {
			if mask&rest&-rest != 0 {
				own++
			}
		}
		if terms++; size != 0 && own != size || own < 2 {
			return never, false
		}
		size = own
	}
	// The terms differ, so they are all the choices if they are as many.
	ways := 1
	for i := 0; i < min(size, len(classes)-size) && ways <= terms; i++ {
		ways = ways * (len(classes) - i) / (i + 1)
	}
	if ways != terms {
		return never, false
	}
	if k == and {
		size = len(classes) - size + 1
	}
	return g.join(k.dual(), nil, common, g.atLeast(size, slices.Collect(maps.Values(classes)))), true
}

package shape

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/span"
)

// path returns c as a path gate, or nil. It finds the graph if c has no modules:
// with an edge between its ends it is then 3-connected, so its vertices are its
// non-separating cocircuits (Tutte).
func (f *finder) path(c clutter, args []*expr.Expr) *expr.Expr {
	const maxPaths = 1 << 12
	all := points.Support(c.sets)
	if all.Len() > span.MaxEdges {
		return nil
	}
	paths := c.sets
	if c.phase == points.Off {
		sets, spent, ok := points.List(f.ctx, c.formula(), len(args), points.On, maxPaths, 16*maxPaths)
		if f.spend(workPerSet * spent); !ok {
			return nil
		}
		paths = sets
	}
	inner := innerVertices(paths, all)
	if inner == nil {
		return nil
	}

	// An edge with one inner end has the other at an end of the path. The two
	// such edges of a path are at different ends, and any two of those pair up.
	var outer, far points.Set
	for _, star := range inner {
		outer = xor(outer, star)
	}
	for _, p := range paths {
		if p.Has(outer.First() % points.MaxVars) {
			far = far.Or(p.And(outer).Minus(points.Only(outer.First())))
		}
	}
	stars := append([]points.Set{outer.Minus(far), far}, inner...)
	var edges []span.Edge
	vars := slices.Collect(all.All())
	for _, v := range vars {
		var ends []int
		for vertex, star := range stars {
			if star.Has(v) {
				ends = append(ends, vertex)
			}
		}
		if len(ends) != 2 {
			return nil
		}
		edges = append(edges, span.Edge{U: ends[0], V: ends[1]})
	}

	g, err := span.Path(edges)
	if err != nil {
		return nil
	}
	formula := meaning(g).Substitute(func(i int) *circuit.Node { return circuit.Leaf(vars[i]) })
	got, _, ok := points.List(f.ctx, formula, len(args), points.On, maxPaths, 256*maxPaths)
	if !ok || len(got) != len(paths) || slices.ContainsFunc(got, func(p points.Set) bool { return !slices.Contains(paths, p) }) {
		return nil
	}
	return f.apply(g, pick(all, args))
}

func xor(a, b points.Set) points.Set { return a.Or(b).Minus(a.And(b)) }

// innerVertices returns the edges at each vertex but the two ends, if paths are
// those of a graph. Such a star meets every path an even number of times, and
// the paths that avoid it use every other edge.
func innerVertices(paths []points.Set, all points.Set) (stars []points.Set) {
	var basis []points.Set // of the sets that meet every path evenly
	for v := range all.All() {
		basis = append(basis, points.Only(v))
	}
	for _, p := range paths {
		odd := func(s points.Set) bool { return s.And(p).Len()%2 == 1 }
		if at := slices.IndexFunc(basis, odd); at >= 0 {
			pivot := basis[at]
			basis = slices.Delete(basis, at, at+1)
			for i, s := range basis {
				if odd(s) {
					basis[i] = xor(s, pivot)
				}
			}
		}
	}
	if len(basis) < 2 || 3*(len(basis)+2) > 2*(all.Len()+1) { // a vertex has three edges or more
		return nil
	}
	var cuts []points.Set
	var cut points.Set
	for gray := uint(1); gray < 1<<len(basis); gray++ {
		cut = xor(cut, basis[bits.TrailingZeros(gray)])
		cuts = append(cuts, cut)
	}
	slices.SortStableFunc(cuts, func(a, b points.Set) int { return a.Len() - b.Len() })
	for _, cut := range cuts {
		if slices.ContainsFunc(stars, func(star points.Set) bool { return star.Within(cut) }) {
			continue
		}
		used := cut
		for _, p := range paths {
			if p.And(cut).Empty() {
				used = used.Or(p)
			}
		}
		if used == all {
			stars = append(stars, cut)
		}
		if len(stars) == len(basis) {
			return stars
		}
	}
	return nil
}

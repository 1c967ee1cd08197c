package shape

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/span"
)

// maxPaths is more than a graph of [span.MaxEdges] edges has.
const maxPaths = 1 << 12

// matroid returns c, which has no modules, as a path or a pattern gate, or nil.
func (f *finder) matroid(c clutter, args []*expr.Expr) *expr.Expr {
	if points.Support(c.sets).Len() > span.MaxEdges {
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
	if found := f.path(paths, args); found != nil {
		return found
	}
	return f.pattern(paths, args)
}

// tryPaths returns g over the variables of paths, if those are its minimal sets.
func (f *finder) tryPaths(g *span.Gate, paths []points.Set, args []*expr.Expr) *expr.Expr {
	vars := slices.Collect(points.Support(paths).All())
	formula := meaning(g).Substitute(func(i int) *circuit.Node { return circuit.Leaf(vars[i]) })
	got, spent, ok := points.List(f.ctx, formula, len(args), points.On, maxPaths, 256*maxPaths)
	f.spend(workPerSet * spent)
	if !ok || len(got) != len(paths) || slices.ContainsFunc(got, func(p points.Set) bool { return !slices.Contains(paths, p) }) {
		return nil
	}
	return f.apply(g, pick(points.Support(paths), args))
}

// path returns the path gate with the given minimal sets, or nil. They have no
// modules, so with an edge between its ends the graph is 3-connected, and its
// vertices are its non-separating cocircuits (Tutte).
func (f *finder) path(paths []points.Set, args []*expr.Expr) *expr.Expr {
	all := points.Support(paths)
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
	near := points.Only(outer.First())
	for _, p := range paths {
		if near.Within(p) {
			far = far.Or(p.And(outer).Minus(near))
		}
	}
	stars := append([]points.Set{outer.Minus(far), far}, inner...)
	var edges []span.Edge
	for v := range all.All() {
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
	return f.tryPaths(g, paths, args)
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

// pattern returns a pattern gate with the given minimal sets, or nil. With the
// target as one more element, it rebuilds the matroid, and tries each basis as the
// columns: an element uses those that it can replace.
func (f *finder) pattern(paths []points.Set, args []*expr.Expr) *expr.Expr {
	vars := slices.Collect(points.Support(paths).All())
	if len(vars) > span.MaxPattern || f.peels > 0 {
		return nil
	}
	dependent := dependentSets(paths, vars)
	f.spend(len(dependent) * (10*len(vars) + len(paths)))
	var bases []int
	for set, d := range dependent {
		for e := range len(vars) + 1 {
			d = d || set>>e&1 == 0 && !dependent[set|1<<e]
		}
		if !d {
			bases = append(bases, set)
		}
	}
	size := func(set int) int { return bits.OnesCount(uint(set)) }
	if slices.ContainsFunc(bases, func(basis int) bool { return size(basis) != size(bases[0]) }) {
		return nil
	}

	// Any basis gives a matroid at least as free as this one, so the patterns with
	// the fewest entries are the likeliest.
	var patterns [][]uint16
	for _, basis := range bases {
		masks, column := make([]uint16, len(vars)+1), 0
		// The target must use the first column.
		for _, first := range []bool{true, false} {
			for b := range masks {
				replaces := func(e int) bool { return e == b || basis>>e&1 == 0 && !dependent[basis^1<<b|1<<e] }
				if basis>>b&1 == 0 || replaces(0) != first {
					continue
				}
				for e := range masks {
					if replaces(e) {
						masks[e] |= 1 << column
					}
				}
				column++
			}
		}
		patterns = append(patterns, masks)
	}
	entries := func(masks []uint16) (sum int) {
		for _, mask := range masks {
			sum += bits.OnesCount16(mask)
		}
		return sum
	}
	slices.SortStableFunc(patterns, func(a, b []uint16) int { return entries(a) - entries(b) })
	const tries = 32
	for _, masks := range patterns[:min(len(patterns), tries)] {
		f.spend(workPerNode * len(dependent))
		if g, err := span.Pattern(masks[0], masks[1:]); err == nil {
			if found := f.tryPaths(g, paths, args); found != nil {
				return found
			}
		}
	}
	return nil
}

// dependentSets returns, for each set of the target (bit 0) and vars, whether it is
// dependent in the matroid that paths are a port of, if there is one. By Lehman's
// theorem, the union of two paths stays dependent without what all paths in it share.
func dependentSets(paths []points.Set, vars []int) []bool {
	dependent := make([]bool, 2<<len(vars))
	masks := make([]int, len(paths))
	for k, p := range paths {
		for i, v := range vars {
			if p.Has(v) {
				masks[k] |= 2 << i
			}
		}
		dependent[masks[k]|1] = true
	}
	seen := make([]bool, len(dependent))
	for k, a := range masks {
		for _, b := range masks[:k] {
			if seen[a|b] {
				continue
			}
			common := a & b
			for _, c := range masks {
				if c&^(a|b) == 0 {
					common &= c
				}
			}
			seen[a|b], dependent[(a|b)&^common] = true, true
		}
	}
	for set := range dependent {
		for rest := set; rest != 0; rest &= rest - 1 {
			dependent[set] = dependent[set] || dependent[set&^(rest&-rest)]
		}
	}
	return dependent
}

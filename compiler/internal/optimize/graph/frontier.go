package graph

import (
	"math/bits"
	"slices"
)

// frontier is a cut through the source that moves from its output to its inputs.
// What lies above it is rewritten with each node of the cut as a variable. A
// shared gate so stays one thing until the paths to it are few; rewritten first,
// it would come out differently under each of them.
type frontier struct {
	source  *graph
	cut     []ref   // the node of the source that each variable stands for
	readers []int32 // of each node of the source
}

func newFrontier(source *graph, root ref) *frontier {
	f := &frontier{source: source, cut: []ref{root}, readers: make([]int32, len(source.nodes))}
	for n := root; n > always; n-- {
		if n == root || f.readers[n] > 0 {
			for _, a := range source.gates(n) {
				f.readers[a]++
			}
		}
	}
	return f
}

// restore returns root, a node of a graph over the cut, as a node of the source's.
func (f *frontier) restore(g *graph, root ref) ref {
	return f.source.rewrite(g, root, func(v int) ref { return f.cut[v] }, nil)
}

// gates returns the gates of the cut that root reads.
func (f *frontier) gates(g *graph, root ref) (gates []ref) {
	for v := range g.support(root).all() {
		if f.source.kind(f.cut[v]) <= threshold {
			gates = append(gates, f.cut[v])
		}
	}
	return gates
}

// advance moves the cut below its costliest gates, or if all is set to the
// inputs. It returns a graph over the new cut, and what root becomes there.
func (f *frontier) advance(g *graph, root ref, all bool) (*graph, ref) {
	source, opened := f.source, f.choose(f.gates(g, root), all)
	var cut []ref
	var weights []int64
	variables, seen := map[ref]int{}, map[ref]bool{}
	var list func(n ref)
	list = func(n ref) {
		if seen[n] {
			return
		}
		if seen[n] = true; !opened[n] {
			variables[n], cut, weights = len(cut), append(cut, n), append(weights, f.estimate(n))
			return
		}
		for v := range source.vars(n).all() {
			list(source.variable(v))
		}
		for _, a := range source.gates(n) {
			list(a)
		}
	}
	for v := range g.support(root).all() {
		list(f.cut[v])
	}
	if len(cut) > maxVars && !all {
		return f.advance(g, root, true)
	}

	next, images := newGraph(weights, g.budget), make([]ref, len(opened))
	image := func(n ref) ref {
		if v, ok := variables[n]; ok {
			return next.variable(v)
		}
		return images[n]
	}
	for n := range ref(len(opened)) {
		if opened[n] {
			images[n] = next.copy(source, n, func(v int) ref { return image(source.variable(v)) }, image)
		}
	}
	images[always] = always
	root = next.rewrite(g, root, func(v int) ref { return image(f.cut[v]) }, nil)
	f.cut = cut
	return next, root
}

// choose marks the gates to open: the costliest of the cut, and those below them
// that have one reader. A gate waits while another that leads to it is closed.
func (f *frontier) choose(gates []ref, all bool) (opened []bool) {
	source, size := f.source, len(f.readers)
	source.work += int64(10 * size)
	opened, reached, ripe, hidden := make([]bool, size), make([]bool, size), make([]bool, size), make([]bool, size)
	var top int64
	for _, n := range gates {
		top = max(top, source.cost(n))
	}
	for _, n := range gates {
		reached[n], ripe[n] = true, source.cost(n) >= top/2
	}
	for n := slices.Max(gates); source.kind(n) <= threshold; n-- {
		opened[n] = reached[n] && (all || !hidden[n] && (ripe[n] || f.readers[n] == 1))
		for _, a := range source.gates(n) {
			reached[a] = reached[a] || opened[n]
			hidden[a] = hidden[a] || !opened[n] && (reached[n] || hidden[n])
		}
	}
	return opened
}

// estimate guesses what a node of the source will cost in the end. Its paths
// would be far too many, and make it seem worth any price to read it less often.
func (f *frontier) estimate(n ref) int64 {
	paths, least := f.source.cost(n), f.source.weigh(f.source.support(n))
	if paths <= 2*least {
		return paths
	}
	return least + least*3*int64(bits.Len64(uint64(paths/least)))/10
}

package prove

import "github.com/abec/abec/compiler/internal/prove/logic"

// sketch is a MinHash of the nodes below a node that both halves of a goal use.
// Two sketches agree in about the share of those that their nodes have in common.
type sketch [16]uint32

// likeness guesses which gate in one half of a goal was made from which in the
// other. A wrong guess costs time only. The field calls this structural matching.
type likeness struct {
	graph    *logic.Graph
	sketches []sketch
}

func newLikeness(graph *logic.Graph, g goal) likeness {
	halves := make([]uint8, graph.Len())
	for _, root := range g {
		for _, n := range graph.Cone(root) {
			halves[n]++
		}
	}
	sketches := make([]sketch, graph.Len())
	for n, count := range halves {
		if count == 0 {
			continue
		}
		s := &sketches[n]
		if int(count) == len(g) {
			for i := range s {
				s[i] = scramble(uint64(n*len(s) + i))
			}
		}
		for _, a := range graph.Args(n) {
			for i, h := range &sketches[a.Node()] {
				s[i] = max(s[i], h)
			}
		}
	}
	return likeness{graph, sketches}
}

// scramble is the output function of SplitMix64.
func scramble(x uint64) uint32 {
	x *= 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return uint32(x >> 32)
}

// closest returns the index of the candidate most like l, or -1 if none has
// anything in common with it. Of equals it takes the nearest in size.
func (k likeness) closest(l logic.Lit, candidates []logic.Lit) int {
	own, size := &k.sketches[l.Node()], k.graph.Size(l)
	best, bestScore, bestGap := -1, 1, int(^uint(0)>>1)
	for i, c := range candidates {
		score := 0
		for j, h := range &k.sketches[c.Node()] {
			if h == own[j] && h != 0 {
				score++
			}
		}
		gap := max(size-k.graph.Size(c), k.graph.Size(c)-size)
		if score > bestScore || score == bestScore && gap < bestGap {
			best, bestScore, bestGap = i, score, gap
		}
	}
	return best
}

// Package logic is the prover's own form of a circuit: a graph of AND and
// threshold gates with negation on its edges, in which gates that differ only
// in the order of their arguments are one node (structural hashing).
package logic

import "slices"

// Lit is a node or its negation. A gate's node is above those of its
// arguments.
type Lit uint32

// The constants, which are node 0.
const (
	False Lit = 0
	True  Lit = 1
)

// Of returns the plain literal of a node.
func Of(node int) Lit { return Lit(node) << 1 }

// Node returns the index of l's node.
func (l Lit) Node() int { return int(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Sign returns 1 for a negated literal and 0 for a plain one. XOR with it
// passes the negation on to another literal.
func (l Lit) Sign() Lit { return l & 1 }

// maxSize is where [Graph.Size] saturates.
const maxSize = 1 << 30

type node struct {
	start, end int32 // in Graph.args
	need       int32 // 0 for a variable
	size       int32
	hash       uint32
	next       int32 // in the same bucket
}

// Graph holds nodes. Call [Graph.Reset] before its first use.
type Graph struct {
	nodes   []node
	args    []Lit
	buckets []int32
}

// Reset empties g and keeps its memory.
func (g *Graph) Reset() {
	const startSize = 128
	g.nodes = append(slices.Grow(g.nodes[:0], startSize), node{})
	g.args = slices.Grow(g.args[:0], 2*startSize)
	g.rehash(startSize)
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Edges returns the number of arguments of all gates together.
func (g *Graph) Edges() int { return len(g.args) }

// Args returns a gate's arguments in order, and none for a variable.
func (g *Graph) Args(node int) []Lit {
	n := &g.nodes[node]
	return g.args[n.start:n.end:n.end]
}

// Need returns how many arguments make a gate true, and 0 for a variable.
func (g *Graph) Need(node int) int { return int(g.nodes[node].need) }

// IsThreshold reports whether a node is a gate other than AND.
func (g *Graph) IsThreshold(node int) bool {
	n := &g.nodes[node]
	return n.need != n.end-n.start
}

// Size returns the number of paths from a variable to l, up to 2^30.
func (g *Graph) Size(l Lit) int { return int(g.nodes[l.Node()].size) }

// Var returns a new variable.
func (g *Graph) Var() Lit {
	g.nodes = append(g.nodes, node{size: 1})
	return Of(len(g.nodes) - 1)
}

// And returns the conjunction of args.
func (g *Graph) And(args ...Lit) Lit { return g.AtLeast(len(args), args) }

// Or returns the disjunction of args.
func (g *Graph) Or(args ...Lit) Lit { return g.AtLeast(1, args) }

// AtLeast returns the literal that is true when k or more of args are.
func (g *Graph) AtLeast(k int, args []Lit) Lit {
	start := len(g.args)
	for _, a := range args {
		if a == True {
			k--
		} else if a != False {
			g.args = append(g.args, a)
		}
	}
	live := g.args[start:]
	g.args = g.args[:start] // intern takes the room back if the gate is new
	switch {
	case k <= 0:
		return True
	case k > len(live):
		return False
	case k == len(live):
		return g.conjoin(live)
	case k == 1:
		for i := range live {
			live[i] ^= 1
		}
		return g.conjoin(live).Not()
	}
	slices.Sort(live)
	return g.intern(k, live)
}

// conjoin returns the AND of args, which lie just past the end of g.args.
func (g *Graph) conjoin(args []Lit) Lit {
	slices.Sort(args)
	args = slices.Compact(args)
	if len(args) == 1 {
		return args[0]
	}
	for i, a := range args[1:] {
		if a == args[i].Not() {
			return False
		}
	}
	return g.intern(len(args), args)
}

// intern finds or adds the gate over args, which lie just past the end of g.args.
func (g *Graph) intern(need int, args []Lit) Lit {
	mix, size := uint64(need), 0
	for _, a := range args {
		mix = (mix ^ mix>>29 + uint64(a)) * 0x9e3779b97f4a7c15
		size = min(size, maxSize-g.Size(a)) + g.Size(a)
	}
	hash := uint32(mix >> 32)
	bucket := &g.buckets[hash&uint32(len(g.buckets)-1)]
	for i := int(*bucket); i != 0; i = int(g.nodes[i].next) {
		if g.nodes[i].hash == hash && g.Need(i) == need && slices.Equal(g.Args(i), args) {
			return Of(i)
		}
	}
	start, id := len(g.args), len(g.nodes)
	g.args = g.args[:start+len(args)]
	g.nodes = append(g.nodes, node{
		start: int32(start), end: int32(len(g.args)),
		need: int32(need), size: int32(size), hash: hash, next: *bucket,
	})
	*bucket = int32(id)
	if id > len(g.buckets) {
		g.rehash(4 * len(g.buckets))
	}
	return Of(id)
}

func (g *Graph) rehash(size int) {
	g.buckets = append(g.buckets[:0], make([]int32, size)...)
	for i := range g.nodes {
		if n := &g.nodes[i]; n.need != 0 {
			bucket := &g.buckets[n.hash&uint32(size-1)]
			n.next, *bucket = *bucket, int32(i)
		}
	}
}

// Cone returns the nodes that roots depend on, arguments before their gates,
// without the constant.
func (g *Graph) Cone(roots ...Lit) []int {
	reached := make([]bool, len(g.nodes))
	for _, r := range roots {
		reached[r.Node()] = true
	}
	cone := make([]int, 0, len(g.nodes))
	for i := len(g.nodes) - 1; i > 0; i-- {
		if reached[i] {
			cone = append(cone, i)
			for _, a := range g.Args(i) {
				reached[a.Node()] = true
			}
		}
	}
	slices.Reverse(cone)
	return cone
}

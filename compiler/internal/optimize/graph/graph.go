package graph

import "slices"

// ref is the index of a node, and is above those of its arguments.
type ref int32

// The constants.
const (
	never ref = iota
	always
	unknown ref = -1
)

// kind is a sort of node. An OR or an AND has the number of its neutral
// constant, the value of an argument that leaves it undecided.
type kind uint8

const (
	or kind = iota
	and
	threshold
	variable
	constant
)

func (k kind) neutral() ref { return ref(k) }

func (k kind) dual() kind { return k ^ 1 }

// huge is where costs saturate.
const huge = 1 << 60

// node is a gate over a set of variables and a list of other nodes. A threshold
// has all its arguments in the list, and a variable is alone in its set.
type node struct {
	cost       int64
	start, end int32 // in graph.args
	need       int32 // of a threshold
	hash       uint32
	next       ref // in the same bucket
	simple     ref // what simplify makes of it, or unknown
	kind       kind
}

// graph holds circuits with equal nodes stored once (structural hashing).
type graph struct {
	*budget
	weights []int64
	width   int // of a set
	nodes   []node
	args    []ref
	sets    []uint64 // for each node, its own variables and then its support
	buckets []ref
	scratch set

	// The nodes from trial on are dropped if a move is undone; stale lists the
	// earlier ones whose simple field must then be forgotten.
	trial ref
	stale []ref
	memos []memo
	epoch uint32 // of the memos that still hold
	fuel  int    // for one call of entails
}

func newGraph(weights []int64, b *budget) *graph {
	g := &graph{budget: b, weights: weights, width: (len(weights) + 63) / 64, buckets: make([]ref, 1<<8), memos: make([]memo, 1<<8), epoch: 1}
	g.nodes = []node{{kind: constant, simple: never}, {kind: constant, simple: always}}
	g.sets, g.scratch = make([]uint64, 4*g.width), make(set, g.width)
	for v := range weights {
		g.scratch.put(v)
		g.join(or, g.scratch)
		g.scratch.drop(v)
	}
	return g
}

func (g *graph) kind(n ref) kind { return g.nodes[n].kind }

func (g *graph) cost(n ref) int64 { return g.nodes[n].cost }

// gates returns the arguments of n, other than those in [graph.vars].
func (g *graph) gates(n ref) []ref { return g.args[g.nodes[n].start:g.nodes[n].end] }

// vars returns the variables that are arguments of n.
func (g *graph) vars(n ref) set { return g.sets[2*int(n)*g.width:][:g.width] }

// support returns the variables below n.
func (g *graph) support(n ref) set { return g.sets[(2*int(n)+1)*g.width:][:g.width] }

// need returns how many of its arguments, which are count in all, make n true.
func (g *graph) need(n ref, count int) int {
	if g.kind(n) == and {
		return count
	}
	return max(1, int(g.nodes[n].need))
}

// quorum returns how many arguments decide n in the way that one decides a gate
// of kind k. It is for a threshold, or a gate of that kind.
func (g *graph) quorum(n ref, k kind) int {
	switch {
	case g.kind(n) != threshold:
		return 1
	case k == or:
		return int(g.nodes[n].need)
	}
	return len(g.gates(n)) - int(g.nodes[n].need) + 1
}

// reads reports whether n is of the given kind, or can be read as such a gate
// with one argument.
func (g *graph) reads(n ref, k kind) bool { return g.kind(n) == k || g.kind(n) == variable }

func (g *graph) weigh(s set) (total int64) {
	for v := range s.all() {
		total += g.weights[v]
	}
	return total
}

// variable returns the node for v. These come first, after the constants.
func (g *graph) variable(v int) ref { return always + 1 + ref(v) }

// join returns the OR or the AND of some variables, which may be nil, and some
// nodes. It folds constants, flattens and drops repeats.
func (g *graph) join(k kind, vars set, args ...ref) ref {
	start := len(g.args)
	own := g.open()
	copy(own, vars)
	for _, a := range args {
		switch {
		case a == k.neutral():
		case a == k.dual().neutral():
			g.args = g.args[:start]
			return a
		case g.reads(a, k):
			own.add(g.vars(a))
			g.args = append(g.args, g.gates(a)...)
		default:
			g.args = append(g.args, a)
		}
	}
	slices.Sort(g.args[start:])
	gates := slices.Compact(g.args[start:])
	g.args = g.args[:start]
	switch count := own.len(); {
	case count+len(gates) > 1:
	case count == 1:
		k = variable
	case len(gates) == 1:
		return gates[0]
	default:
		return k.neutral()
	}
	return g.intern(k, 0, own, gates)
}

// atLeast returns the node that is true when need of args are. It may
// overwrite args.
func (g *graph) atLeast(need int, args []ref) ref {
	live, left := len(args), need
	for _, a := range args {
		if a <= always {
			live, left = live-1, left-int(a)
		}
	}
	switch {
	case left <= 0:
		return always
	case left > live:
		return never
	}
	args = slices.DeleteFunc(args, func(a ref) bool { return a <= always })
	switch left {
	case 1:
		return g.join(or, nil, args...)
	case live:
		return g.join(and, nil, args...)
	}
	slices.Sort(args)
	return g.intern(threshold, left, g.open(), args)
}

// like returns a gate of the same sort as n. It may reorder args.
func (g *graph) like(n ref, vars set, args []ref) ref {
	if g.kind(n) == threshold {
		return g.atLeast(int(g.nodes[n].need), args)
	}
	return g.join(g.kind(n), vars, args...)
}

// open returns the empty set that the next node will have as its own.
func (g *graph) open() set {
	end := len(g.sets)
	g.sets = slices.Grow(g.sets, 2*g.width)
	own := g.sets[end : end+g.width]
	clear(own)
	return own
}

// intern finds or adds a node, whose own set came from open.
func (g *graph) intern(k kind, need int, own set, gates []ref) ref {
	g.work += int64(40 + 6*g.width + (4+g.width)*len(gates))
	mix := uint64(k) + uint64(need)<<8
	for _, w := range own {
		mix = (mix ^ mix>>29 + w) * 0x9e3779b97f4a7c15
	}
	for _, a := range gates {
		mix = (mix ^ mix>>29 + uint64(a)) * 0x9e3779b97f4a7c15
	}
	hash := uint32((mix ^ mix>>29) * 0x9e3779b97f4a7c15 >> 32)
	bucket := g.bucket(hash)
	for r := *bucket; r != never; r = g.nodes[r].next {
		if n := &g.nodes[r]; n.hash == hash && n.kind == k && int(n.need) == need && slices.Equal(g.gates(r), gates) && slices.Equal(g.vars(r), own) {
			return r
		}
	}

	r := ref(len(g.nodes))
	n := node{kind: k, need: int32(need), start: int32(len(g.args)), hash: hash, next: *bucket, simple: unknown, cost: g.weigh(own)}
	g.args, g.sets = append(g.args, gates...), append(g.sets[:len(g.sets)+g.width], own...)
	n.end, *bucket = int32(len(g.args)), r
	for _, a := range gates {
		n.cost = min(n.cost+g.cost(a), huge)
		g.support(r).add(g.support(a))
	}
	if g.nodes = append(g.nodes, n); len(g.nodes) > len(g.buckets) {
		g.grow()
	}
	return r
}

func (g *graph) bucket(hash uint32) *ref { return &g.buckets[hash&uint32(len(g.buckets)-1)] }

func (g *graph) grow() {
	const maxMemos = 1 << 16
	g.buckets = make([]ref, 4*len(g.buckets))
	g.memos = make([]memo, min(len(g.buckets), maxMemos))
	for r := always + 1; int(r) < len(g.nodes); r++ {
		bucket := g.bucket(g.nodes[r].hash)
		g.nodes[r].next, *bucket = *bucket, r
	}
}

// begin starts a trial, which undo can take back.
func (g *graph) begin() { g.trial, g.stale = ref(len(g.nodes)), g.stale[:0] }

func (g *graph) undo() {
	for r := ref(len(g.nodes)) - 1; r >= g.trial; r-- {
		*g.bucket(g.nodes[r].hash) = g.nodes[r].next
	}
	for _, r := range g.stale {
		g.nodes[r].simple = unknown
	}
	g.nodes, g.sets = g.nodes[:g.trial], g.sets[:2*int(g.trial)*g.width]
	g.args = g.args[:g.nodes[g.trial-1].end]
	g.epoch++
}

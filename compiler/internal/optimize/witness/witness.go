// Package witness bounds a formula's cost from below with pairs of assignments.
//
// If the formula is true at one assignment and false at another, every
// equivalent formula has a leaf that is true at the first and false at the
// second. Pairs that differ in one field leave few such leaves, often just one.
// Each pair is established by evaluation, on assignments that can occur, so the
// bound is sound however the pairs are guessed. Such a pair is what circuit
// testing calls a test for a stuck-at fault, and the bound a hitting-set bound.
package witness

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// Bound is a lower bound on what a formula spends on some fields.
type Bound struct {
	Total int
	// Sole is the part of Total that is the weight of leaves that must occur
	// and are the only leaves of their fields.
	Sole int
}

// node is a subformula, with its state in the current 64 assignments.
type node struct {
	*expr.Expr
	gate  lanes.Gate
	place int    // in the finder's slices
	field *field // of a leaf
	leaf  space.Leaf

	open     int    // paths to leaves that have no pair of their own yet
	probes   int    // of a leaf
	settled  bool   // some pair is separated by no other leaf of the formula
	critical uint64 // where flipping it flips the formula: its observability
}

type field struct {
	space.Field
	leaves []space.Leaf // all that the space has
	used   []*node
	values *[64]space.Value // nil for a field with one leaf, which needs none
	pairs  []pair
	known  map[pair]bool
	kept   uint64 // where it is not made missing, while stripping
}

// pair is two values of a field, at which the formula is true and false.
type pair struct{ on, off space.Value }

type finder struct {
	nodes []*node // each after its arguments
	// These have a word for each node.
	holds    []uint64
	trial    []uint64 // holds, during a probe
	wanted   []uint64 // where it is meant to agree with the phase being sampled
	unwanted []uint64 // where it had better not
	odds     []int    // of its being wanted

	fields []*field
	random *rand.Rand
	steps  int // left for probing and stripping
	found  int
	bound  Bound
}

// Find returns a lower bound for e, whose fields have the given leaves. It takes
// time linear in the number of distinct subformulas.
func Find(ctx context.Context, e *expr.Expr, s *space.Space, inputs [][]int) Bound {
	const maxRounds, patience, maxSteps = 64, 2, 1 << 22
	f := newFinder(e, s, inputs)
	rounds := min(maxRounds, 1+maxSteps/len(f.nodes))
	for round, idle := 0, 0; round < rounds && idle < patience && ctx.Err() == nil; round++ {
		before := f.found
		for _, phase := range []points.Phase{points.On, points.Off} {
			if f.countOpen() > 0 {
				f.sample(phase)
				f.evaluate()
				f.collect()
			}
		}
		if idle++; f.found > before {
			idle = 0
		}
	}
	for idle := 0; idle < patience && f.steps > 0 && f.countOpen() > 0 && ctx.Err() == nil; idle++ {
		before := f.found
		if f.strip(); f.found > before {
			idle = -1
		}
	}
	for _, field := range f.fields {
		f.bound.Total += field.pack()
	}
	return f.bound
}

func newFinder(e *expr.Expr, s *space.Space, inputs [][]int) *finder {
	const baseSteps, stepsPerNode = 1 << 18, 256
	exprs := e.Nodes()
	f := &finder{random: rand.New(rand.NewPCG(1, 1)), steps: baseSteps + stepsPerNode*len(exprs)}
	for _, words := range []*[]uint64{&f.holds, &f.trial, &f.wanted, &f.unwanted} {
		*words = make([]uint64, len(exprs))
	}
	f.odds = make([]int, len(exprs))
	places := make(map[*expr.Expr]int32, len(exprs))
	fields := map[int]*field{}
	for place, x := range exprs {
		n := &node{Expr: x, place: place, gate: lanes.Gate{Need: x.Need, Args: make([]int32, len(x.Args))}}
		for i, a := range x.Args {
			n.gate.Args[i] = places[a]
		}
		if x.Kind == circuit.KindLeaf {
			n.leaf, n.open = s.Leaves[x.Input], 1
			if fields[n.leaf.Field] == nil {
				fields[n.leaf.Field] = newField(s, n.leaf.Field, inputs[n.leaf.Field])
				f.fields = append(f.fields, fields[n.leaf.Field])
			}
			n.field = fields[n.leaf.Field]
			n.field.used = append(n.field.used, n)
		}
		places[x] = int32(place)
		f.nodes = append(f.nodes, n)
	}
	return f
}

func newField(s *space.Space, id int, inputs []int) *field {
	f := &field{Field: s.Fields[id]}
	for _, input := range inputs {
		f.leaves = append(f.leaves, s.Leaves[input])
	}
	if len(inputs) > 1 {
		f.values, f.known = new([64]space.Value), map[pair]bool{}
	}
	return f
}

// ForLeaf returns the bound for a formula that is one leaf, of a field with the
// given leaves.
func ForLeaf(input int, s *space.Space, inputs []int) Bound {
	leaf := s.Leaves[input]
	on := satisfy(s.Fields[leaf.Field], leaf)
	switch {
	case !on.Present:
		return Bound{}
	case len(inputs) == 1:
		return Bound{Total: leaf.Weight, Sole: leaf.Weight}
	}
	f := newField(s, leaf.Field, inputs)
	f.pairs = []pair{{on: on}}
	for _, n := range []uint64{leaf.Lo - 1, leaf.Hi + 1, on.N ^ 1<<leaf.Bit, leaf.Lo} {
		if off := (space.Value{Present: true, N: n}); f.Min <= n && n <= f.Max && !leaf.Holds(off) {
			f.pairs = append(f.pairs, pair{on, off})
		}
	}
	return Bound{Total: f.pack()}
}

func (f *finder) root() *node { return f.nodes[len(f.nodes)-1] }

func (f *finder) countOpen() int {
	for _, n := range f.nodes {
		if n.IsGate() {
			n.open = 0
			for _, a := range n.gate.Args {
				n.open = min(n.open+f.nodes[a].open, 1<<20)
			}
		}
	}
	return f.root().open
}

func (p pair) separatedBy(leaf space.Leaf) bool { return leaf.Holds(p.on) && !leaf.Holds(p.off) }

// add keeps a pair if it is the field's first, or could add to the bound. A pair
// that only one used leaf separates settles that leaf.
func (f *finder) add(field *field, p pair) {
	if field.known[p] || f.steps <= 0 && len(field.pairs) > 0 {
		return
	}
	field.known[p] = true
	f.steps -= len(field.leaves)
	var separator *node
	count := 0
	for _, n := range field.used {
		if p.separatedBy(n.leaf) {
			if n.settled && n.leaf.Test != space.InRange {
				return
			}
			separator, count = n, count+1
		}
	}
	field.pairs = append(field.pairs, p)
	// Many ranges can separate two distant values, so only neighbours settle one.
	neighbours := max(p.on.N, p.off.N)-min(p.on.N, p.off.N) == 1
	if count == 1 && !separator.settled && p.off.Present && (neighbours || separator.leaf.Test != space.InRange) {
		separator.open, separator.settled = 0, true
		f.found++
	}
}

// pack returns a weight that any set of leaves that separates all the pairs must
// reach. Each pair in turn claims what is left of the lightest of its leaves,
// and takes that much from all of them.
func (f *field) pack() int {
	choices := make([][]int, len(f.pairs))
	for i, p := range f.pairs {
		for l, leaf := range f.leaves {
			if p.separatedBy(leaf) {
				choices[i] = append(choices[i], l)
			}
		}
	}
	slices.SortStableFunc(choices, func(a, b []int) int { return len(a) - len(b) })
	claimed := make([]int, len(f.leaves))
	left := func(l int) int { return f.leaves[l].Weight - claimed[l] }
	total := 0
	for _, leaves := range choices {
		claim := left(slices.MinFunc(leaves, func(a, b int) int { return left(a) - left(b) }))
		for _, l := range leaves {
			claimed[l] += claim
		}
		total += claim
	}
	return total
}

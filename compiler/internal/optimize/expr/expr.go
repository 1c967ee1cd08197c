// Package expr holds formulas in the shape that the optimiser wants, with equal
// subformulas stored once, and the rewrites that need nothing but their syntax.
// These take about linear time, so they apply to inputs of any size.
package expr

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
)

// Expr is an immutable formula. Two from one [Builder] are the same pointer if
// they differ only in the order of arguments.
type Expr struct {
	ID     int // counts up from 0, and is above the ID of every argument
	Kind   circuit.Kind
	Input  int // a leaf's input; for a gate, the lowest input below it
	Need   int // how many of Args must hold
	Args   []*Expr
	Cost   int
	Leaves int

	sameHash *Expr
}

// huge is where costs and leaf counts saturate. It is far above anything that
// the compiler accepts, and a sum of a few still fits 32 bits.
const huge = 1 << 28

// maxFlatten keeps a very wide gate nested, so that a chain of gates that each
// extend the one before takes linear memory.
const maxFlatten = 1 << 12

// IsGate reports whether e has arguments.
func (e *Expr) IsGate() bool { return len(e.Args) > 0 }

// IsAndOr reports whether e is an AND or an OR.
func (e *Expr) IsAndOr() bool { return e.Kind == circuit.KindAnd || e.Kind == circuit.KindOr }

// Builder makes and rewrites the formulas over one space. It is for one
// goroutine.
type Builder struct {
	Space *space.Space

	all    []*Expr // by ID; the first two are false and true
	leaves []*Expr // by input
	gates  map[uint64]*Expr
	owners marks    // scratch for Components and Modules
	visits []visits // scratch for Modules
}

// NewBuilder returns a builder for formulas over s.
func NewBuilder(s *space.Space) *Builder {
	b := &Builder{Space: s, leaves: make([]*Expr, len(s.Leaves)), gates: map[uint64]*Expr{}}
	b.add(&Expr{Kind: circuit.KindFalse})
	b.add(&Expr{Kind: circuit.KindTrue})
	return b
}

func (b *Builder) add(e *Expr) *Expr {
	e.ID = len(b.all)
	b.all = append(b.all, e)
	return e
}

// Const returns the formula that always has the given value.
func (b *Builder) Const(value bool) *Expr {
	if value {
		return b.all[1]
	}
	return b.all[0]
}

// Leaf returns the formula that reads one input.
func (b *Builder) Leaf(input int) *Expr {
	if b.leaves[input] == nil {
		cost := min(b.Space.Leaves[input].Weight, huge)
		b.leaves[input] = b.add(&Expr{Kind: circuit.KindLeaf, Input: input, Cost: cost, Leaves: 1})
	}
	return b.leaves[input]
}

// CheapestLeaves returns a function like [Builder.Leaf] that puts for each range
// test the lightest one that holds at the same values, or false if there are none.
func (b *Builder) CheapestLeaves() func(input int) *Expr {
	leaves := b.Space.Leaves
	meaning := func(input int) space.Leaf {
		l, f := leaves[input], b.Space.Fields[leaves[input].Field]
		if l.Weight = 0; l.Test == space.InRange {
			l.Lo, l.Hi = max(l.Lo, f.Min), min(l.Hi, f.Max)
		}
		return l
	}
	cheapest := make(map[space.Leaf]int, len(leaves))
	for input, l := range leaves {
		if other, ok := cheapest[meaning(input)]; !ok || l.Weight < leaves[other].Weight {
			cheapest[meaning(input)] = input
		}
	}
	return func(input int) *Expr {
		m := meaning(input)
		if m.Test == space.InRange && m.Lo > m.Hi {
			return b.Const(false)
		}
		return b.Leaf(cheapest[m])
	}
}

// Field returns the field that a leaf tests.
func (b *Builder) Field(leaf *Expr) int { return b.Space.Leaves[leaf.Input].Field }

// Join returns the AND or the OR of args, as kind says.
func (b *Builder) Join(kind circuit.Kind, args ...*Expr) *Expr {
	if kind == circuit.KindAnd {
		return b.AtLeast(len(args), args)
	}
	return b.AtLeast(1, args)
}

// Like returns a gate of the same sort as e over other arguments.
func (b *Builder) Like(e *Expr, args []*Expr) *Expr {
	if e.IsAndOr() {
		return b.Join(e.Kind, args...)
	}
	return b.AtLeast(e.Need, args)
}

// AtLeast returns the formula that holds when k or more of args do. It folds
// constants, flattens, and drops the repeated arguments of an AND or an OR.
func (b *Builder) AtLeast(k int, args []*Expr) *Expr {
	var room [16]*Expr // most gates are small, and exist already
	live := slices.Grow(room[:0], len(args))
	for _, a := range args {
		if a.Kind == circuit.KindTrue {
			k--
		} else if a.Kind != circuit.KindFalse {
			live = append(live, a)
		}
	}
	switch {
	case k <= 0 || k > len(live):
		return b.Const(k <= 0)
	case k == 1:
		return b.andOr(circuit.KindOr, live)
	case k == len(live):
		return b.andOr(circuit.KindAnd, live)
	}
	slices.SortFunc(live, byID)
	return b.intern(circuit.KindThreshold, k, live)
}

func (b *Builder) andOr(kind circuit.Kind, args []*Expr) *Expr {
	if len(args) == 1 {
		return args[0]
	}
	for i := range args {
		if a := args[i]; a.Kind == kind && len(a.Args) <= maxFlatten {
			args[i] = a.Args[0]
			args = append(args, a.Args[1:]...)
		}
	}
	slices.SortFunc(args, byID)
	args = slices.Compact(args)
	switch {
	case len(args) == 1:
		return args[0]
	case kind == circuit.KindOr:
		return b.intern(kind, 1, args)
	}
	return b.intern(kind, len(args), args)
}

func byID(a, b *Expr) int { return a.ID - b.ID }

func (b *Builder) intern(kind circuit.Kind, need int, args []*Expr) *Expr {
	hash := uint64(need)
	for _, a := range args {
		hash = (hash<<23 | hash>>41 ^ uint64(a.ID)) * 0x9e3779b97f4a7c15
	}
	for e := b.gates[hash]; e != nil; e = e.sameHash {
		if e.Need == need && slices.Equal(e.Args, args) {
			return e
		}
	}
	e := &Expr{Kind: kind, Need: need, Args: append([]*Expr(nil), args...), Input: args[0].Input, sameHash: b.gates[hash]}
	for _, a := range args {
		e.Input = min(e.Input, a.Input)
		e.Cost = min(e.Cost+a.Cost, huge)
		e.Leaves = min(e.Leaves+a.Leaves, huge)
	}
	b.gates[hash] = e
	return b.add(e)
}

// Import converts a circuit, putting leaf(i) for its input i.
func (b *Builder) Import(n *circuit.Node, leaf func(input int) *Expr) *Expr {
	return circuit.Fold(n, func(n *circuit.Node, args []*Expr) *Expr {
		switch n.Kind() {
		case circuit.KindFalse, circuit.KindTrue:
			return b.Const(n.Kind() == circuit.KindTrue)
		case circuit.KindLeaf:
			return leaf(n.Input())
		case circuit.KindAnd, circuit.KindOr, circuit.KindThreshold:
			return b.AtLeast(n.Need(), args)
		default:
			panic("unknown kind of node")
		}
	})
}

// Circuit converts e back. Arguments come in the order of their lowest inputs,
// which keeps a result close to the order of its source.
func (e *Expr) Circuit() *circuit.Node {
	done := map[*Expr]*circuit.Node{}
	for _, n := range e.Nodes() {
		switch {
		case n.Kind == circuit.KindLeaf:
			done[n] = circuit.Leaf(n.Input)
		case !n.IsGate():
			done[n] = circuit.Const(n.Kind == circuit.KindTrue)
		default:
			order := slices.Clone(n.Args)
			slices.SortStableFunc(order, func(a, b *Expr) int { return cmp.Compare(a.Input, b.Input) })
			args := make([]*circuit.Node, len(order))
			for i, a := range order {
				args[i] = done[a]
			}
			done[n] = circuit.AtLeast(n.Need, args...)
		}
	}
	return done[e]
}

// Nodes returns the distinct subformulas of e, each after its arguments.
func (e *Expr) Nodes() []*Expr {
	var nodes []*Expr
	seen := map[int]uint64{} // a bit for each ID, since those of a formula lie close together
	var walk func(*Expr)
	walk = func(n *Expr) {
		word, bit := seen[n.ID/64], uint64(1)<<(n.ID%64)
		if word&bit != 0 {
			return
		}
		seen[n.ID/64] = word | bit
		for _, a := range n.Args {
			walk(a)
		}
		nodes = append(nodes, n)
	}
	walk(e)
	return nodes
}

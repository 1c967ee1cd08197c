// Package bdd builds reduced ordered binary decision diagrams with negated
// edges, within a work budget and a fixed bound on memory.
package bdd

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/prove/work"
)

// Ref is a Boolean function. Two Refs of one [Table] are equal exactly when
// their functions are.
type Ref uint32

// The constants, and the result of an operation that ran out of work or room.
// Unknown may be passed to any operation, and spreads to its result.
const (
	False   Ref = 0
	True    Ref = 1
	Unknown Ref = math.MaxUint32
)

// Not returns the negation of f.
func (f Ref) Not() Ref {
	if f == Unknown {
		return f
	}
	return f ^ 1
}

const (
	startNodes = 1 << 8
	// maxNodes holds a table to 112 MiB.
	maxNodes = 1 << 22
	maxMemo  = 1 << 21
	// bottom is the level of the constants.
	bottom = math.MaxInt32
)

// node is "if level then hi else lo". Its lo is never negated.
type node struct {
	level  int32
	lo, hi Ref
	next   uint32 // in the same bucket
}

// memo records that "if f then g else h" is result.
type memo struct{ f, g, h, result Ref }

// Table holds diagrams. It frees nothing until [Table.Reset], which must also
// come before its first use.
type Table struct {
	meter   *work.Meter
	nodes   []node
	buckets []uint32
	memos   []memo
	// stepCost rises as the table outgrows the processor's caches, to keep a
	// step about as long as one of the solver's.
	stepCost int
}

// Reset empties t, keeps its memory, and charges later work to meter.
func (t *Table) Reset(meter *work.Meter) {
	t.meter = meter
	t.nodes = append(t.nodes[:0], node{level: bottom})
	t.memos = t.memos[:0]
	t.resize(startNodes)
}

// Full reports whether t has no room for another node.
func (t *Table) Full() bool { return len(t.nodes) == maxNodes }

func (t *Table) resize(size int) {
	t.nodes = slices.Grow(t.nodes, size-len(t.nodes))
	t.buckets = append(t.buckets[:0], make([]uint32, size)...)
	for i := 1; i < len(t.nodes); i++ {
		n := &t.nodes[i]
		bucket := &t.buckets[hash(Ref(n.level), n.lo, n.hi)&uint32(size-1)]
		n.next, *bucket = *bucket, uint32(i)
	}
	t.stepCost = max(2, bits.Len(uint(size))-12)
	old := len(t.memos)
	t.memos = append(t.memos, make([]memo, min(size, maxMemo)-old)...)
	for _, m := range t.memos[:old] {
		if m.f != False {
			*t.memo(m.f, m.g, m.h) = m
		}
	}
}

func hash(a, b, c Ref) uint32 {
	return uint32((uint64(a)*0x9e3779b97f4a7c15 + uint64(b)*0xc2b2ae3d27d4eb4f + uint64(c)*0xd6e8feb86659fd93) >> 36)
}

func (t *Table) memo(f, g, h Ref) *memo { return &t.memos[hash(f, g, h)&uint32(len(t.memos)-1)] }

// Var returns the variable of the given level. Lower levels are tested first.
func (t *Table) Var(level int) Ref { return t.branch(int32(level), False, True) }

// branch returns "if level then hi else lo".
func (t *Table) branch(level int32, lo, hi Ref) Ref {
	if lo == hi {
		return lo
	}
	sign := lo & 1
	lo, hi = lo^sign, hi^sign
	bucket := &t.buckets[hash(Ref(level), lo, hi)&uint32(len(t.buckets)-1)]
	for i := *bucket; i != 0; {
		n := &t.nodes[i]
		if n.lo == lo && n.hi == hi && n.level == level {
			return Ref(i<<1) | sign
		}
		i = n.next
	}
	if t.Full() {
		return Unknown
	}
	id := uint32(len(t.nodes))
	t.nodes = append(t.nodes, node{level, lo, hi, *bucket})
	*bucket = id
	if size := len(t.buckets); len(t.nodes) == size && size < maxNodes {
		t.resize(4 * size)
	}
	return Ref(id<<1) | sign
}

func (t *Table) level(f Ref) int32 { return t.nodes[f>>1].level }

// cofactors returns f with the variable of the given level false, and true.
func (t *Table) cofactors(f Ref, level int32) (lo, hi Ref) {
	n := &t.nodes[f>>1]
	if n.level != level {
		return f, f
	}
	return n.lo ^ f&1, n.hi ^ f&1
}

// And returns the conjunction of f and g.
func (t *Table) And(f, g Ref) Ref {
	if f > g {
		f, g = g, f
	}
	switch {
	case f == True || f == g:
		return g
	case f == False:
		return False
	case g == Unknown:
		return Unknown
	case f == g^1:
		return False
	}
	if m := t.memo(f, g, False); m.f == f && m.g == g && m.h == False {
		return m.result
	}
	if !t.meter.Spend(t.stepCost) {
		return Unknown
	}
	level := min(t.level(f), t.level(g))
	f0, f1 := t.cofactors(f, level)
	g0, g1 := t.cofactors(g, level)
	lo := t.And(f0, g0)
	if lo == Unknown {
		return Unknown
	}
	return t.finish(level, lo, t.And(f1, g1), f, g, False)
}

// choose returns "if f then g else h".
func (t *Table) choose(f, g, h Ref) Ref {
	switch {
	case f == True || g == h:
		return g
	case f == False:
		return h
	case h == False:
		return t.And(f, g)
	case g == True:
		return t.And(f.Not(), h.Not()).Not()
	}
	if m := t.memo(f, g, h); m.f == f && m.g == g && m.h == h {
		return m.result
	}
	if !t.meter.Spend(t.stepCost) {
		return Unknown
	}
	level := min(t.level(f), t.level(g), t.level(h))
	f0, f1 := t.cofactors(f, level)
	g0, g1 := t.cofactors(g, level)
	h0, h1 := t.cofactors(h, level)
	lo := t.choose(f0, g0, h0)
	if lo == Unknown {
		return Unknown
	}
	return t.finish(level, lo, t.choose(f1, g1, h1), f, g, h)
}

// finish joins the two halves of "if f then g else h" and remembers the result.
func (t *Table) finish(level int32, lo, hi, f, g, h Ref) Ref {
	if hi == Unknown {
		return Unknown
	}
	result := t.branch(level, lo, hi)
	if result != Unknown {
		*t.memo(f, g, h) = memo{f, g, h, result}
	}
	return result
}

// AtLeast returns the function that is true when k or more of args are, for k
// from 1 to len(args). It reorders args.
func (t *Table) AtLeast(k int, args []Ref) Ref {
	if slices.Contains(args, Unknown) {
		return Unknown
	}
	// Working upwards from the lowest argument, each step copies only the new
	// argument where their variables do not interleave.
	slices.SortFunc(args, func(f, g Ref) int {
		return cmp.Or(cmp.Compare(t.level(g), t.level(f)), cmp.Compare(f, g))
	})
	if k == len(args) {
		all := True
		for _, f := range args {
			all = t.And(all, f)
		}
		return all
	}
	reach := make([]Ref, k+1) // reach[j]: j or more of the arguments so far hold
	reach[0] = True
	for i, f := range args {
		for j := min(k, i+1); j >= max(1, k-(len(args)-1-i)); j-- {
			reach[j] = t.choose(f, reach[j-1], reach[j])
			if reach[j] == Unknown || !t.meter.Spend(1) {
				return Unknown
			}
		}
	}
	return reach[k]
}

package paper

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
)

// term is a trimmed formula. Terms are immutable: a move rebuilds one path and
// shares the rest, so rejecting a move or remembering a formula costs nothing.
type term struct {
	kind circuit.Kind
	n    int     // a leaf's input, or how many arguments a threshold needs
	args []*term // ordered by hash
	hash uint64

	size int64 // literals
	cost int64 // their weight
	// sites counts the places in the term where each move applies: pairs of equal
	// subterms to factorise, ANDs to defactorise. One descent can then pick among
	// them uniformly.
	sites [moveCount]int64
}

// equal reports whether a and b are the same formula.
func equal(a, b *term) bool {
	return a.hash == b.hash && (a == b || alike(a, b))
}

// alike is the slow half of [equal], apart so that the fast half is inlined. A
// hash collision must never pass for equality.
func alike(a, b *term) bool {
	return a.kind == b.kind && a.n == b.n && slices.EqualFunc(a.args, b.args, equal)
}

// builder makes terms, and counts the work of doing so.
type builder struct {
	tally tally
	work  int64
}

func leaf(input, weight int) *term {
	hash := basic.Mix(uint64(input) + 1)
	return &term{kind: circuit.KindLeaf, n: input, hash: hash, size: 1, cost: int64(weight)}
}

// join returns the AND or OR of args, trimmed: nested gates of its kind are
// flattened, duplicates dropped, and a lone argument unwrapped.
func (b *builder) join(kind circuit.Kind, args ...*term) *term {
	flat := make([]*term, 0, len(args))
	for _, a := range args {
		if a.kind == kind {
			flat = append(flat, a.args...)
		} else {
			flat = append(flat, a)
		}
	}
	b.work += int64(len(flat))
	slices.SortFunc(flat, byHash)
	flat = slices.CompactFunc(flat, equal)
	if len(flat) == 1 {
		return flat[0]
	}

	t := b.gate(kind, 0, flat)
	t.sites[factorise] += b.tallyOperands(t).pairs
	if kind == circuit.KindAnd && slices.ContainsFunc(flat, isOr) {
		t.sites[defactorise]++
	}
	return t
}

// like returns a gate of the same kind as t over args, which it may reorder.
func (b *builder) like(t *term, args []*term) *term {
	if t.kind == circuit.KindThreshold {
		return b.threshold(t.n, args)
	}
	return b.join(t.kind, args...)
}

// threshold returns "need of args". Its duplicates count, so they stay, and no
// move applies to the gate itself.
func (b *builder) threshold(need int, args []*term) *term {
	slices.SortFunc(args, byHash)
	return b.gate(circuit.KindThreshold, need, args)
}

func (b *builder) gate(kind circuit.Kind, n int, args []*term) *term {
	t := &term{kind: kind, n: n, args: args, hash: basic.Mix(^(uint64(n)<<8 | uint64(kind)))}
	for _, a := range args {
		t.hash = basic.Mix(t.hash + a.hash)
		t.size += a.size
		t.cost += a.cost
		t.sites[factorise] += a.sites[factorise]
		t.sites[defactorise] += a.sites[defactorise]
	}
	b.work += gateWork + int64(len(args))
	return t
}

// gateWork is what allocating a gate costs, against 1 for visiting an argument.
const gateWork = 8

func byHash(a, b *term) int { return cmp.Compare(a.hash, b.hash) }

func isOr(t *term) bool { return t.kind == circuit.KindOr }

// fromCircuit returns root, which is not a constant, as a term. Equal parts
// become one term, so that comparing them later is quick.
func (b *builder) fromCircuit(root *circuit.Node, weight func(input int) int) *term {
	seen := map[uint64]*term{}
	return circuit.Fold(root, func(n *circuit.Node, args []*term) *term {
		var t *term
		switch n.Kind() {
		case circuit.KindLeaf:
			t = leaf(n.Input(), weight(n.Input()))
		case circuit.KindThreshold:
			t = b.threshold(n.Need(), args)
		case circuit.KindFalse, circuit.KindTrue, circuit.KindAnd, circuit.KindOr:
			t = b.join(n.Kind(), args...)
		default:
			panic("unknown kind of node")
		}
		if twin, ok := seen[t.hash]; ok && equal(twin, t) {
			return twin
		}
		seen[t.hash] = t
		return t
	})
}

// toCircuit returns t as a circuit. Hash order would scramble a policy for its
// reader, so each gate lists its arguments by the lowest input in them.
func toCircuit(t *term) *circuit.Node {
	type part struct {
		node   *circuit.Node
		lowest int
	}
	done := map[*term]part{}
	var convert func(*term) part
	convert = func(t *term) part {
		if t.kind == circuit.KindLeaf {
			return part{circuit.Leaf(t.n), t.n}
		}
		if p, ok := done[t]; ok {
			return p
		}
		parts := make([]part, len(t.args))
		for i, a := range t.args {
			parts[i] = convert(a)
		}
		slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.lowest, b.lowest) })
		args := make([]*circuit.Node, len(parts))
		for i, p := range parts {
			args[i] = p.node
		}
		done[t] = part{circuit.AtLeast(t.need(), args...), parts[0].lowest}
		return done[t]
	}
	return convert(t).node
}

// need returns how many of a gate's arguments must hold.
func (t *term) need() int {
	switch t.kind {
	case circuit.KindAnd:
		return len(t.args)
	case circuit.KindOr:
		return 1
	case circuit.KindFalse, circuit.KindTrue, circuit.KindLeaf, circuit.KindThreshold:
		return t.n
	default:
		panic("unknown kind of node")
	}
}

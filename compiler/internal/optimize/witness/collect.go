package witness

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// evaluate computes the gates from the leaves.
func (f *finder) evaluate() {
	for _, n := range f.nodes {
		if n.critical = 0; len(n.args) > 0 {
			n.holds, _ = atLeast(n, func(a *node) lanes { return a.holds })
		}
	}
}

// collect records the pairs that the current assignments lead to.
func (f *finder) collect() {
	f.root().critical = ^lanes(0)
	for _, n := range slices.Backward(f.nodes) {
		switch {
		case n.critical == 0:
		case len(n.args) > 0:
			_, tight := atLeast(n, func(a *node) lanes { return a.holds })
			for _, a := range n.args {
				a.critical |= n.critical & tight &^ (a.holds ^ n.holds)
			}
		case n.open > 0:
			f.record(n)
		}
	}
}

// atLeast returns where the gate holds, and where one argument could flip it.
func atLeast(gate *node, holds func(*node) lanes) (value, tight lanes) {
	if gate.IsAndOr() {
		var flip, once, twice lanes
		if gate.Kind == circuit.KindAnd {
			flip = ^lanes(0)
		}
		for _, a := range gate.args {
			w := holds(a) ^ flip
			once, twice = once|w, twice|once&w
		}
		return once ^ flip, ^twice
	}
	var counts [64]int
	for _, a := range gate.args {
		for w := holds(a); w != 0; w &= w - 1 {
			counts[bits.TrailingZeros64(w)]++
		}
	}
	for lane, n := range counts {
		if n >= gate.Need {
			value |= 1 << lane
		}
		if n == gate.Need || n == gate.Need-1 {
			tight |= 1 << lane
		}
	}
	return value, tight
}

// record takes the pairs that a critical leaf gives. The formula is monotone, so
// it also flips if other leaves flip the same way as this one.
func (f *finder) record(n *node) {
	const maxProbes = 4
	field := n.field
	on := satisfy(field.Field, n.leaf)
	if field.values == nil || !on.Present {
		if n.open = 0; on.Present {
			f.bound.Total += n.leaf.Weight
			f.bound.Sole += n.leaf.Weight
			f.found++
		}
		return
	}
	where := n.critical & n.holds
	if where == 0 {
		where = n.critical
	}
	lane := bits.TrailingZeros64(where)
	if value := field.values[lane]; n.leaf.Holds(value) {
		f.add(field, pair{on: value})
	} else if !value.Present {
		f.add(field, pair{on: on})
	}
	if f.steps > 0 && field.values[lane].Present {
		f.probe(field, lane)
	}
	if n.probes++; n.probes == maxProbes {
		n.open = 0
	}
}

// probe tries up to 64 neighbours of the field's value in one assignment.
func (f *finder) probe(field *field, lane int) {
	base := field.values[lane]
	near := make([]space.Value, 0, 64)
	offer := func(n uint64) {
		if field.Min <= n && n <= field.Max && len(near) < cap(near) {
			near = append(near, space.Value{Present: true, N: n})
		}
	}
	for bit := range bits.Len64(field.Max) {
		offer(base.N ^ 1<<bit)
	}
	offer(base.N - 1)
	offer(base.N + 1)

	f.try(func(n *node) lanes {
		if n.field == field {
			return holdsAt(n.leaf, near)
		}
		return -(n.holds >> lane & 1)
	})
	was := f.root().holds >> lane & 1
	for i, value := range near {
		switch {
		case f.root().trial>>i&1 == was:
		case was == 1:
			f.add(field, pair{base, value})
		default:
			f.add(field, pair{value, base})
		}
	}
}

// try evaluates the formula on other values of the leaves, into trial.
func (f *finder) try(leaf func(*node) lanes) {
	for _, n := range f.nodes {
		if len(n.args) > 0 {
			n.trial, _ = atLeast(n, func(a *node) lanes { return a.trial })
		} else {
			n.trial = leaf(n)
		}
		f.steps -= 1 + len(n.args)
	}
}

// strip takes an assignment that makes the formula true, and makes its fields
// missing one after another; those that have to stay matter. This finds fields
// that are read so often that no one of their leaves is ever critical.
func (f *finder) strip() {
	f.sample(points.On)
	f.evaluate()
	lane := bits.TrailingZeros64(f.root().holds)
	if lane == 64 {
		return
	}
	// The fields that are known to matter go first, to put the load on the others.
	var known, unknown []*field
	for _, i := range f.random.Perm(len(f.fields)) {
		field := f.fields[i]
		field.kept = ^lanes(0)
		switch {
		case !slices.ContainsFunc(field.used, func(n *node) bool { return n.holds>>lane&1 == 1 }):
		case field.matters():
			known = append(known, field)
		default:
			unknown = append(unknown, field)
		}
	}
	for order := slices.Concat(known, unknown); len(unknown) > 0 && len(order) > 0 && f.steps > 0; {
		batch := order[:min(len(order), 64)]
		for i, field := range batch {
			field.kept = 1<<i - 1 // so lane i lacks the first i+1 of the batch
		}
		f.try(func(n *node) lanes { return -(n.holds >> lane & 1) & n.field.kept })
		spared := bits.TrailingZeros64(^f.root().trial)
		for i, field := range batch {
			if field.kept = 0; i >= spared {
				field.kept = ^lanes(0)
			}
		}
		if spared < len(batch) && !batch[spared].matters() {
			f.needs(batch[spared], lane)
		}
		order = order[min(spared+1, len(batch)):]
	}
}

func (f *field) matters() bool { return len(f.pairs) > 0 || f.values == nil && f.used[0].open == 0 }

// needs records that the formula can be true with the field as it is in lane,
// and false without it.
func (f *finder) needs(field *field, lane int) {
	if field.values == nil {
		f.record(field.used[0])
		return
	}
	f.add(field, pair{on: field.values[lane]})
	f.found++
}

func holdsAt(leaf space.Leaf, values []space.Value) (where lanes) {
	for i, v := range values {
		if leaf.Holds(v) {
			where |= 1 << i
		}
	}
	return where
}

package witness

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// evaluate computes the gates from the leaves.
func (f *finder) evaluate() {
	for _, n := range f.nodes {
		if n.critical = 0; n.IsGate() {
			f.holds[n.place] = n.gate.Eval(points.On, f.holds)
		}
	}
}

// collect records the pairs that the current assignments lead to.
func (f *finder) collect() {
	f.root().critical = lanes.All
	for _, n := range slices.Backward(f.nodes) {
		switch {
		case n.critical == 0:
		case n.IsGate():
			nearly, _, spare := n.gate.Count(points.On, f.holds)
			for _, a := range n.gate.Args {
				f.nodes[a].critical |= n.critical & nearly &^ spare &^ (f.holds[a] ^ f.holds[n.place])
			}
		case n.open > 0:
			f.record(n)
		}
	}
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
	where := n.critical & f.holds[n.place]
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

	f.try(func(n *node) uint64 {
		if n.field == field {
			return holdsAt(n.leaf, near)
		}
		return -(f.holds[n.place] >> lane & 1)
	})
	was := f.holds[f.root().place] >> lane & 1
	for i, value := range near {
		switch {
		case f.trial[f.root().place]>>i&1 == was:
		case was == 1:
			f.add(field, pair{base, value})
		default:
			f.add(field, pair{value, base})
		}
	}
}

// try evaluates the formula on other values of the leaves, into trial.
func (f *finder) try(leaf func(*node) uint64) {
	for _, n := range f.nodes {
		if n.IsGate() {
			f.trial[n.place] = n.gate.Eval(points.On, f.trial)
		} else {
			f.trial[n.place] = leaf(n)
		}
		f.steps -= 1 + len(n.Args)
	}
}

// strip takes an assignment that makes the formula true, and makes its fields
// missing one after another; those that have to stay matter. This finds fields
// that are read so often that no one of their leaves is ever critical.
func (f *finder) strip() {
	f.sample(points.On)
	f.evaluate()
	lane := bits.TrailingZeros64(f.holds[f.root().place])
	if lane == 64 {
		return
	}
	// The fields that are known to matter go first, to put the load on the others.
	var known, unknown []*field
	for _, i := range f.random.Perm(len(f.fields)) {
		field := f.fields[i]
		field.kept = lanes.All
		switch {
		case !slices.ContainsFunc(field.used, func(n *node) bool { return f.holds[n.place]>>lane&1 == 1 }):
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
		f.try(func(n *node) uint64 { return -(f.holds[n.place] >> lane & 1) & n.field.kept })
		spared := bits.TrailingZeros64(^f.trial[f.root().place])
		for i, field := range batch {
			if field.kept = 0; i >= spared {
				field.kept = lanes.All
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

func holdsAt(leaf space.Leaf, values []space.Value) (where uint64) {
	for i, v := range values {
		if leaf.Holds(v) {
			where |= 1 << i
		}
	}
	return where
}

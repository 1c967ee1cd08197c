package compiler

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/lang"
)

// maxEdges bounds the edges that Boundary examines, since a caller may spend a
// real encryption on every case.
const maxEdges = 128

// Boundary returns attribute lists on both sides of the source policy's edges,
// for testing another implementation. For each tag and each end of each
// comparison, the prover looks for an allowed and a denied list that differ only
// there. A very large policy gets an evenly spread sample.
//
// For the form [Comparisons] there are also lists with several values of one
// number, unless [Options.AssumeOneValue] was set.
func (r *Result) Boundary(ctx context.Context) (allowed, denied []lang.Attrs, err error) {
	m := model.New()
	spec := m.Circuit(r.Policy.Expr)
	prover := prove.New(m.Space, 0)
	seen := map[string]bool{}
	add := func(to *[]lang.Attrs, a space.Assignment) {
		if list := m.Attrs(a); !seen[list.String()] {
			seen[list.String()] = true
			*to = append(*to, list)
		}
	}

	all := edges(m.Space)
	n := min(len(all), maxEdges)
	for i := range n {
		e := all[i*len(all)/n]
		rest, err := prover.Smallest(ctx, fix(m.Space, spec, e.field, e.inside), fix(m.Space, spec, e.field, e.outside))
		if err != nil {
			return nil, nil, err
		}
		if rest == nil {
			continue // crossing this edge never changes the verdict
		}
		avoidZero(m, rest)
		rest[e.field] = e.inside
		add(&allowed, rest)
		rest[e.field] = e.outside
		add(&denied, rest)
	}
	if r.Form != Comparisons || r.assumesOneValue {
		return allowed, denied, nil
	}
	table := stock.New(false, 0)
	written, _ := table.Circuit(r.Policy.Expr) // it has been compiled
	moreAllowed, moreDenied, err := table.Mixed(ctx, written, maxEdges/4)
	if err != nil {
		return nil, nil, err
	}
	isSeen := func(list lang.Attrs) bool {
		was := seen[list.String()]
		seen[list.String()] = true
		return was
	}
	return append(allowed, slices.DeleteFunc(moreAllowed, isSeen)...), append(denied, slices.DeleteFunc(moreDenied, isSeen)...), nil
}

// Example returns a small attribute list that the source policy allows, or false
// if it allows none. Unlike [Result.Boundary] it asks the prover one question.
func (r *Result) Example(ctx context.Context) (list lang.Attrs, ok bool, err error) {
	m := model.New()
	spec := m.Circuit(r.Policy.Expr)
	prover := prove.New(m.Space, 0)
	a, err := prover.Smallest(ctx, spec, circuit.Const(false))
	if errors.Is(err, prove.ErrBudget) {
		a, err = prover.Implies(ctx, spec, circuit.Const(false))
	}
	if a == nil {
		return lang.Attrs{}, false, err
	}
	avoidZero(m, a)
	return m.Attrs(a), true, nil
}

// edge is two states of a field: one satisfies some leaf, and one just fails to.
type edge struct {
	field           int
	inside, outside space.Value
}

func edges(s *space.Space) []edge {
	var out []edge
	at := func(n uint64) space.Value { return space.Value{Present: true, N: n} }
	for _, leaf := range s.Leaves {
		bounds := s.Fields[leaf.Field]
		// The middle of a range is the value that other libraries can most often spell.
		out = append(out, edge{leaf.Field, at(leaf.Hi - (leaf.Hi-leaf.Lo)/2), space.Value{}})
		if leaf.Lo > bounds.Min {
			out = append(out, edge{leaf.Field, at(leaf.Lo), at(leaf.Lo - 1)})
		}
		if leaf.Hi < bounds.Max {
			out = append(out, edge{leaf.Field, at(leaf.Hi), at(leaf.Hi + 1)})
		}
	}
	return out
}

// fix returns n with one field set to v.
func fix(s *space.Space, n *circuit.Node, field int, v space.Value) *circuit.Node {
	return n.Substitute(func(input int) *circuit.Node {
		if leaf := s.Leaves[input]; leaf.Field == field {
			return circuit.Const(leaf.Holds(v))
		}
		return circuit.Leaf(input)
	})
}

// avoidZero raises numbers and dates below 1, which OpenABE cannot spell, to 1
// wherever no comparison can tell the difference.
func avoidZero(m *model.Model, a space.Assignment) {
	for field, v := range a {
		f := m.Fields[field]
		if !v.Present || f.Attr == nil || f.Attr.Type.Named() || f.Attr.Type.Textual() || f.Origin.Sign() > 0 || f.Attr.Type.Max.Sign() <= 0 {
			continue
		}
		one := space.Value{Present: true, N: new(big.Int).Sub(big.NewInt(1), f.Origin).Uint64()}
		differs := func(leaf space.Leaf) bool { return leaf.Field == field && leaf.Holds(v) != leaf.Holds(one) }
		if v.N < one.N && !slices.ContainsFunc(m.Space.Leaves, differs) {
			a[field] = one
		}
	}
}

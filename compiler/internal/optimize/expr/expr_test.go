package expr

import (
	"math/rand/v2"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/space"
)

func TestRewritesKeepTheMeaning(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 3000 {
		inputs := 2 + r.IntN(6)
		f := formulatest.Random(r, inputs, 2+r.IntN(60), i%3 == 0)
		b := NewBuilder(space.Tags(inputs))
		e := b.Import(f, b.Leaf)
		for name, got := range map[string]*Expr{"Simplify": b.Simplify(t.Context(), e), "Factor": b.Factor(t.Context(), e), "Loosen": b.Loosen(e)} {
			if g := got.Circuit(); got.Cost > e.Cost && name != "Loosen" || got.Cost != g.Leaves() || !formulatest.Equal(f, g, inputs) {
				t.Fatalf("%s turned %s into %s", name, formulatest.Format(f), formulatest.Format(g))
			}
		}
	}
}

func TestRewrites(t *testing.T) {
	b := NewBuilder(space.Tags(5))
	p, q, r, s, x := b.Leaf(0), b.Leaf(1), b.Leaf(2), b.Leaf(3), b.Leaf(4)
	and := func(args ...*Expr) *Expr { return b.Join(circuit.KindAnd, args...) }
	or := func(args ...*Expr) *Expr { return b.Join(circuit.KindOr, args...) }
	two := func(args ...*Expr) *Expr { return b.AtLeast(2, args) }
	for i, tc := range []struct{ got, want *Expr }{
		{and(p, and(q, p)), and(q, p)},
		{b.Simplify(t.Context(), or(p, and(q, or(p, r)))), or(p, and(q, r))},
		{b.Simplify(t.Context(), or(and(p, q), and(p, or(r, and(q, s))))), or(and(p, q), and(p, r))},
		{b.Simplify(t.Context(), and(p, two(p, q, r))), and(p, or(q, r))},
		{b.Factor(t.Context(), or(and(p, r), and(p, s), and(q, r), and(q, s))), and(or(p, q), or(r, s))},
		{b.FactorThresholds(t.Context(), two(or(p, x), or(q, x), or(r, x))), or(x, two(p, q, r))},
		{b.Modules(or(and(p, q, r), and(p, q, s), and(r, s, x)))[p], and(p, q)},
		{b.Modules(or(and(or(p, q), r), and(p, s)))[or(p, q)], nil},
	} {
		if tc.got != tc.want {
			t.Errorf("case %d: got %+v, want %+v", i, tc.got, tc.want)
		}
	}
	if groups, _ := b.Components([]*Expr{and(p, q), and(r, s), x, and(q, r)}); len(groups) != 2 || groups[1][0] != x {
		t.Errorf("got %d groups, want the three ANDs and then the leaf", len(groups))
	}
}

func TestLooseningLetsALargerFactorOut(t *testing.T) {
	b := NewBuilder(space.Tags(13))
	and := func(inputs ...int) *Expr {
		args := make([]*Expr, len(inputs))
		for i, input := range inputs {
			args[i] = b.Leaf(input)
		}
		return b.Join(circuit.KindAnd, args...)
	}
	// Input 12 is factored out, which keeps the two copies of 0..3 apart.
	tight := b.Join(circuit.KindOr,
		b.Join(circuit.KindAnd, b.Leaf(12), b.Join(circuit.KindOr, and(0, 1, 2, 3, 4), and(5, 6, 7, 8, 9))),
		and(0, 1, 2, 3, 10))
	if got := b.Factor(t.Context(), b.Loosen(tight)); b.Factor(t.Context(), tight).Cost != 16 || got.Cost != 13 {
		t.Errorf("got %s, want 13 leaves in place of 16", formulatest.Format(got.Circuit()))
	}
}

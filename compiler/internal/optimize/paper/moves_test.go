package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
)

var (
	a, b, c, d = circuit.Leaf(0), circuit.Leaf(1), circuit.Leaf(2), circuit.Leaf(3)
	and, or    = circuit.And, circuit.Or
)

func unit(int) int { return 1 }

func newSearch(seed uint64) *search {
	return &search{rand: rand.New(rand.NewPCG(seed, 0)), maxSize: 1 << 10, maxWork: math.MaxInt64}
}

func TestMoves(t *testing.T) {
	twoOf := func(args ...*circuit.Node) *circuit.Node { return circuit.AtLeast(2, args...) }
	for _, tc := range []struct {
		name     string
		move     move
		in, want *circuit.Node
	}{
		{"factorise", factorise, or(and(a, b), and(a, c)), and(a, or(b, c))},
		{"factorise the dual", factorise, and(or(a, b), or(a, c)), or(a, and(b, c))},
		{"factorise a gate", factorise, or(and(or(a, b), c), and(d, or(b, a))), and(or(a, b), or(c, d))},
		{"absorb", factorise, or(a, and(a, b), c), or(a, c)},
		{"absorb the dual", factorise, and(a, or(a, b)), a},
		{"factorise a threshold", factorise, or(and(twoOf(a, b, c), d), twoOf(c, b, a)), twoOf(a, b, c)},
		{"factorise in a threshold", factorise, twoOf(or(a, and(a, b)), a, c), twoOf(a, a, c)},
		{"not across a threshold", factorise, or(twoOf(a, b, c), and(a, d)), or(twoOf(a, b, c), and(a, d))},
		{"not at a threshold", factorise, twoOf(and(a, b), and(a, c), d), twoOf(and(a, b), and(a, c), d)},
		{"defactorise", defactorise, and(a, or(b, c)), or(and(a, b), and(a, c))},
		{"defactorise two ORs", defactorise, and(or(a, b), or(a, c)), or(a, and(a, c), and(a, b), and(b, c))},
		{"no dual defactorisation", defactorise, or(a, and(b, c)), or(a, and(b, c))},
	} {
		t.Run(tc.name, func(t *testing.T) {
			s := newSearch(1)
			got := s.apply(tc.move, s.fromCircuit(tc.in, unit))
			if !equal(got, s.fromCircuit(tc.want, unit)) {
				t.Errorf("got %s, want %s", show(toCircuit(got)), show(tc.want))
			}
		})
	}
}

// Run returns only the cheapest formula it meets, which could hide a wrong move.
func TestEveryStepKeepsTheMeaning(t *testing.T) {
	for seed := range uint64(100) {
		s := newSearch(seed)
		root := randomCircuit(s.rand, 3)
		want, now := truthTable(root), s.fromCircuit(root, unit)
		for range 30 {
			now = s.step(now, 0.4)
			got := toCircuit(now)
			if !slices.Equal(truthTable(got), want) || int64(got.Leaves()) != now.size {
				t.Fatalf("%s became %s, counted as %d literals", show(root), show(got), now.size)
			}
		}
	}
}

func TestDefactorisingStopsAtTheSizeLimit(t *testing.T) {
	s := newSearch(1)
	now := s.fromCircuit(andOfOrs(40, 2), unit)
	for range 500 {
		now = s.apply(defactorise, now)
	}
	if now.size > s.maxSize || now.size < s.maxSize/2 {
		t.Errorf("grew to %d literals, want nearly %d", now.size, s.maxSize)
	}
}

func TestCollidingHashesAreNotEqual(t *testing.T) {
	x, y := leaf(0, 1), leaf(1, 1)
	y.hash = x.hash
	if got := new(builder).join(circuit.KindAnd, x, y); got.size != 2 || got.sites[factorise] != 0 {
		t.Errorf("two inputs with one hash were merged: %s", show(toCircuit(got)))
	}
}

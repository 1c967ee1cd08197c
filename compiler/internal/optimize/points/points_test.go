package points

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/space"
)

func TestOfMatchesTheDefinition(t *testing.T) {
	const vars, offset = 11, 58 // across the two words of a set
	r := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		f := formulatest.Random(r, vars, 2+r.IntN(80), true)
		got, ok := Of(t.Context(), f.Substitute(func(v int) *circuit.Node { return circuit.Leaf(v + offset) }), vars+offset, nil, 1<<12)
		if !ok {
			t.Fatal("gave up")
		}
		for phase, sets := range got {
			agrees := func(set uint64) bool {
				on := Phase(phase) == On
				return f.Eval(func(v int) bool { return (set>>v&1 == 1) == on }) == on
			}
			var want []Set
			for set := range uint64(1 << vars) {
				minimal := agrees(set)
				for rest := set; rest != 0 && minimal; rest &= rest - 1 {
					minimal = !agrees(set &^ (rest & -rest))
				}
				if minimal {
					want = append(want, Set{set << offset, set >> (64 - offset)})
				}
			}
			slices.SortFunc(sets, func(a, b Set) int { return cmp.Or(cmp.Compare(a.hi, b.hi), cmp.Compare(a.lo, b.lo)) })
			if !slices.Equal(sets, want) {
				t.Fatalf("phase %d of %s: got %v, want %v", phase, formulatest.Format(f), sets, want)
			}
		}
	}
}

func TestOfGivesUp(t *testing.T) {
	pairs := make([]*circuit.Node, 40)
	for i := range pairs {
		pairs[i] = circuit.Or(circuit.Leaf(2*i), circuit.Leaf(2*i+1))
	}
	if _, ok := Of(t.Context(), circuit.And(pairs...), 80, nil, 1000); ok {
		t.Error("listed 2^40 points")
	}
}

func TestCube(t *testing.T) {
	const size = 16
	for code := range uint64(size * size * size * size) {
		f := space.Field{Min: code % size, Max: code / size % size}
		c := Cube{Mask: code / size / size % size, Bits: code / size / size / size}
		if c.Bits&^c.Mask != 0 {
			continue
		}
		var members []uint64
		var differ uint64
		for n := f.Min; n <= f.Max; n++ {
			if n&c.Mask == c.Bits {
				members = append(members, n)
				differ |= n ^ members[0]
			}
		}
		lowest, ok := c.Lowest(f)
		narrowed, _ := c.narrow(f)
		if ok != (len(members) > 0) || ok && (lowest != members[0] || narrowed != Cube{^differ, lowest &^ differ}) {
			t.Fatalf("%+v in %+v has members %v, but lowest %d, %t and narrows to %+v", c, f, members, lowest, ok, narrowed)
		}
	}
}

func TestMinCoverIsExactOnSmallGraphs(t *testing.T) {
	const vars = 9
	r := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		conflicts, weights := make([]Set, vars), make([]int, vars)
		for v := range vars {
			weights[v] = r.IntN(5)
			for u := range v {
				if r.IntN(3) == 0 {
					conflicts[u], conflicts[v] = conflicts[u].Or(Only(v)), conflicts[v].Or(Only(u))
				}
			}
		}
		want := 1 << 30
		for cover := range uint64(1 << vars) {
			weight, covers := 0, true
			for v := range vars {
				weight += weights[v] * bits.OnesCount64(cover&(1<<v))
				covers = covers && (cover>>v&1 == 1 || conflicts[v].lo&^cover == 0)
			}
			if covers {
				want = min(want, weight)
			}
		}
		if got := MinCover(conflicts, weights); got != want {
			t.Fatalf("conflicts %v, weights %v: got %d, want %d", conflicts, weights, got, want)
		}
	}
}

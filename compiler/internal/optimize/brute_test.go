package optimize

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/space"
)

// fieldKind adds one kind of field to a space.
type fieldKind func(*space.Space, *rand.Rand)

func addField(s *space.Space, f space.Field, leaves ...space.Leaf) {
	for _, l := range leaves {
		l.Field, l.Weight = len(s.Fields), max(l.Weight, 1)
		s.Leaves = append(s.Leaves, l)
	}
	s.Fields = append(s.Fields, f)
}

func tag(s *space.Space, _ *rand.Rand) { addField(s, space.Field{}, space.Leaf{}) }

func heavyTag(s *space.Space, r *rand.Rand) {
	addField(s, space.Field{}, space.Leaf{Weight: 1 + r.IntN(5)})
}

func bitField(width int, f space.Field) fieldKind {
	return func(s *space.Space, _ *rand.Rand) {
		var leaves []space.Leaf
		for bit := range width {
			leaves = append(leaves, space.Leaf{Test: space.BitZero, Bit: bit}, space.Leaf{Test: space.BitOne, Bit: bit})
		}
		addField(s, f, leaves...)
	}
}

// label has both tests of each value but its last.
func label(values uint64) fieldKind {
	return func(s *space.Space, _ *rand.Rand) {
		var leaves []space.Leaf
		for v := range values - 1 {
			leaves = append(leaves, space.Leaf{Lo: v, Hi: v}, space.Leaf{Test: space.Outside, Lo: v, Hi: v})
		}
		addField(s, space.Field{Max: values - 1}, leaves...)
	}
}

func enum(values uint64) fieldKind {
	return func(s *space.Space, _ *rand.Rand) {
		var leaves []space.Leaf
		for v := range values {
			leaves = append(leaves, space.Leaf{Lo: v, Hi: v})
		}
		addField(s, space.Field{Max: values - 1}, leaves...)
	}
}

func prefixes(width int) fieldKind {
	return func(s *space.Space, _ *rand.Rand) {
		var leaves []space.Leaf
		for size := uint64(1); size < 1<<width; size *= 2 {
			for lo := uint64(0); lo < 1<<width; lo += size {
				leaves = append(leaves, space.Leaf{Lo: lo, Hi: lo + size - 1})
			}
		}
		addField(s, space.Field{Max: 1<<width - 1}, leaves...)
	}
}

// comparisons has overlapping weighted ranges, some of which may be empty.
func comparisons(count int, top uint64) fieldKind {
	return func(s *space.Space, r *rand.Rand) {
		var leaves []space.Leaf
		for range count {
			a, b := r.Uint64N(top+2), r.Uint64N(top+2)
			leaves = append(leaves, space.Leaf{Lo: min(a, b), Hi: max(a, b), Weight: 1 + r.IntN(6)})
		}
		addField(s, space.Field{Max: top}, leaves...)
	}
}

func newSpace(r *rand.Rand, kinds []fieldKind) *space.Space {
	s := &space.Space{}
	for _, add := range kinds {
		add(s, r)
	}
	return s
}

// truthTable has a bit for each assignment of a space that has at most 64.
func truthTable(s *space.Space, n *circuit.Node) (table uint64) {
	a := make(space.Assignment, len(s.Fields))
	var walk func(field int)
	walk = func(field int) {
		if field == len(a) {
			if table <<= 1; s.Eval(n, a) {
				table++
			}
			return
		}
		a[field] = space.Value{}
		walk(field + 1)
		for v := s.Fields[field].Min; v <= s.Fields[field].Max; v++ {
			a[field] = space.Value{Present: true, N: v}
			walk(field + 1)
		}
	}
	walk(0)
	return table
}

// optimalCosts finds the cost of the cheapest formula of each function, by
// building all formulas in order of cost. Its only threshold gate is 2 of 3.
func optimalCosts(s *space.Space, thresholds bool) map[uint64]int {
	costs := map[uint64]int{0: 0}
	byCost := [][]uint64{nil}
	for cost, last := 1, 6; cost <= 3*last; cost++ {
		byCost = append(byCost, nil)
		add := func(table uint64) {
			if _, ok := costs[table]; !ok {
				costs[table], byCost[cost], last = cost, append(byCost[cost], table), max(last, cost)
			}
		}
		for input, leaf := range s.Leaves {
			if leaf.Weight == cost {
				add(truthTable(s, circuit.Leaf(input)))
			}
		}
		for i := 1; i <= cost/2; i++ {
			eachPair(byCost[i], byCost[cost-i], func(a, b uint64) { add(a & b); add(a | b) })
			for j := i; thresholds && i+2*j <= cost && cost <= 12; j++ {
				for _, c := range byCost[cost-i-j] {
					eachPair(byCost[i], byCost[j], func(a, b uint64) { add(a&b | a&c | b&c) })
				}
			}
		}
	}
	return costs
}

func eachPair(as, bs []uint64, visit func(a, b uint64)) {
	for _, a := range as {
		for _, b := range bs {
			visit(a, b)
		}
	}
}

// TestAgainstBruteForce checks, with no help from the prover, that results are
// equivalent and nearly always optimal, and that bounds are sound.
func TestAgainstBruteForce(t *testing.T) {
	spaces := map[string][]fieldKind{
		"tags":          {tag, tag, tag, tag},
		"weights":       {heavyTag, heavyTag, heavyTag, heavyTag},
		"bits":          {bitField(3, space.Field{Max: 7})},
		"bits in range": {bitField(4, space.Field{Min: 3, Max: 10})},
		"bits and tag":  {bitField(2, space.Field{Max: 3}), heavyTag},
		"two numbers":   {bitField(2, space.Field{Min: 1, Max: 3}), bitField(1, space.Field{Max: 1})},
		"enum":          {enum(3), tag, tag},
		"label":         {label(3), tag, tag},
		"prefixes":      {prefixes(3)},
		"comparisons":   {comparisons(6, 4), heavyTag},
		"two ranges":    {comparisons(3, 2), comparisons(3, 2)},
	}
	for name, kinds := range spaces {
		for _, thresholds := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/thresholds=%t", name, thresholds), func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, uint64(len(name))))
				checkAgainstBruteForce(t, r, newSpace(r, kinds), thresholds)
			})
		}
	}
}

func checkAgainstBruteForce(t *testing.T, r *rand.Rand, s *space.Space, thresholds bool) {
	const cases = 300
	costs := optimalCosts(s, thresholds)
	optimal, tight := 0, 0
	for i := range cases {
		p := Problem{Root: formulatest.Random(r, len(s.Leaves), 1+r.IntN(24), thresholds), Space: s, Thresholds: thresholds}
		table, cost := truthTable(s, p.Root), s.Cost(p.Root)
		p.Propose = func(n *circuit.Node) (space.Assignment, error) {
			if truthTable(s, n) != table || !thresholds && hasThreshold(n) || s.Cost(n) >= cost {
				t.Fatalf("case %d: proposed %s for %s", i, formulatest.Format(n), formulatest.Format(p.Root))
			}
			cost = s.Cost(n)
			return nil, nil
		}
		bound := max(Auto(t.Context(), p, Options{Effort: Fast}), LowerBound(t.Context(), p))
		if bound > min(cost, costs[table]) {
			t.Fatalf("case %d: bound %d for %s, which can cost %d", i, bound, formulatest.Format(p.Root), min(cost, costs[table]))
		}
		if cost <= costs[table] {
			optimal++
		}
		if bound == cost {
			tight++
		}
	}
	t.Logf("%d optimal and %d shown to be, of %d", optimal, tight, cases)
	if optimal < cases*92/100 || tight < cases/2 {
		t.Error("too few")
	}
}

// TestRandomWideSpaces has fields too large to enumerate, so it asks the prover.
func TestRandomWideSpaces(t *testing.T) {
	kinds := []fieldKind{
		tag, tag, tag, heavyTag, enum(5), prefixes(4), comparisons(8, 1<<40),
		bitField(8, space.Field{Min: 7, Max: 200}), bitField(32, space.Field{Max: 1<<32 - 1}),
		bitField(64, space.Field{Min: 1 << 62, Max: 1<<64 - 1}),
	}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(2, seed))
		chosen := make([]fieldKind, 1+r.IntN(8))
		for i := range chosen {
			chosen[i] = kinds[r.IntN(1+int(seed)%len(kinds))]
		}
		s, thresholds := newSpace(r, chosen), r.IntN(2) == 0
		solve(t, Problem{Root: formulatest.Random(r, len(s.Leaves), 2+r.IntN(120), thresholds), Space: s, Thresholds: thresholds}, Options{Effort: Fast, Seed: seed})
	}
}

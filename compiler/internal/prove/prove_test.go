package prove

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
)

// tableTags is the number of tags in a truth table.
const tableTags = 14

// truthTable returns n's value on every set of tags, 64 to a word.
func truthTable(n *circuit.Node) []uint64 {
	const words = 1 << tableTags / 64
	var columns [tableTags][]uint64
	for tag := range columns {
		columns[tag] = make([]uint64, words)
		for row := range 1 << tableTags {
			columns[tag][row/64] |= uint64(row>>tag&1) << (row % 64)
		}
	}
	return circuit.Fold(n, func(n *circuit.Node, args [][]uint64) []uint64 {
		if n.Kind() == circuit.KindLeaf {
			return columns[n.Input()]
		}
		table, reach := make([]uint64, words), make([]uint64, n.Need()+1)
		for w := 0; w < words && n.Kind() != circuit.KindFalse; w++ {
			clear(reach)
			reach[0] = math.MaxUint64
			for _, a := range args {
				for j := n.Need(); j > 0; j-- {
					reach[j] |= reach[j-1] & a[w]
				}
			}
			table[w] = reach[n.Need()]
		}
		return table
	})
}

// mediumPair returns circuits large enough for every rule of the splitter. They
// are equivalent, or else one leaf away from it.
func mediumPair(r *rand.Rand) (a, b *circuit.Node) {
	leaf := anyLeaf(r, tableTags)
	switch r.IntN(4) {
	case 0:
		a = tree(r, 50+r.IntN(300), r.IntN(2) == 0, leaf)
		b = optimise(r, a)
	case 1:
		a = circuit.Or(repeat(60, func() *circuit.Node { return circuit.And(repeat(7, leaf)...) })...)
		b = factor(a)
	case 2:
		_, a, b = majority(r, tableTags)
		b = circuit.And(b, circuit.Or(b, leaf()))
	default:
		args := repeat(12, func() *circuit.Node { return tree(r, 1+r.IntN(3), true, leaf) })
		k, rest := 2+r.IntN(9), circuit.And(leaf(), leaf(), tree(r, 60, true, leaf))
		a = circuit.Or(rest, circuit.AtLeast(k, args...))
		if r.IntN(2) == 0 {
			b = circuit.Or(optimise(r, rest), halve(k, args))
		} else {
			b = circuit.Or(rest, circuit.AtLeast(k-r.IntN(2), args[r.IntN(2):]...))
		}
	}
	if r.IntN(2) == 0 {
		b = mutate(r, b, tableTags)
	}
	if r.IntN(2) == 0 {
		return b, a
	}
	return a, b
}

func implied(a, b *circuit.Node) bool {
	return slices.EqualFunc(truthTable(a), truthTable(b), func(x, y uint64) bool { return x&^y == 0 })
}

func TestAgainstTruthTables(t *testing.T) {
	type question struct {
		a, b    *circuit.Node
		implied bool
	}
	var questions []question
	refutable := 0
	for seed := range uint64(300) {
		a, b := mediumPair(rand.New(rand.NewPCG(seed, 2)))
		questions = append(questions, question{a, b, implied(a, b)})
		if !questions[seed].implied {
			refutable++
		}
	}
	if refutable < 30 || refutable > 270 {
		t.Errorf("lopsided cases: %d are refutable", refutable)
	}
	eachEngine(t, func(t *testing.T, engines []engine) {
		for seed, q := range questions {
			// Small budgets stop each engine at many points, where it must not claim a proof.
			for budget := int64(50 + seed); ; budget *= 3 {
				p := New(space.Tags(tableTags), budget)
				p.engines = engines
				counter, err := p.Implies(t.Context(), q.a, q.b)
				if errors.Is(err, ErrBudget) && budget < defaultBudget {
					continue
				}
				if err != nil || (counter == nil) != q.implied {
					t.Fatalf("seed %d, budget %d: got %v, %v; the tables say %v", seed, budget, counter, err, q.implied)
				}
				break
			}
		}
	})
}

// Each shape is proved in work proportional to its size, and a fault planted in
// it is found.
func TestScale(t *testing.T) {
	for _, shape := range scaleShapes(1) {
		t.Run(shape.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			s, source, result := shape.build(r)
			p := New(s, 1000*int64(source.Leaves()+result.Leaves()))
			if counter, err := p.Equivalent(t.Context(), source, result); counter != nil || err != nil {
				t.Fatalf("got %v, %v; want a proof", counter, err)
			}
			// Widen the result by one list that the source denies.
			denied, err := p.Implies(t.Context(), circuit.Leaf(7), source)
			if denied == nil {
				t.Fatalf("found no denied list: %v", err)
			}
			var holding []int
			for input, leaf := range s.Leaves {
				if leaf.Holds(denied[leaf.Field]) {
					holding = append(holding, input)
				}
			}
			if counter, err := p.Equivalent(t.Context(), source, circuit.Or(result, circuit.And(leaves(holding)...))); counter == nil {
				t.Errorf("a wider result gives %v", err)
			}
		})
	}
}

// pigeons returns "every pigeon is in a hole" and "some hole has two pigeons".
// The first implies the second, which is hard to prove by learning clauses.
func pigeons(holes int) (s *space.Space, housed, crowded *circuit.Node) {
	var all, clashes []*circuit.Node
	for i := range holes + 1 {
		var places []*circuit.Node
		for h := range holes {
			places = append(places, circuit.Leaf(i*holes+h))
			for j := range i {
				clashes = append(clashes, circuit.And(places[h], circuit.Leaf(j*holes+h)))
			}
		}
		all = append(all, circuit.Or(places...))
	}
	return space.Tags(holes * (holes + 1)), circuit.And(all...), circuit.Or(clashes...)
}

func TestLongSearch(t *testing.T) {
	s, housed, crowded := pigeons(7)
	p := New(s, 0)
	p.engines = []engine{(*Prover).bySearch}
	if counter, err := p.Implies(t.Context(), housed, crowded); counter != nil || err != nil {
		t.Errorf("got %v, %v; want a proof", counter, err)
	}
	// With one clash allowed, there is a way.
	if counter, err := p.Implies(t.Context(), housed, circuit.Or(crowded.Args()[1:]...)); counter == nil {
		t.Errorf("got %v; want a counterexample", err)
	}
}

// fuse is a context that ends after it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopping(t *testing.T) {
	s, housed, crowded := pigeons(30)
	const budget = 2_000_000
	p := New(s, budget)
	if _, err := p.Implies(t.Context(), housed, crowded); !errors.Is(err, ErrBudget) || p.meter.Used() > budget*11/10 {
		t.Errorf("got %v after %d steps; want ErrBudget after %d", err, p.meter.Used(), budget)
	}
	p = New(s, 0)
	for _, polls := range []int{0, 1, 20, 100} {
		_, err := p.Implies(&fuse{t.Context(), polls}, housed, crowded)
		if !errors.Is(err, context.Canceled) || p.meter.Used() > int64(polls+10)*20_000 {
			t.Errorf("cancelled at poll %d: got %v after %d steps", polls, err, p.meter.Used())
		}
	}
}

func TestEarlierQueriesChangeNothing(t *testing.T) {
	s := space.Tags(tableTags)
	eachEngine(t, func(t *testing.T, engines []engine) {
		used := New(s, 0)
		for seed := range uint64(60) {
			a, b := mediumPair(rand.New(rand.NewPCG(seed, 3)))
			fresh := New(s, 0)
			used.engines, fresh.engines = engines, engines
			got, _ := used.Equivalent(t.Context(), a, b)
			want, _ := fresh.Equivalent(t.Context(), a, b)
			if !slices.Equal(got, want) || used.meter.Used() != fresh.meter.Used() {
				t.Fatalf("seed %d: %v in %d steps, but afresh %v in %d", seed, got, used.meter.Used(), want, fresh.meter.Used())
			}
		}
	})
}

func TestSharedNodes(t *testing.T) {
	const depth = 200 // 2^200 paths
	a, b := circuit.Leaf(0), circuit.Leaf(0)
	for i := 1; i < 2*depth; i += 2 {
		x, y := circuit.Leaf(i), circuit.Leaf(i+1)
		a = circuit.Or(circuit.And(a, x), circuit.And(a, y))
		b = circuit.And(b, circuit.Or(x, y))
	}
	eachEngine(t, func(t *testing.T, engines []engine) {
		p := New(space.Tags(2*depth+2), 0)
		p.engines = engines
		if counter, err := p.Equivalent(t.Context(), a, b); counter != nil || err != nil {
			t.Errorf("got %v, %v; want a proof", counter, err)
		}
		if counter, err := p.Smallest(t.Context(), a, circuit.And(b, circuit.Leaf(2*depth+1))); present(counter) != depth+1 {
			t.Errorf("got %d fields, %v; want %d", present(counter), err, depth+1)
		}
	})
}

func present(a space.Assignment) int {
	return len(slices.DeleteFunc(slices.Clone(a), func(v space.Value) bool { return !v.Present }))
}

func TestSmallestWithoutADiagram(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	terms := repeat(300, func() *circuit.Node { return circuit.And(leaves(r.Perm(200)[:5])...) })
	extra := []*circuit.Node{circuit.And(leaves(r.Perm(200)[:6])...), circuit.And(leaves([]int{3, 50, 120})...)}
	counter, err := New(space.Tags(200), 0).Smallest(t.Context(), circuit.Or(append(extra, terms...)...), factor(circuit.Or(terms...)))
	if err != nil || present(counter) != 3 || !counter[3].Present || !counter[50].Present || !counter[120].Present {
		t.Errorf("got %v, %v; want tags 3, 50 and 120", counter, err)
	}
}

func TestSmallestOfThresholds(t *testing.T) {
	tags := leaves(rand.New(rand.NewPCG(1, 6)).Perm(400))
	counter, err := New(space.Tags(400), 0).Smallest(t.Context(), circuit.AtLeast(190, tags...), circuit.AtLeast(200, tags...))
	if err != nil || present(counter) != 190 {
		t.Errorf("got %d tags, %v; want 190", present(counter), err)
	}
}

// A 64-bit comparison equals its chain over bits, and differs from the chain for
// the next bound at just that value.
func TestWideFields(t *testing.T) {
	eachEngine(t, func(t *testing.T, engines []engine) {
		r := rand.New(rand.NewPCG(1, 5))
		for _, bound := range []uint64{0, 1<<63 - 1, 1 << 63, math.MaxUint64 - 1, r.Uint64(), r.Uint64(), r.Uint64N(1 << 20)} {
			s := &space.Space{Fields: []space.Field{{Max: math.MaxUint64}}}
			for i := range 128 {
				s.Leaves = append(s.Leaves, space.Leaf{Test: space.BitZero + space.Test(i%2), Bit: i / 2})
			}
			s.Leaves = append(s.Leaves, space.Leaf{Hi: bound}, space.Leaf{Hi: bound + 1})
			chain := chain(0, 64, bound, false)
			p := New(s, 0)
			p.engines = engines
			if counter, err := p.Equivalent(t.Context(), circuit.Leaf(128), chain); counter != nil || err != nil {
				t.Errorf("<= %d: got %v, %v; want a proof", bound, counter, err)
			}
			want := space.Assignment{{Present: true, N: bound + 1}}
			if counter, err := p.Equivalent(t.Context(), circuit.Leaf(129), chain); !slices.Equal(counter, want) {
				t.Errorf("<= %d: got %v, %v; want %v", bound, counter, err, want)
			}
		}
	})
}

func benchmarkProof(b *testing.B, shapes []shape) {
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			s, source, result := shape.build(rand.New(rand.NewPCG(1, 2)))
			b.ReportAllocs()
			var p *Prover
			for b.Loop() {
				p = New(s, 0)
				if counter, err := p.Equivalent(b.Context(), source, result); counter != nil || err != nil {
					b.Fatal(counter, err)
				}
			}
			b.ReportMetric(float64(p.meter.Used()), "steps")
		})
	}
}

func BenchmarkEveryday(b *testing.B) {
	benchmarkProof(b, []shape{treeShape(40, 20), treeShape(200, 30), comparisonShape(4)})
}

func BenchmarkScale(b *testing.B) { benchmarkProof(b, scaleShapes(1, 10)) }

// BenchmarkGivingUp shows the time and memory that the default budget allows.
func BenchmarkGivingUp(b *testing.B) {
	s, housed, crowded := pigeons(30)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := New(s, 0).Implies(b.Context(), housed, crowded); !errors.Is(err, ErrBudget) {
			b.Fatal(err)
		}
	}
}

package anneal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

const vars = 10

// randomProblem returns an OR of ANDs of random trees, which seldom collapses.
func randomProblem(tb testing.TB, r *rand.Rand, thresholds bool) (*circuit.Node, *Table) {
	tb.Helper()
	terms := make([]*circuit.Node, 2+r.IntN(12))
	for i := range terms {
		terms[i] = circuit.And(formulatest.Random(r, vars, 5, thresholds), formulatest.Random(r, vars, 2, false), circuit.Leaf(r.IntN(vars)))
	}
	f := circuit.Or(terms...)
	p, ok := points.Of(tb.Context(), f, vars, nil, 1<<12)
	if !ok {
		tb.Fatal("too many points")
	}
	return f, NewTable(p, slices.Repeat([]int{1}, vars))
}

// TestStepsKeepTheTreeExact checks the incremental columns and duties against
// Prune, which starts afresh and shares none of that bookkeeping.
func TestStepsKeepTheTreeExact(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var s Searcher
	for range 30 {
		f, table := randomProblem(t, r, false)
		s.begin(table, f, r.Uint64())
		for step := 0; step < 300 && s.size > 1; step++ {
			s.step(r.IntN(3), 1)
			g := s.circuit(s.root)
			if g.Leaves() != s.cost() || s.count(s.root) != s.size || table.Prune(g) != g {
				t.Fatalf("step %d: %s has cost %d and size %d, and prunes to %s",
					step, formulatest.Format(g), s.cost(), s.size, formulatest.Format(table.Prune(g)))
			}
		}
		if g := s.circuit(s.root); !formulatest.Equal(f, g, vars) {
			t.Fatalf("%s became %s", formulatest.Format(f), formulatest.Format(g))
		}
	}
}

func TestPruneKeepsTheMeaning(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		f, table := randomProblem(t, r, true)
		if g := table.Prune(circuit.Or(f, f)); g.Leaves() > f.Leaves() || !formulatest.Equal(f, g, vars) {
			t.Fatalf("two of %s became %s", formulatest.Format(f), formulatest.Format(g))
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	f, table := randomProblem(t, rand.New(rand.NewPCG(3, 3)), false)
	var s Searcher
	s.begin(table, f, 0)
	steps := func() {
		for range 2000 {
			s.step(s.allowance(256), 1)
		}
	}
	if allocations := testing.AllocsPerRun(10, steps); allocations > 0 {
		t.Errorf("%.0f allocations in 2000 steps", allocations)
	}
}

func BenchmarkStep(b *testing.B) {
	f, table := randomProblem(b, rand.New(rand.NewPCG(3, 3)), false)
	var s Searcher
	s.begin(table, f, 0)
	for b.Loop() {
		s.step(s.allowance(128), 1)
	}
	b.ReportMetric(float64(s.work)/float64(b.N), "work/op")
}

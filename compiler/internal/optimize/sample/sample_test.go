package sample

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

const vars = 22

// randomRun has more points than the first sample holds, but few enough to list.
func randomRun(r *rand.Rand, work int64) Run {
	terms := make([]*circuit.Node, 1+r.IntN(30))
	for i := range terms {
		terms[i] = circuit.And(formulatest.Random(r, vars, 8, false), formulatest.Random(r, vars, 4, false), circuit.Leaf(r.IntN(vars)))
	}
	f := circuit.Or(terms...)
	return Run{Start: anneal.Result{Formula: f, Cost: f.Leaves()}, Weights: slices.Repeat([]int{1}, vars), Seed: r.Uint64(), Work: work}
}

func allPoints(t *testing.T, f *circuit.Node) points.Points {
	t.Helper()
	p, ok := points.Of(t.Context(), f, vars, nil, 1<<18)
	if !ok {
		t.Fatal("too many points")
	}
	return p
}

func TestResultIsEqualAndCheaper(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var searcher anneal.Searcher
	gains := 0
	for range 15 {
		// A tangle has been pruned by the time it is searched.
		run := randomRun(r, 10_000_000)
		f := anneal.NewTable(allPoints(t, run.Start.Formula), run.Weights).Prune(run.Start.Formula)
		run.Start = anneal.Result{Formula: f, Cost: f.Leaves()}
		got := Search(t.Context(), &searcher, run)
		want, have := allPoints(t, run.Start.Formula), allPoints(t, got.Formula)
		lacks := func(s points.Set) bool { return !slices.Contains(have[points.On], s) }
		if len(want[points.On]) != len(have[points.On]) || slices.ContainsFunc(want[points.On], lacks) {
			t.Fatalf("%s became %s", formulatest.Format(run.Start.Formula), formulatest.Format(got.Formula))
		}
		if got.Cost != got.Formula.Leaves() || got.Cost > run.Start.Cost {
			t.Errorf("%s has cost %d, from %d", formulatest.Format(got.Formula), got.Cost, run.Start.Cost)
		}
		gains += min(1, run.Start.Cost-got.Cost)
	}
	if gains < 5 {
		t.Errorf("%d of 15 formulas got cheaper", gains)
	}
}

func TestCancelledSearchReturnsItsStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	run := randomRun(rand.New(rand.NewPCG(2, 2)), 1<<60)
	if got := Search(ctx, new(anneal.Searcher), run); got != run.Start {
		t.Errorf("got %s", formulatest.Format(got.Formula))
	}
}

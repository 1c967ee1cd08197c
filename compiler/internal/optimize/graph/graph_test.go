package graph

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

// randomCircuit has gates that each read some of the nodes before them.
func randomCircuit(r *rand.Rand, inputs, gates int, thresholds bool) *circuit.Node {
	nodes := []*circuit.Node{circuit.Leaf(0)}
	for i := range gates {
		args := make([]*circuit.Node, 2+r.IntN(3))
		for j := range args {
			if args[j] = circuit.Leaf(r.IntN(inputs)); r.IntN(3) > 0 {
				args[j] = nodes[max(0, i-r.IntN(8))]
			}
		}
		need := []int{1, len(args)}[r.IntN(2)]
		if thresholds && r.IntN(3) == 0 {
			need = 1 + r.IntN(len(args))
		}
		nodes = append(nodes, circuit.AtLeast(need, args...))
	}
	return nodes[gates]
}

const tableInputs = 10

// truthTable evaluates each gate once, however many paths lead to it.
func truthTable(n *circuit.Node) []bool {
	return circuit.Fold(n, func(n *circuit.Node, args [][]bool) []bool {
		table := make([]bool, 1<<tableInputs)
		for row := range table {
			count := 0
			for _, a := range args {
				if a[row] {
					count++
				}
			}
			if table[row] = count >= n.Need() && n.Kind() != circuit.KindFalse; n.Input() >= 0 {
				table[row] = row>>n.Input()&1 == 1
			}
		}
		return table
	})
}

func runOn(c *circuit.Node, inputs int, thresholds bool) Run {
	return Run{Start: c, Weights: slices.Repeat([]int{1}, inputs), Thresholds: thresholds, Work: 1 << 24, Advance: 1 << 24, Patience: 8}
}

func result(t *testing.T, run Run) *circuit.Node {
	t.Helper()
	steps := Search(t.Context(), run)
	return steps[len(steps)-1]
}

func TestEveryStepKeepsTheMeaning(t *testing.T) {
	const inputs = tableInputs
	r := rand.New(rand.NewPCG(1, 1))
	chains := 0
	for i := range 400 {
		run := runOn(randomCircuit(r, inputs, 3+r.IntN(60), i%2 == 0), inputs, i%2 == 0)
		// Some budgets run out in the middle of a rewrite.
		run.Work, run.Seed = 1<<(10+r.IntN(12)), r.Uint64()
		for v := range run.Weights {
			run.Weights[v] += r.IntN(3)
		}
		steps, want := Search(t.Context(), run), truthTable(run.Start)
		for _, step := range steps {
			if !slices.Equal(truthTable(step), want) {
				t.Fatalf("circuit %d changed its meaning", i)
			}
			circuit.Fold(step, func(n *circuit.Node, _ []bool) bool {
				if n.Kind() == circuit.KindThreshold && !run.Thresholds {
					t.Fatalf("circuit %d gained a threshold", i)
				}
				return true
			})
		}
		chains += min(1, len(steps)-1)
	}
	if chains == 0 {
		t.Error("no circuit was large enough to need steps")
	}
}

func TestResultIsIrredundant(t *testing.T) {
	const inputs = 14
	r := rand.New(rand.NewPCG(2, 2))
	for i := range 100 {
		run := runOn(formulatest.Random(r, inputs, 80, i%2 == 0), inputs, i%2 == 0)
		got := result(t, run)
		all, ok := points.Of(t.Context(), run.Start, inputs, nil, 1<<inputs)
		if pruned := anneal.NewTable(all, run.Weights).Prune(got); !ok || pruned.Leaves() < got.Leaves() {
			t.Errorf("%s prunes to %s", formulatest.Format(got), formulatest.Format(pruned))
		}
	}
}

func TestGainsEarnWork(t *testing.T) {
	const inputs, advance = 14, 1 << 15
	r := rand.New(rand.NewPCG(3, 3))
	var fixed, earning int
	for range 20 {
		run := runOn(formulatest.Random(r, inputs, 400, false), inputs, false)
		run.Advance = advance
		earning += result(t, run).Leaves()
		run.Work = advance
		fixed += result(t, run).Leaves()
	}
	if earning >= fixed {
		t.Errorf("%d leaves with work to earn, and %d with the advance alone", earning, fixed)
	}
}

func TestKnownGains(t *testing.T) {
	next := 0
	x := func() *circuit.Node { next++; return circuit.Leaf(next - 1) }
	part := func() *circuit.Node { return circuit.Or(circuit.And(x(), x(), x()), circuit.And(x(), x(), x())) }
	or, and := circuit.Or, circuit.And
	for name, tc := range map[string]struct {
		build func() *circuit.Node
		want  int
	}{
		"a gate under every argument of a threshold": {func() *circuit.Node {
			shared := part()
			arm := func() *circuit.Node { return or(x(), and(x(), shared)) }
			return circuit.AtLeast(2, arm(), arm(), arm())
		}, 6 + 3 + 6},
		"every three of four gates": {func() *circuit.Node {
			a, b, c, d := part(), part(), and(x(), part()), x()
			return or(and(a, b, c), and(a, b, d), and(a, c, d), and(b, c, d))
		}, 6 + 6 + 7 + 1},
		"its mirror image": {func() *circuit.Node {
			a, b, c, d := and(x(), x()), part(), x(), x()
			return and(or(a, b), or(a, c), or(a, d), or(b, c), or(b, d), or(c, d))
		}, 2 + 6 + 1 + 1},
		"a small factor that keeps two large ones apart": {func() *circuit.Node {
			large := and(x(), x(), x(), x())
			return or(and(x(), or(and(large, x()), and(x(), x(), x()))), and(large, x()))
		}, 4 + 2 + 1 + 3 + 1},
		"more paths than an integer holds": {func() *circuit.Node {
			c := x()
			for range 100 {
				c = or(and(c, x()), and(c, x()), x())
			}
			return c
		}, 301},
	} {
		next = 0
		if c := tc.build(); result(t, runOn(c, next, true)).Leaves() > tc.want {
			t.Errorf("%s: got %d leaves, want %d", name, result(t, runOn(c, next, true)).Leaves(), tc.want)
		}
	}
}

func TestCancelledSearchReturnsAnEqualCircuit(t *testing.T) {
	const inputs = tableInputs
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	run := runOn(randomCircuit(rand.New(rand.NewPCG(3, 3)), inputs, 200, true), inputs, true)
	run.Work, run.Patience = huge, 1<<30
	if steps := Search(ctx, run); !slices.Equal(truthTable(steps[len(steps)-1]), truthTable(run.Start)) {
		t.Error("the meaning changed")
	}
}

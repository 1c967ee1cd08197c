package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/circuit"
)

var names = []string{"hc", "ihc", "sa", "isa", "ch", "ich"}

// quick keeps the tests short.
var quick = Params{Restarts: 3, Steps: 40, RoundSteps: 2}

const randomInputs = 7

// randomCircuit returns a circuit with thresholds, repeats and shared nodes.
func randomCircuit(r *rand.Rand, depth int) *circuit.Node {
	if depth == 0 || r.IntN(8) == 0 {
		return circuit.Leaf(r.IntN(randomInputs))
	}
	args := make([]*circuit.Node, 2+r.IntN(3))
	for i := range args {
		if i > 0 && r.IntN(8) == 0 {
			args[i] = args[r.IntN(i)]
		} else {
			args[i] = randomCircuit(r, depth-1)
		}
	}
	return circuit.AtLeast([]int{1, 1, len(args), len(args), 2}[r.IntN(5)], args...)
}

func truthTable(n *circuit.Node) []bool {
	table := make([]bool, 1<<randomInputs)
	for point := range table {
		table[point] = n.Eval(func(input int) bool { return point>>input&1 == 1 })
	}
	return table
}

func cost(n *circuit.Node, weight func(int) int) int {
	if n.Kind() == circuit.KindLeaf {
		return weight(n.Input())
	}
	sum := 0
	for _, arg := range n.Args() {
		sum += cost(arg, weight)
	}
	return sum
}

func show(n *circuit.Node) string {
	return circuit.Fold(n, func(n *circuit.Node, args []string) string {
		if n.Kind() == circuit.KindLeaf {
			return fmt.Sprint("x", n.Input())
		}
		return fmt.Sprintf("%d of (%s)", n.Need(), strings.Join(args, ", "))
	})
}

// andOfOrs has width^ors minimal true points.
func andOfOrs(ors, width int) *circuit.Node {
	args := make([]*circuit.Node, ors)
	for i := range args {
		leaves := make([]*circuit.Node, width)
		for j := range leaves {
			leaves[j] = circuit.Leaf(i*width + j)
		}
		args[i] = or(leaves...)
	}
	return and(args...)
}

// orOfAnds returns an OR of random five-way ANDs.
func orOfAnds(ands, inputs int) *circuit.Node {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func() *circuit.Node { return circuit.Leaf(r.IntN(inputs)) }
	args := make([]*circuit.Node, ands)
	for i := range args {
		args[i] = and(pick(), pick(), pick(), pick(), pick())
	}
	return or(args...)
}

func TestResultIsEquivalentAndNoLarger(t *testing.T) {
	for _, name := range names {
		improved := 0
		for seed := range uint64(150) {
			r := rand.New(rand.NewPCG(seed, 1))
			root, weights := randomCircuit(r, 3), r.Perm(randomInputs)
			weight := func(input int) int { return 1 + weights[input]*int(seed%3) }
			got := Run(t.Context(), name, root, weight, quick, seed)
			if !slices.Equal(truthTable(got), truthTable(root)) {
				t.Fatalf("%s turned %s into %s", name, show(root), show(got))
			}
			if got == root {
				continue
			}
			improved++
			if cost(got, weight) >= cost(root, weight) {
				t.Fatalf("%s turned %s into %s, which is no cheaper", name, show(root), show(got))
			}
		}
		if improved < 100 {
			t.Errorf("%s improved only %d of 150 circuits", name, improved)
		}
	}
}

func TestSeedDecidesTheResult(t *testing.T) {
	root := orOfAnds(20, 12)
	for _, name := range names {
		run := func(seed uint64) string { return show(Run(t.Context(), name, root, unit, quick, seed)) }
		first := run(1)
		if run(1) != first {
			t.Errorf("%s gave two results for one seed", name)
		}
		if run(2) == first {
			t.Errorf("%s gave one result for two seeds", name)
		}
	}
}

func TestOnlyDefactorisingLeavesALocalMinimum(t *testing.T) {
	root := or(and(a, or(b, c)), and(b, or(a, d))) // a*b is there twice
	for name, want := range map[string]int{"hc": 6, "ihc": 6, "sa": 5, "isa": 5, "ch": 5, "ich": 5} {
		if got := Run(t.Context(), name, root, unit, Params{}, 1); got.Leaves() != want {
			t.Errorf("%s gave %s, want %d literals", name, show(got), want)
		}
	}
}

func TestTheHeavyInputIsPulledOut(t *testing.T) {
	root := or(and(a, b), and(b, c), and(c, a))
	for _, name := range []string{"ihc", "isa", "ich"} {
		for heavy := range 3 {
			weights := []int{1, 1, 1}
			weights[heavy] = 30
			weight := func(input int) int { return weights[input] }
			if got := Run(t.Context(), name, root, weight, Params{}, 1); cost(got, weight) != 34 {
				t.Errorf("%s gave %s for weights %v", name, show(got), weights)
			}
		}
	}
}

func TestEachParameterHasAnEffect(t *testing.T) {
	root := orOfAnds(20, 12)
	for _, tc := range []struct {
		name   string
		params Params
	}{
		{"ihc", Params{Restarts: 1}},
		{"ch", Params{Steps: 5}},
		{"ch", Params{Defactor: 0.6}},
		{"sa", Params{Defactor: 0.6}},
		{"sa", Params{RoundSteps: 1}},
		{"sa", Params{StartTemperature: 11}},
		{"sa", Params{EndTemperature: 90}},
		{"sa", Params{Cooling: 0.2}},
	} {
		if show(Run(t.Context(), tc.name, root, unit, tc.params, 1)) == show(Run(t.Context(), tc.name, root, unit, Params{}, 1)) {
			t.Errorf("%s ignores %+v", tc.name, tc.params)
		}
	}
}

func TestInputsThatAreLeftAlone(t *testing.T) {
	doubled := a
	for range 80 {
		doubled = or(and(doubled, b), and(doubled, c))
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	reducible := or(and(a, b), and(a, c))

	for _, name := range names {
		for _, root := range []*circuit.Node{circuit.Const(true), circuit.Const(false), a, doubled, andOfOrs(2, 2000)} {
			if Run(t.Context(), name, root, unit, Params{Restarts: 1, Steps: 5, RoundSteps: 1}, 1) != root {
				t.Errorf("%s changed a circuit of %d literals", name, root.Leaves())
			}
		}
		if Run(cancelled, name, reducible, unit, Params{}, 1) != reducible {
			t.Errorf("%s searched after cancellation", name)
		}
		if Run(t.Context(), name, reducible, unit, Params{Cooling: 1}, 1) != reducible {
			t.Errorf("%s searched with invalid parameters", name)
		}
	}
	if Run(t.Context(), "auto", reducible, unit, Params{}, 1) != reducible {
		t.Error("an unknown heuristic searched")
	}
}

func TestWorkLimitKeepsTheBestSoFar(t *testing.T) {
	for _, name := range []string{"hc", "sa", "ch"} {
		s := newSearch(1)
		s.params = Params{}.withDefaults()
		start := s.fromCircuit(orOfAnds(200, 40), unit)
		s.maxWork = s.work + 50_000
		p, _ := s.plan(name)
		got := p.run(start)
		if got.cost >= start.cost || s.work < s.maxWork || s.work > s.maxWork+10_000 {
			t.Errorf("%s went from %d to %d literals with %d work of %d", name, start.cost, got.cost, s.work, s.maxWork)
		}
	}
}

func TestValidate(t *testing.T) {
	for want, bad := range map[string][]Params{
		"restarts must":     {{Restarts: -1}, {Restarts: maxRestarts + 1}},
		"steps must":        {{Steps: -1}, {Steps: maxSteps + 1}, {RoundSteps: -1}},
		"probability":       {{Defactor: -0.1}, {Defactor: 25}, {Defactor: math.NaN()}},
		"cooling must":      {{Cooling: 1}, {Cooling: -1}, {Cooling: math.NaN()}},
		"finite":            {{StartTemperature: math.Inf(1)}, {EndTemperature: -1}, {EndTemperature: math.NaN()}},
		"above the end":     {{StartTemperature: 10}, {EndTemperature: 200}},
		"more than 1000000": {{Cooling: 0.9999999}, {RoundSteps: maxSteps}},
	} {
		for _, p := range bad {
			if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v: got %v, want an error with %q", p, err, want)
			}
		}
	}
	for _, p := range []Params{{}, quick, {Defactor: 1, StartTemperature: 2, EndTemperature: 0.1, Cooling: 0.99}} {
		if err := p.Validate(); err != nil {
			t.Errorf("%+v: %v", p, err)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for _, root := range []*circuit.Node{orOfAnds(20, 20), orOfAnds(400, 200), orOfAnds(4000, 2000), andOfOrs(100, 200)} {
		for _, name := range names {
			b.Run(fmt.Sprintf("%s/%d_gates_%d_literals", name, len(root.Args()), root.Leaves()), func(b *testing.B) {
				var got *circuit.Node
				for b.Loop() {
					got = Run(b.Context(), name, root, unit, Params{}, 1)
				}
				b.ReportMetric(float64(got.Leaves()), "literals")
			})
		}
	}
}

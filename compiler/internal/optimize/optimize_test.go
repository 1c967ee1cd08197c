package optimize

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

func TestKnownOptima(t *testing.T) {
	for _, tc := range []struct {
		formula     string
		thresholds  bool
		cost, bound int
	}{
		{"a", false, 1, 1},
		{"a*b+b*c", false, 3, 3},
		{"a+a*b", false, 1, 1},
		{"(a+b)*(a+c)*(a+d)", false, 4, 4},
		{"a*x+a*y+b*x+b*y", false, 4, 4},
		{"a*b+b*c+c*d", false, 5, 5},
		{"a*b+b*c+c*d", true, 5, 5},
		{"a*b+a*c+b*c", false, 5, 5},
		{"(a*b+b*c+c*d)*(w*x+x*y+y*z)", false, 10, 10},
		{"a*(x+y)+(x+y)*(p+q)+(p+q)*d", false, 8, 8},

		{"a*b+a*c+b*c", true, 3, 3},
		{"(a+b)*(a+c)*(b+c)", true, 3, 3},
		{"x*a*b+x*a*c+x*b*c+y", true, 5, 5},
		{"a*b*c+a*b*d+a*c*d+b*c*d", true, 4, 4},
		{"(a+x)*b+(a+x)*c*y+b*c*y", true, 5, 5},
		{"a*b+a*c+b*c+a*d", true, 5, 4},
		{"2(a,b,c)", true, 3, 3},
		{"a*2(a,b,c)", true, 3, 3},
		{"2(a,b,c)+a*b", true, 3, 3},
		{"2(a*x,b*x,c*x)", true, 4, 4},
		{"2(a,a,b,c)", true, 3, 3},
		{"2(a*b,a*c,b*c)", true, 3, 3},
		{"2(a,b,c)+2(a,b,d)+c*d", true, 4, 4},
		{"2(a,b,c,d)*3(a,b,c,d)", true, 4, 4},
		{"2(a+a*z,b*c+b*d,e)", true, 5, 5},
	} {
		p := parse(tc.formula)
		p.Thresholds = tc.thresholds
		if got := solve(t, p, Options{}); got.cost != tc.cost || got.bound != tc.bound {
			t.Errorf("%s, thresholds %t: got %s, cost %d, bound %d; want cost %d, bound %d",
				tc.formula, tc.thresholds, formulatest.Format(got.best), got.cost, got.bound, tc.cost, tc.bound)
		}
	}
}

func TestWeightsDecideWhatIsRepeated(t *testing.T) {
	for heavy := range 3 {
		p := parse("a*b+a*c+b*c")
		p.Space.Leaves[heavy].Weight = 30
		if got := solve(t, p, Options{}); got.cost != 34 || got.bound != 34 {
			t.Errorf("input %d is heavy: got %s, cost %d, bound %d; want 34", heavy, formulatest.Format(got.best), got.cost, got.bound)
		}
	}
}

func TestDontCares(t *testing.T) {
	// Inputs 2i and 2i+1 test that bit i is 0 and that it is 1.
	zero := func(bit int) *circuit.Node { return circuit.Leaf(2 * bit) }
	one := func(bit int) *circuit.Node { return circuit.Leaf(2*bit + 1) }
	for name, tc := range map[string]struct {
		field space.Field
		root  *circuit.Node
		want  string
	}{
		"missing matters": {space.Field{Max: 15}, circuit.Or(zero(3), one(3)), "(x6+x7)"},
		"contradiction":   {space.Field{Max: 15}, circuit.And(zero(3), one(3)), "false"},
		"resolution":      {space.Field{Max: 15}, circuit.Or(circuit.And(zero(3), one(0)), circuit.And(one(3), one(0))), "x1"},
		"range":           {space.Field{Max: 8}, circuit.And(one(3), zero(2), zero(1), zero(0)), "x7"},
		"an unused leaf":  {space.Field{Min: 1, Max: 8}, circuit.And(zero(2), zero(1), zero(0)), "x7"},
	} {
		s := newSpace(nil, []fieldKind{bitField(4, tc.field)})
		got := solve(t, Problem{Root: tc.root, Space: s}, Options{})
		if formulatest.Format(got.best) != tc.want {
			t.Errorf("%s: got %s, want %s", name, formulatest.Format(got.best), tc.want)
		}
	}

	wide := newSpace(nil, []fieldKind{bitField(64, space.Field{Max: 1<<64 - 1})})
	consensus := circuit.Or(circuit.And(one(63), one(5)), circuit.And(zero(63), one(9)), circuit.And(one(5), one(9)))
	if got := solve(t, Problem{Root: consensus, Space: wide}, Options{}); got.cost != 4 {
		t.Errorf("got %s, want the last term of %s dropped", formulatest.Format(got.best), formulatest.Format(consensus))
	}
}

// layered returns an unfolded circuit with the given numbers of inputs and of
// gates in each layer.
func layered(seed uint64, sizes ...int) Problem {
	r := rand.New(rand.NewPCG(seed, 3))
	var below []*circuit.Node
	for i := range sizes[0] {
		below = append(below, circuit.Leaf(i))
	}
	for depth, size := range sizes[1:] {
		layer := make([]*circuit.Node, size)
		for i := range layer {
			args := make([]*circuit.Node, min(len(below), 2+r.IntN(3)))
			for j, pick := range r.Perm(len(below))[:len(args)] {
				args[j] = below[pick]
			}
			layer[i] = circuit.AtLeast([]int{1, len(args)}[depth%2], args...)
		}
		below = layer
	}
	return Problem{Root: below[0], Space: space.Tags(sizes[0])}
}

func TestSameResultOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, p := range []Problem{layered(1, 28, 14, 8, 4, 1), layered(2, 80, 50, 30, 15, 7, 3, 1)} {
		p.Thresholds = true
		var want string
		for _, cores := range []int{1, 2, 7} {
			runtime.GOMAXPROCS(cores)
			opts := Options{Seed: 5, Effort: Fast}
			if cores == 2 {
				opts.Progress = func(float64, int) {}
			}
			got := solve(t, p, opts)
			if text := fmt.Sprint(formulatest.Format(got.best), got.bound); want == "" {
				want = text
			} else if text != want {
				t.Errorf("%d cores give %s, one gives %s", cores, text, want)
			}
		}
	}
}

func TestProgress(t *testing.T) {
	for _, p := range []Problem{layered(1, 28, 14, 8, 4, 1), layered(2, 80, 50, 30, 15, 7, 3, 1)} {
		var fractions []float64
		last := p.Root.Leaves()
		got := solve(t, p, Options{Effort: Fast, Progress: func(done float64, cost int) {
			fractions, last = append(fractions, done), cost
		}})
		if len(fractions) == 0 || !slices.IsSorted(fractions) || fractions[0] <= 0 || slices.Max(fractions) > 1 {
			t.Errorf("fractions done: %v", fractions)
		}
		if last < got.cost || last >= p.Root.Leaves() {
			t.Errorf("last reported cost %d, for a search from %d to %d", last, p.Root.Leaves(), got.cost)
		}
	}
}

func TestCancellationKeepsTheBestSoFar(t *testing.T) {
	p := layered(1, 28, 14, 8, 4, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports, reported := 0, 0
	got := solveUntil(ctx, t, p, Options{Progress: func(_ float64, cost int) {
		reports, reported = reports+1, cost
		cancel()
	}})
	if reports != 1 || got.cost > reported {
		t.Errorf("%d reports, the last of cost %d; the result costs %d", reports, reported, got.cost)
	}
	solveUntil(ctx, t, p, Options{Effort: Max, Progress: func(float64, int) { t.Error("searched after cancellation") }})
}

func TestCancelledMaxIsAsGoodAsTheDefault(t *testing.T) {
	p := layered(2, 80, 50, 30, 15, 7, 3, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got := solveUntil(ctx, t, p, Options{Effort: Max, Progress: func(float64, int) { cancel() }})
	if want := solve(t, p, Options{}); got.cost > want.cost || got.bound < want.bound {
		t.Errorf("cost %d and bound %d; the default has %d and %d", got.cost, got.bound, want.cost, want.bound)
	}
}

func TestFailedProofFallsBackToAnEarlierStage(t *testing.T) {
	p := layered(1, 28, 14, 8, 4, 1)
	var costs []int
	p.Propose = func(n *circuit.Node) (space.Assignment, error) {
		costs = append(costs, n.Leaves())
		return nil, prove.ErrBudget
	}
	Auto(t.Context(), p, Options{Effort: Fast})
	if len(costs) < 2 || !slices.IsSorted(costs) {
		t.Errorf("proposed costs %v, want several, the cheapest first", costs)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer func() {
		if r := fmt.Sprint(recover()); !strings.Contains(r, "broken") {
			t.Errorf("recovered %s", r)
		}
	}()
	newOptimizer(t.Context(), parse("a"), Options{}).parallel(100, func(int, int) { panic("broken") })
}

// TestExtremeShapes has inputs on which a careless step takes quadratic or
// exponential time.
func TestExtremeShapes(t *testing.T) {
	const n = 5000
	leaves := make([]*circuit.Node, n)
	for i := range leaves {
		leaves[i] = circuit.Leaf(i)
	}
	chain, doubling := leaves[0], leaves[0]
	for i := 1; i < n; i++ {
		chain = circuit.AtLeast(1+i%2, leaves[i], chain)
	}
	for i := range 18 {
		doubling = circuit.Or(circuit.And(doubling, leaves[3*i+1]), circuit.And(doubling, leaves[3*i+2]), leaves[3*i+3])
	}
	for name, tc := range map[string]struct {
		root *circuit.Node
		cost int
	}{
		"wide":      {circuit.And(leaves...), n},
		"repeated":  {circuit.Or(circuit.And(leaves...), circuit.And(leaves[1:]...)), n - 1},
		"deep":      {chain, n},
		"doubling":  {doubling, 55},
		"threshold": {circuit.AtLeast(n/2, leaves...), n},
	} {
		t.Run(name, func(t *testing.T) {
			got := solve(t, Problem{Root: tc.root, Space: space.Tags(n), Thresholds: true}, Options{})
			if got.cost != tc.cost || got.bound < tc.cost*9/10 {
				t.Errorf("cost %d and bound %d, want cost %d", got.cost, got.bound, tc.cost)
			}
		})
	}
}

// TestTangleIsSearchedWhole has a term that the rest implies, in a way that no
// piece shows, and far too many points for a window.
func TestTangleIsSearchedWhole(t *testing.T) {
	const n = 60
	var sums, products, picks []*circuit.Node
	for i := range n {
		sums = append(sums, circuit.Or(circuit.Leaf(2*i), circuit.Leaf(2*i+1)))
		products = append(products, circuit.And(circuit.Leaf(2*i+1), circuit.Leaf((2*i+2)%(2*n))))
		picks = append(picks, circuit.Or(circuit.Leaf(2*i), circuit.And(circuit.Leaf(2*i+1), circuit.Leaf(2*n+i))))
	}
	majority := circuit.AtLeast(2, circuit.Leaf(0), circuit.Leaf(3*n), circuit.Leaf(3*n+1))
	needed := circuit.Or(circuit.And(sums...), circuit.Or(products...), majority)
	p := Problem{Root: circuit.Or(needed, circuit.And(picks...)), Space: space.Tags(3*n + 2), Thresholds: true}
	if got := solve(t, p, Options{Effort: Fast}); got.cost > needed.Leaves() {
		t.Errorf("cost %d, want at most %d", got.cost, needed.Leaves())
	}
}

// TestGraphBudgetFollowsSharing has formulas whose small gates are equal only by
// chance, and one that reads a large gate twice.
func TestGraphBudgetFollowsSharing(t *testing.T) {
	const inputs = 12
	r, full := rand.New(rand.NewPCG(5, 5)), budgetFor(Default).first
	part := func(leaves int) *circuit.Node { return formulatest.Random(r, inputs, leaves, false) }
	granted := func(root *circuit.Node) (graphBudget, bool) {
		return full.forGraph(newOptimizer(t.Context(), Problem{Root: root, Space: space.Tags(inputs + 2)}, Options{}).source())
	}
	if b, ok := granted(part(1000)); !ok || b.advance >= full.advance || b.runs != 1 {
		t.Errorf("a flat formula gets %+v, %t; want one run on a small advance", b, ok)
	}
	if _, ok := granted(part(20_000)); ok {
		t.Error("a flat formula is searched that its advance cannot cover")
	}
	shared := circuit.AtLeast(2, part(250), part(250), circuit.Leaf(0))
	if b, ok := granted(circuit.And(circuit.Or(shared, circuit.Leaf(inputs)), circuit.Or(shared, circuit.Leaf(inputs+1)))); !ok || b != full {
		t.Errorf("a circuit with fan-out gets %+v, %t; want all of %+v", b, ok, full)
	}
}

// TestLargePartIsPrunedWhole has far more leaves than a search takes, but so few
// variables that its function is simple.
func TestLargePartIsPrunedWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	terms := make([]*circuit.Node, 400)
	for i := range terms {
		terms[i] = circuit.And(circuit.Leaf(6+r.IntN(2)), formulatest.Random(r, 6, 12, false))
	}
	if got := solve(t, Problem{Root: circuit.Or(terms...), Space: space.Tags(8)}, Options{}); got.cost != 8 {
		t.Errorf("got %s, want the 8 leaves of (x0+x1+x2+x3+x4+x5)*(x6+x7)", formulatest.Format(got.best))
	}
}

package prove

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
)

// world is a random space that is small enough to enumerate.
type world struct {
	*rand.Rand
	space space.Space
	// points holds every assignment that can occur.
	points []space.Assignment
}

func newWorld(seed uint64) *world {
	return &world{Rand: rand.New(rand.NewPCG(seed, 1)), points: []space.Assignment{{}}}
}

// grow adds a field and some leaves. Narrow ranges far from 0 make 64-bit
// fields that can still be enumerated.
func (w *world) grow() {
	starts := []uint64{0, 0, 0, 1, 5, 1<<32 - 3, 1<<63 - 2, math.MaxUint64 - 6}
	f := space.Field{}
	if w.IntN(3) > 0 && len(w.points) < 100 {
		f.Min = starts[w.IntN(len(starts))]
		f.Max = f.Min + w.Uint64N(7)
	}
	var points []space.Assignment
	for _, p := range w.points {
		points = append(points, append(slices.Clone(p), space.Value{}))
		for i := range f.Max - f.Min + 1 {
			points = append(points, append(slices.Clone(p), space.Value{Present: true, N: f.Min + i}))
		}
	}
	w.points = points
	w.space.Fields = append(w.space.Fields, f)
	index := len(w.space.Fields) - 1
	w.space.Leaves = append(w.space.Leaves, space.Leaf{Field: index, Lo: f.Min, Hi: f.Max})
	tests := 1 + 2*w.IntN(2)
	for range f.Max - f.Min + w.Uint64N(2) {
		near := func() uint64 { return f.Min - 1 + w.Uint64N(f.Max-f.Min+3) }
		leaf := space.Leaf{Field: index, Test: space.Test(w.IntN(tests)), Lo: near(), Hi: near()}
		if leaf.Test == space.InRange && w.IntN(4) == 0 {
			leaf.Test = space.Outside
		}
		leaf.Bit = []int{0, 0, 1, 1, 2, 3, 31, 32, 63}[w.IntN(9)]
		if leaf.Lo > leaf.Hi && w.IntN(8) > 0 {
			leaf.Lo, leaf.Hi = leaf.Hi, leaf.Lo
		}
		w.space.Leaves = append(w.space.Leaves, leaf)
	}
}

// circuit returns a random circuit with shared nodes and repeated arguments.
func (w *world) circuit(depth int, made *[]*circuit.Node) *circuit.Node {
	switch roll := w.IntN(60); {
	case roll == 0:
		return circuit.Const(w.IntN(2) == 0)
	case roll < 8 && len(*made) > 0:
		return (*made)[w.IntN(len(*made))]
	case roll < 14 || depth == 0:
		return circuit.Leaf(w.IntN(len(w.space.Leaves)))
	}
	args := make([]*circuit.Node, 2+w.IntN(4))
	for i := range args {
		args[i] = w.circuit(depth-1, made)
	}
	n := circuit.AtLeast([]int{1, len(args), 1 + w.IntN(len(args))}[w.IntN(3)], args...)
	*made = append(*made, n)
	return n
}

// pair returns two circuits that are often equivalent, or nearly so.
func (w *world) pair() (a, b *circuit.Node) {
	var made []*circuit.Node
	a = w.circuit(1+w.IntN(3), &made)
	switch w.IntN(4) {
	case 0:
		return a, w.circuit(w.IntN(4), &made)
	case 1:
		return a, rewrite(w.Rand, a, 2)
	}
	return a, mutate(w.Rand, rewrite(w.Rand, a, 3), len(w.space.Leaves))
}

// rewrite returns an equivalent of n, in which one gate in every so many has
// been shuffled and expanded about an argument.
func rewrite(r *rand.Rand, n *circuit.Node, every int) *circuit.Node {
	return circuit.Fold(n, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
		if len(args) == 0 {
			return n
		}
		k := n.Need()
		if r.IntN(every) > 0 {
			return circuit.AtLeast(k, args...)
		}
		r.Shuffle(len(args), func(i, j int) { args[i], args[j] = args[j], args[i] })
		if n.Kind() == circuit.KindAnd && args[1].Kind() == circuit.KindOr {
			var terms []*circuit.Node
			for _, x := range args[1].Args() {
				terms = append(terms, circuit.And(args[0], x))
			}
			return circuit.And(append(args[2:], circuit.Or(terms...))...)
		}
		return circuit.Or(circuit.And(args[0], circuit.AtLeast(k-1, args[1:]...)), circuit.AtLeast(k, args[1:]...))
	})
}

// mutate replaces one leaf of n by a constant or another leaf.
func mutate(r *rand.Rand, n *circuit.Node, inputs int) *circuit.Node {
	leaves := 0
	n.Substitute(func(input int) *circuit.Node { leaves++; return circuit.Leaf(input) })
	target := r.IntN(max(1, leaves))
	return n.Substitute(func(input int) *circuit.Node {
		if target--; target != -1 {
			return circuit.Leaf(input)
		}
		return []*circuit.Node{circuit.Const(false), circuit.Const(true), circuit.Leaf(r.IntN(inputs))}[r.IntN(3)]
	})
}

// smallest finds by enumeration what [Prover.Smallest] promises.
func (w *world) smallest(a, b *circuit.Node) space.Assignment {
	var order []int
	for _, n := range []*circuit.Node{a, b} {
		n.Substitute(func(input int) *circuit.Node {
			if f := w.space.Leaves[input].Field; !slices.Contains(order, f) {
				order = append(order, f)
			}
			return circuit.Leaf(input)
		})
	}
	rank := func(p space.Assignment) []uint64 {
		key := []uint64{0}
		for _, v := range p {
			if v.Present {
				key[0]++
			}
		}
		for _, f := range order {
			if p[f].Present {
				key = append(key, 0, p[f].N)
			} else {
				key = append(key, 1, 0)
			}
		}
		return key
	}
	var best space.Assignment
	for _, p := range w.points {
		if w.space.Eval(a, p) && !w.space.Eval(b, p) && (best == nil || slices.Compare(rank(p), rank(best)) < 0) {
			best = p
		}
	}
	return best
}

func (w *world) occurs(p space.Assignment) bool {
	return slices.ContainsFunc(w.points, func(q space.Assignment) bool { return slices.Equal(p, q) })
}

// eachEngine runs test with the whole portfolio, and with each engine alone,
// since the first would settle every small problem before the others ran.
func eachEngine(t *testing.T, test func(t *testing.T, engines []engine)) {
	t.Helper()
	t.Run("all", func(t *testing.T) { test(t, portfolio) })
	for name, engines := range map[string][]engine{
		"cubes":  {(*Prover).byCubes, (*Prover).bySearch}, // cubes only simplify
		"cases":  {(*Prover).byCases},
		"search": {(*Prover).bySearch},
	} {
		t.Run(name, func(t *testing.T) { test(t, engines) })
	}
}

func TestAgainstBruteForce(t *testing.T) { eachEngine(t, testAgainstBruteForce) }

func testAgainstBruteForce(t *testing.T, engines []engine) {
	proved, refuted := 0, 0
	for seed := range uint64(400) {
		w := newWorld(seed)
		p := New(&w.space, 0)
		p.engines = engines
		for round := range 12 {
			if round%2 == 0 {
				w.grow()
			}
			a, b := w.pair()
			want, back := w.smallest(a, b), w.smallest(b, a)
			if want == nil && back == nil {
				proved++
			} else {
				refuted++
			}
			if got, err := p.Smallest(t.Context(), a, b); err != nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d: Smallest = %v, %v; want %v", seed, got, err, want)
			}
			if got, err := smallestByDescent(t, p, a, b); err != nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d: descent = %v, %v; want %v", seed, got, err, want)
			}
			got, err := p.Implies(t.Context(), a, b)
			if err != nil || (got == nil) != (want == nil) ||
				got != nil && (!w.occurs(got) || !w.space.Eval(a, got) || w.space.Eval(b, got)) {
				t.Fatalf("seed %d: Implies = %v, %v; brute force finds %v", seed, got, err, want)
			}
			got, err = p.Equivalent(t.Context(), a, b)
			if err != nil || (got == nil) != (want == nil && back == nil) ||
				got != nil && (!w.occurs(got) || w.space.Eval(a, got) == w.space.Eval(b, got)) {
				t.Fatalf("seed %d: Equivalent = %v, %v; brute force finds %v and %v", seed, got, err, want, back)
			}
		}
	}
	if proved < 500 || refuted < 500 {
		t.Errorf("lopsided cases: %d equivalent, %d not", proved, refuted)
	}
}

// smallestByDescent is Smallest as it goes when no diagram fits.
func smallestByDescent(t *testing.T, p *Prover, a, b *circuit.Node) (space.Assignment, error) {
	t.Helper()
	return p.ask(t.Context(), a, b, false, func() (solution, error) {
		g := goal{p.a, p.b.Not()}
		m, err := p.decide(g)
		if m == nil {
			return nil, err
		}
		return p.descend(g, m)
	})
}

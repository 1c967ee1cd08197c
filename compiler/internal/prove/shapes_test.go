package prove

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
)

// shape is a source and an equivalent of the kind that an optimiser makes.
type shape struct {
	name  string
	build func(r *rand.Rand) (s *space.Space, source, result *circuit.Node)
}

func treeShape(literals, tags int) shape {
	return shape{fmt.Sprintf("tree/literals=%d/tags=%d", literals, tags), func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) {
		n := tree(r, literals, false, anyLeaf(r, tags))
		return space.Tags(tags), n, optimise(r, n)
	}}
}

func termShape(terms, tags int) shape {
	return shape{fmt.Sprintf("terms=%d/tags=%d", terms, tags), func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) {
		n := circuit.Or(repeat(terms, func() *circuit.Node { return circuit.And(leaves(r.Perm(tags)[:5])...) })...)
		return space.Tags(tags), n, factor(n)
	}}
}

func comparisonShape(count int) shape {
	return shape{fmt.Sprint("comparisons=", count), func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) {
		return comparisons(r, count, min(count, 8), count)
	}}
}

// scaleShapes returns large problems, those that can grow at each of the given scales.
func scaleShapes(scales ...int) []shape {
	var shapes []shape
	for _, x := range scales {
		shapes = append(shapes, treeShape(2000*x, 30), treeShape(2000*x, 200), treeShape(2000*x, 2000*x),
			termShape(1000*x, 30), termShape(1000*x, 5000), comparisonShape(100*x))
	}
	for _, n := range []int{100, 1000} {
		shapes = append(shapes, shape{fmt.Sprintf("threshold=%dof%d", n/2, n),
			func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) { return majority(r, n) }})
	}
	return append(shapes,
		shape{"expanded=10of20", func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) {
			args := leaves(r.Perm(20))
			return space.Tags(20), circuit.AtLeast(10, args...), optimise(r, halve(10, args))
		}},
		shape{"expanded=10of20/embedded", func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) {
			rest := tree(r, 2000, true, anyLeaf(r, 200))
			args := repeat(20, func() *circuit.Node { return tree(r, 3, r.IntN(2) == 0, anyLeaf(r, 200)) })
			return space.Tags(200), circuit.Or(rest, circuit.AtLeast(10, args...)), circuit.Or(optimise(r, rest), halve(10, args))
		}},
		shape{"pairs/same", func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) { return pairs(r, 0) }},
		shape{"pairs/different", func(r *rand.Rand) (*space.Space, *circuit.Node, *circuit.Node) { return pairs(r, 80) }},
	)
}

func repeat(n int, make1 func() *circuit.Node) []*circuit.Node {
	nodes := make([]*circuit.Node, n)
	for i := range nodes {
		nodes[i] = make1()
	}
	return nodes
}

func leaves(inputs []int) []*circuit.Node {
	nodes := make([]*circuit.Node, len(inputs))
	for i, input := range inputs {
		nodes[i] = circuit.Leaf(input)
	}
	return nodes
}

func anyLeaf(r *rand.Rand, inputs int) func() *circuit.Node {
	return func() *circuit.Node { return circuit.Leaf(r.IntN(inputs)) }
}

// tree returns alternating layers of AND and OR over so many leaves.
func tree(r *rand.Rand, literals int, and bool, leaf func() *circuit.Node) *circuit.Node {
	if literals == 1 {
		return leaf()
	}
	var args []*circuit.Node
	for parts := min(literals, 2+r.IntN(3)); parts > 0; parts-- {
		share := literals
		if parts > 1 {
			share = min(literals-parts+1, max(1, literals/parts/2+r.IntN(literals/parts+1)))
		}
		args = append(args, tree(r, share, !and, leaf))
		literals -= share
	}
	if and {
		return circuit.And(args...)
	}
	return circuit.Or(args...)
}

// optimise removes redundancy, factors and rewrites here and there.
func optimise(r *rand.Rand, n *circuit.Node) *circuit.Node {
	return absorb(factor(rewrite(r, absorb(n, nil), 12)), nil)
}

// absorb replaces each leaf by a constant where a leaf beside one of the gates
// above it settles what its value must be to matter.
func absorb(n *circuit.Node, known map[int]bool) *circuit.Node {
	if len(n.Args()) == 0 {
		if value, ok := known[n.Input()]; ok {
			return circuit.Const(value)
		}
		return n
	}
	inner := map[int]bool{}
	maps.Copy(inner, known)
	for _, a := range n.Args() {
		if _, ok := known[a.Input()]; !ok && a.Kind() == circuit.KindLeaf && n.Kind() != circuit.KindThreshold {
			inner[a.Input()] = n.Kind() == circuit.KindAnd
		}
	}
	var args []*circuit.Node
	for _, a := range n.Args() {
		if a.Kind() == circuit.KindLeaf {
			args = append(args, absorb(a, known))
		} else {
			args = append(args, absorb(a, inner))
		}
	}
	return circuit.AtLeast(n.Need(), args...)
}

// factor takes the commonest leaf out of each OR of ANDs, over and over.
func factor(n *circuit.Node) *circuit.Node {
	return circuit.Fold(n, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
		switch {
		case len(args) == 0:
			return n
		case n.Kind() == circuit.KindOr:
			return factorTerms(args)
		}
		return circuit.AtLeast(n.Need(), args...)
	})
}

func factorTerms(terms []*circuit.Node) *circuit.Node {
	var done []*circuit.Node
	for {
		counts, best := map[int]int{}, -1
		for _, t := range terms {
			for _, a := range t.Args() {
				if t.Kind() == circuit.KindAnd && a.Kind() == circuit.KindLeaf {
					if counts[a.Input()]++; counts[a.Input()] > counts[best] {
						best = a.Input()
					}
				}
			}
		}
		if counts[best] < 2 {
			return circuit.Or(append(done, terms...)...)
		}
		isBest := func(a *circuit.Node) bool { return a.Input() == best }
		var with []*circuit.Node
		terms = slices.DeleteFunc(terms, func(t *circuit.Node) bool {
			has := t.Kind() == circuit.KindAnd && slices.ContainsFunc(t.Args(), isBest)
			if has {
				with = append(with, circuit.And(slices.DeleteFunc(slices.Clone(t.Args()), isBest)...))
			}
			return has
		})
		done = append(done, circuit.And(circuit.Leaf(best), factorTerms(with)))
	}
}

// halve expands a threshold by the number of true arguments in each half.
func halve(k int, args []*circuit.Node) *circuit.Node {
	if k <= 1 || k >= len(args) {
		return circuit.AtLeast(k, args...)
	}
	var terms []*circuit.Node
	for i := range k + 1 {
		terms = append(terms, circuit.And(halve(i, args[:len(args)/2]), halve(k-i, args[len(args)/2:])))
	}
	return circuit.Or(terms...)
}

// majority returns a guarded threshold, and the same with its arguments shuffled
// and rewritten, some in ways that hold only under the guard.
func majority(r *rand.Rand, n int) (*space.Space, *circuit.Node, *circuit.Node) {
	args := repeat(n, func() *circuit.Node { return tree(r, 1+r.IntN(8), r.IntN(2) == 0, anyLeaf(r, n)) })
	guard := leaves([]int{0, 1, 2})
	source := circuit.And(append(guard, circuit.AtLeast(n/2, args...))...)
	for i, a := range args {
		args[i] = rewrite(r, a, 2)
	}
	r.Shuffle(n, func(i, j int) { args[i], args[j] = args[j], args[i] })
	return space.Tags(n), source, absorb(circuit.And(append(guard, circuit.AtLeast(n/2, args...))...), nil)
}

// pairs returns an AND of 40 two-way ORs or an OR of 40 two-way ANDs, whose
// inputs start at the given one.
func pairs(r *rand.Rand, from int) (*space.Space, *circuit.Node, *circuit.Node) {
	var ors, ands []*circuit.Node
	order := r.Perm(80)
	for i := 0; i < 80; i += 2 {
		ors = append(ors, circuit.Or(circuit.Leaf(i), circuit.Leaf(i+1)))
		ands = append(ands, circuit.And(circuit.Leaf(from+order[i]), circuit.Leaf(from+order[i+1])))
	}
	n := circuit.Or(circuit.And(ors...), circuit.Or(ands...))
	return space.Tags(160), n, rewrite(r, n, 1)
}

// comparisons returns a tree of tags and comparisons of 32-bit fields, and the
// same over bits.
func comparisons(r *rand.Rand, count, fields, tags int) (*space.Space, *circuit.Node, *circuit.Node) {
	s := space.Tags(tags)
	for f := range fields {
		s.Fields = append(s.Fields, space.Field{Max: 1<<32 - 1})
		for i := range 64 {
			s.Leaves = append(s.Leaves, space.Leaf{Field: tags + f, Test: space.BitZero + space.Test(i%2), Bit: i / 2})
		}
	}
	chains := map[int]*circuit.Node{}
	n := tree(r, 2*count, true, func() *circuit.Node {
		if r.IntN(2) == 0 {
			return circuit.Leaf(r.IntN(tags))
		}
		f, bound, above := r.IntN(fields), 1+r.Uint64N(1<<32-2), r.IntN(2) == 0
		leaf := space.Leaf{Field: tags + f, Hi: bound}
		if above {
			leaf.Lo, leaf.Hi = bound, 1<<32-1
		}
		chains[len(s.Leaves)] = chain(tags+64*f, 32, bound, above)
		s.Leaves = append(s.Leaves, leaf)
		return circuit.Leaf(len(s.Leaves) - 1)
	})
	return s, n, absorb(factor(n.Substitute(func(input int) *circuit.Node {
		if chain, ok := chains[input]; ok {
			return chain
		}
		return circuit.Leaf(input)
	})), nil)
}

// chain returns "at most bound", or "at least" if above, over the leaves from
// first on: bit 0 is zero, bit 0 is one, and so on.
func chain(first, width int, bound uint64, above bool) *circuit.Node {
	n, one := circuit.Const(true), 0
	if above {
		one = 1
	}
	for i := range width {
		if bit := circuit.Leaf(first + 2*i + one); int(bound>>i&1) == one {
			n = circuit.And(bit, n)
		} else {
			n = circuit.Or(bit, n)
		}
	}
	return n
}

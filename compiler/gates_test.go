package compiler

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/span"
	"github.com/abec/abec/lang"
)

// shuffledTerms returns the minimal sets of allows, over args, as a policy.
func shuffledTerms(args []string, allows func(set uint) bool, r *rand.Rand) string {
	var terms []string
	for set := range uint(1) << len(args) {
		var term []string
		minimal := allows(set)
		for _, i := range r.Perm(len(args)) {
			if set>>i&1 == 1 {
				term, minimal = append(term, "("+args[i]+")"), minimal && !allows(set^1<<i)
			}
		}
		if minimal {
			terms = slices.Insert(terms, r.IntN(len(terms)+1), "("+strings.Join(term, " and ")+")")
		}
	}
	return strings.Join(terms, " or ")
}

func TestStructureOverComparisons(t *testing.T) {
	const declarations = "attr Year: 1900..2155\nattr Level: 0..15\nattr Dept: enum(a, b, c, d)\n"
	compile := func(policy string, gates bool) *Result {
		r, err := Compile(t.Context(), lang.Source{Text: declarations + policy}, Options{Gates: gates})
		if err != nil || !r.Proved {
			t.Fatalf("%s: %v", policy, err)
		}
		return r
	}
	count := func(set uint, from, to int) (n int) {
		for i := from; i < to; i++ {
			n += int(set >> i & 1)
		}
		return n
	}
	for _, args := range [][]string{
		{"Year >= 2020", "t1", "t2", "Level in 3..11", "p and (q or r)", "t3", "Dept in {a, c}", "t4"},
		{"Year >= 2020", "t1", "x and y", "Year < 2023", "y and z", "t2", "t3", "t4"},
	} {
		costs := make([]int, len(args))
		for i, arg := range args {
			costs[i] = compile(arg, false).After
		}
		for name, tc := range map[string]struct {
			allows func(uint) bool
			uses   [8]int // of each argument, by a formula
		}{
			"levels":       {func(s uint) bool { return count(s, 0, 3) >= 2 || count(s, 0, 8) >= 4 }, [8]int{2, 2, 2, 1, 1, 1, 1, 1}},
			"compartments": {func(s uint) bool { return count(s, 0, 4) >= 2 && count(s, 4, 8) >= 1 && count(s, 0, 8) >= 5 }, [8]int{2, 2, 2, 2, 2, 2, 2, 2}},
		} {
			formula, rows := 0, 0
			for i, cost := range costs {
				formula, rows = formula+tc.uses[i]*cost, rows+cost
			}
			r := compile(shuffledTerms(args, tc.allows, rand.New(rand.NewPCG(1, 1))), true)
			if r.Circuit.Leaves() > formula || r.After > rows {
				t.Errorf("%s over %q: %d shares and %d rows, want %d and %d", name, args, r.Circuit.Leaves(), r.After, formula, rows)
			}
		}
	}
}

func TestGatesNeedAProof(t *testing.T) {
	file, err := lang.Parse(lang.Source{Text: "2 of (a, b, c) or 3 of (a, b, c, d, e, f, g)"})
	if err != nil {
		t.Fatal(err)
	}
	c, err := newCompilation(file, Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := c.run(t.Context())
	if err != nil || r.Sharing != nil || r.After != 10 {
		t.Fatalf("by default: got %+v, %v", r, err)
	}
	best, _ := c.lowerer.Encode(c.spec)
	for i, tc := range []struct {
		counter space.Assignment
		err     error
		after   int
	}{{space.Assignment{}, nil, 10}, {nil, prove.ErrBudget, 10}, {nil, nil, 7}} {
		j := &judge{best: best, differ: func(*circuit.Node) (space.Assignment, error) { return tc.counter, tc.err }}
		if err := c.useGates(t.Context(), r, j); err != nil || r.After != tc.after || (r.Sharing != nil) != (tc.after == 7) {
			t.Errorf("case %d: %d shares, %v", i, r.After, err)
		}
	}
}

func TestModulusMustBePrime(t *testing.T) {
	for _, p := range []*big.Int{big.NewInt(-7), big.NewInt(0), big.NewInt(1), big.NewInt(3215031751), new(big.Int).Lsh(span.DefaultModulus(), 4000)} {
		if _, err := Compile(t.Context(), lang.Source{Text: "a"}, Options{Gates: true, Modulus: p}); err == nil {
			t.Errorf("%.20s is accepted", p)
		}
	}
}

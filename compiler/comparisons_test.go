package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
)

// Each policy has a cheaper equal with a constant that it does not mention.
func TestRounderConstants(t *testing.T) {
	for source, cheaper := range map[string]string{
		"x <= 1001 or (B and x >= 1000)":             "x <= 1001 or (B and x >= 512)",
		"x == 1001 or (B and x != 1001)":             "x == 1001 or (B and x >= 0)",
		"x >= 9#4 or (B and x <= 10#4)":              "x >= 9#4 or (B and x <= 15#4)",
		"d <= 2020-01-01 or (B and d >= 2019-01-01)": "d <= 2020-01-01 or (B and d >= 2014-11-10)",
	} {
		written := compiler.Options{Form: compiler.Comparisons, Heuristic: compiler.None}
		cost := agree(t, mustParse(t, cheaper), written, nil).After
		if r := agree(t, mustParse(t, source), written, nil); r.LowerBound > cost {
			t.Errorf("%s: lower bound %d, but %s costs %d", source, r.LowerBound, cheaper, cost)
		}
		if r := agree(t, mustParse(t, source), compiler.Options{Form: compiler.Comparisons}, nil); r.After > cost {
			t.Errorf("%s: %d shares, but %s costs %d", source, r.After, cheaper, cost)
		}
	}
}

// Random policies this small often mean the same, and no bound on one may be
// above the cost of another.
func TestBoundsHoldAcrossSpellings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	compare := func() string { return fmt.Sprint("x ", pick("<=", ">=", "==", "!="), " ", random.IntN(16)) }
	var texts []string
	for x := range 16 {
		texts = append(texts, fmt.Sprint("x=", x), fmt.Sprint("B|x=", x))
	}

	for _, opts := range []compiler.Options{{Form: compiler.Comparisons}, {Encoding: "prefix"}} {
		cheapest := map[string]*compiler.Result{}
		all := map[*compiler.Result]string{}
		for range 400 {
			file := mustParse(t, "attr x: uint4\n"+compare()+pick(" or (B and ", " and (B or ")+compare()+")")
			lists := mustLists(t, file.Schema, texts...)
			opts.Effort, opts.Heuristic = compiler.EffortFast, compiler.Heuristic(pick("auto", "none"))
			r := agree(t, file, opts, lists)
			if r == nil {
				continue
			}
			for _, list := range lists {
				allowed, _ := r.Allows(list) // agree has checked for an error
				all[r] += fmt.Sprint(allowed)
			}
			if best := cheapest[all[r]]; best == nil || r.After < best.After {
				cheapest[all[r]] = r
			}
		}
		for r, meaning := range all {
			if best := cheapest[meaning]; r.LowerBound > best.After {
				t.Errorf("%q has the lower bound %d, but %q costs %d", r.File.Text, r.LowerBound, best.File.Text, best.After)
			}
		}
	}
}

func TestEnumTagsAreLimited(t *testing.T) {
	var values, terms []string
	for i := range 5000 {
		values, terms = append(values, fmt.Sprint("v", i)), append(terms, fmt.Sprintf("(T%d and d != v%d)", i, i))
	}
	file := mustParse(t, "attr d: enum("+strings.Join(values, ", ")+")\n"+strings.Join(terms, " or "))
	if _, err := compiler.CompileFile(t.Context(), file, compiler.Options{Form: compiler.Comparisons}); codeOf(err) != "limit" {
		t.Errorf("got %v, want a limit", err)
	}
}

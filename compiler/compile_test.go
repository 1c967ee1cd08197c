package compiler_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

const (
	runningExample = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
	runningSchema  = "attr Year: 1900..2155\nattr Month: 1..12\n"
)

var encodings = lang.Encodings()

func mustParse(t testing.TB, text string) *lang.File {
	t.Helper()
	file, err := lang.Parse(lang.Source{Name: "test.abe", Text: text})
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return file
}

func mustLists(t testing.TB, schema *lang.Schema, texts ...string) []lang.Attrs {
	t.Helper()
	lists := make([]lang.Attrs, len(texts))
	for i, text := range texts {
		var err error
		if lists[i], err = lang.ParseAttrs(lang.Source{Text: text}, schema); err != nil {
			t.Fatal(err)
		}
	}
	return lists
}

func codeOf(err error) string {
	if ds, ok := errors.AsType[lang.Diagnostics](err); ok {
		return ds[0].Code
	}
	return ""
}

// agree compiles file and checks the circuit against the reference evaluator. It
// returns nil for a policy that was refused because nothing satisfies it.
func agree(t *testing.T, file *lang.File, opts compiler.Options, lists []lang.Attrs) *compiler.Result {
	t.Helper()
	r, err := compiler.CompileFile(t.Context(), file, opts)
	if err != nil && codeOf(err) != "never-satisfiable" {
		t.Fatalf("%s\n%+v: %v", file.Text, opts, err)
	}
	for _, list := range lists {
		got := false
		if r != nil {
			if got, err = r.Allows(list); err != nil {
				t.Fatal(err)
			}
		}
		if want := lang.Eval(file.Policies[0].Expr, list); got != want {
			t.Fatalf("%s\n%+v on %q: the circuit says %v, the source %v", file.Text, opts, list, got, want)
		}
	}
	if r != nil && (!r.Proved || r.After > r.Before || r.LowerBound > r.After) {
		t.Fatalf("%s\n%+v: proved %v, %d -> %d shares, lower bound %d", file.Text, opts, r.Proved, r.Before, r.After, r.LowerBound)
	}
	return r
}

func TestRunningExample(t *testing.T) {
	for _, tc := range []struct {
		name, schema string
		opts         compiler.Options
		atMost       int
	}{
		{"declared", runningSchema, compiler.Options{Form: compiler.AndOr}, 18},
		{"undeclared", "", compiler.Options{Form: compiler.AndOr}, 70},
		{"undeclared prefixes", "", compiler.Options{Encoding: lang.Prefix}, 12},
		{"declared ladder", runningSchema, compiler.Options{Encoding: lang.Ladder}, 6},
		{"undeclared ladder", "", compiler.Options{Encoding: lang.Ladder}, 7},
		{"whole comparisons", "", compiler.Options{Form: compiler.Comparisons}, 156},
	} {
		t.Run(tc.name, func(t *testing.T) {
			file := mustParse(t, tc.schema+runningExample)
			texts := []string{"", "Year=2021", "Month=3"}
			for year := 1900; year <= 2155; year++ {
				for month := 1; month <= 12; month++ {
					texts = append(texts, fmt.Sprintf("Year=%d|Month=%d", year, month))
				}
			}
			r := agree(t, file, tc.opts, mustLists(t, file.Schema, texts...))
			if r.After > tc.atMost || r.Stock != 156 {
				t.Errorf("%d shares against OpenABE's %d, want at most %d against 156", r.After, r.Stock, tc.atMost)
			}
		})
	}
}

func TestPrefixesDecryptWithOneLeafARange(t *testing.T) {
	r := agree(t, mustParse(t, runningExample), compiler.Options{Encoding: lang.Prefix}, nil)
	most := circuit.Fold(r.Circuit, func(n *circuit.Node, args []int) int {
		slices.Sort(args)
		used := 0
		for _, a := range args[len(args)-n.Need():] {
			used += a
		}
		return max(1, used)
	})
	if most != 2 {
		t.Errorf("the costliest way to satisfy the circuit takes %d leaves, want 2", most)
	}
}

// TestEveryComparison tries every comparison and interval, on every value and on
// none, for ranges of up to six bits with and without an offset.
func TestEveryComparison(t *testing.T) {
	for _, bounds := range [][2]int{{0, 0}, {5, 5}, {0, 1}, {0, 3}, {1, 6}, {1, 12}, {0, 15}, {-9, 13}, {0, 31}, {100, 140}, {0, 63}} {
		lo, hi := bounds[0], bounds[1]
		t.Run(fmt.Sprint(lo, "..", hi), func(t *testing.T) {
			t.Parallel()
			schema := fmt.Sprintf("attr x: %d..%d\n", lo, hi)
			texts, policies := []string{""}, []string(nil)
			for v := lo; v <= hi; v++ {
				texts = append(texts, fmt.Sprint("x=", v))
				for _, op := range []string{"<", "<=", "==", "!=", ">=", ">"} {
					policies = append(policies, fmt.Sprint("x ", op, " ", v), fmt.Sprint("not (x ", op, " ", v, ")"))
				}
				for w := v; w <= hi; w++ {
					policies = append(policies, fmt.Sprint("x in ", v, "..", w))
				}
			}
			lists := mustLists(t, mustParse(t, schema).Schema, texts...)
			for _, policy := range policies {
				file := mustParse(t, schema+policy)
				for _, encoding := range encodings {
					agree(t, file, compiler.Options{Encoding: encoding, Heuristic: compiler.None}, lists)
					agree(t, file, compiler.Options{Encoding: encoding, Effort: compiler.EffortFast}, lists)
				}
			}
		})
	}
}

func TestRandomPolicies(t *testing.T) {
	heuristics := []compiler.Heuristic{compiler.HC, compiler.IHC, compiler.SA, compiler.ISA, compiler.CH, compiler.ICH}
	for name, generate := range map[string]func(uint64) langtest.Case{"any": langtest.Random, "small": langtest.Small} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(120) {
				c := generate(seed)
				file := mustParse(t, c.Source)
				lists := mustLists(t, file.Schema, c.Lists...)
				for _, encoding := range encodings {
					for _, opts := range []compiler.Options{
						{Heuristic: compiler.None},
						{Effort: compiler.EffortFast, Seed: seed},
						{Effort: compiler.EffortFast, Form: compiler.AndOr},
						{Heuristic: heuristics[seed%6], Tuning: compiler.Tuning{Restarts: 2, Steps: 20, RoundSteps: 2}},
					} {
						opts.Encoding = encoding
						agree(t, file, opts, lists)
					}
				}
			}
		})
	}
}

func TestBoundary(t *testing.T) {
	for seed := range uint64(60) {
		file := mustParse(t, langtest.Random(seed).Source)
		r := agree(t, file, compiler.Options{Heuristic: compiler.None}, nil)
		if r == nil {
			continue
		}
		allowed, denied, err := r.Boundary(t.Context())
		if err != nil || len(allowed) == 0 || len(denied) == 0 {
			t.Fatalf("%s\n%d allowed, %d denied, error %v", file.Text, len(allowed), len(denied), err)
		}
		example, ok, err := r.Example(t.Context())
		if !ok || slices.ContainsFunc(allowed, func(list lang.Attrs) bool { return list.Len() < example.Len() }) {
			t.Fatalf("%s\nthe example %q is missing or not the smallest: %v", file.Text, example, err)
		}
		allowed = append(allowed, example)
		for i, list := range append(allowed, denied...) {
			if err := list.Check(); err != nil || lang.Eval(r.Policy.Expr, list) != (i < len(allowed)) {
				t.Fatalf("%s\n%q is on the wrong side, or invalid: %v", file.Text, list, err)
			}
		}
	}

	r := agree(t, mustParse(t, "Doctor and Year <= 2022"), compiler.Options{}, nil)
	allowed, denied, _ := r.Boundary(t.Context())
	const want = "[Doctor|Year=1 Doctor|Year=1011 Doctor|Year=2022] [Year=1 Doctor Doctor|Year=2023]"
	if got := fmt.Sprint(allowed, denied); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCancelledCompileIsStillProved(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, h := range []compiler.Heuristic{compiler.Auto, compiler.ICH} {
		r, err := compiler.Compile(ctx, lang.Source{Text: runningSchema + runningExample}, compiler.Options{Heuristic: h})
		if err != nil || !r.Proved || len(r.Notes) != 1 {
			t.Fatalf("%s: got %+v, %v", h, r, err)
		}
	}
}

func TestHugeLoweringIsProvedButNotSearched(t *testing.T) {
	var source strings.Builder
	source.WriteString("a")
	for i := range 4500 {
		fmt.Fprintf(&source, " or (t%d and x == %[1]d)", i)
	}
	r := agree(t, mustParse(t, source.String()), compiler.Options{Heuristic: compiler.HC}, mustLists(t, nil, "a", "t7|x=7", "t7|x=8"))
	if len(r.Notes) != 1 || r.LowerBound != 1 {
		t.Errorf("got notes %q and lower bound %d", r.Notes, r.LowerBound)
	}
}

func TestRefusals(t *testing.T) {
	threshold := func(k, n int) string {
		tags := make([]string, n)
		for i := range tags {
			tags[i] = fmt.Sprint("t", i)
		}
		return fmt.Sprintf("%d of (%s)", k, strings.Join(tags, ", "))
	}
	for _, tc := range []struct {
		name, source string
		form         compiler.Form
		code         string
	}{
		{"two values", "x == 1 and x == 2", compiler.Thresholds, "never-satisfiable"},
		{"across branches", "(x < 3 or y < 3) and x > 5 and y > 5", compiler.AndOr, "never-satisfiable"},
		{"only outside the range", "attr x: 1..9\nx > 9", compiler.Comparisons, "never-satisfiable"},
		{"two enum values", "attr d: enum(a, b)\nd == a and d == b", compiler.Comparisons, "never-satisfiable"},
		{"too many bits", strings.NewReplacer(",", " > 1,", ")", " > 1)").Replace(threshold(2, 4097)), compiler.Thresholds, "limit"},
		{"50 of 100", threshold(50, 100), compiler.AndOr, "target-unsupported"},
		{"5000 of 10000", threshold(5000, 10000), compiler.Comparisons, "target-unsupported"},
		{"negative", "attr t: -40..85\nt > 30", compiler.Comparisons, "target-unsupported"},
		{"64 bits", "attr id: uint64\nid == 1", compiler.Comparisons, "target-unsupported"},
		{"before 1970", "Born < 1960-01-01", compiler.Comparisons, "target-unsupported"},
	} {
		_, err := compiler.Compile(t.Context(), lang.Source{Text: tc.source}, compiler.Options{Form: tc.form})
		if codeOf(err) != tc.code {
			t.Errorf("%s: got %v, want %s", tc.name, err, tc.code)
		}
	}

	for _, opts := range []compiler.Options{{Heuristic: "best"}, {Effort: "most"}, {Encoding: "comparisons"}, {Form: 9}, {Policy: "other"}} {
		if _, err := compiler.Compile(t.Context(), lang.Source{Text: "a"}, opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
}

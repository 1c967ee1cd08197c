package backend_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// These tests use lists that only OpenABE takes. Their reference is lang.Eval,
// which its own tests hold to the recorded verdicts.

func parseOpenABE(t *testing.T, policy string) lang.Expr {
	return must(lang.Parse(lang.Source{Text: policy, Dialect: lang.OpenABE}))(t).Policies[0].Expr
}

func openABEList(t *testing.T, text string) lang.Attrs {
	return must(lang.ParseAttrs(lang.Source{Text: text, Dialect: lang.OpenABE}, nil))(t)
}

func TestRecordedVerdictsOnSeveralValues(t *testing.T) {
	for _, rec := range readRecorded(t, "two-values.jsonl") {
		for _, src := range []lang.Source{{Text: rec.Policy, Dialect: lang.OpenABE}, {Text: rec.Policy}} {
			for _, h := range []compiler.Heuristic{compiler.Auto, compiler.None, compiler.HC} {
				out, err := backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{Heuristic: h, Effort: compiler.EffortFast})
				if codeOf(err) == "never-satisfiable" && src.Dialect != lang.OpenABE {
					continue // in abec's language a number has one value
				}
				emitted := parseOpenABE(t, must(out, err)(t).Text)
				for i, text := range slices.Concat(rec.Allow, rec.Deny) {
					list, want := openABEList(t, text), i < len(rec.Allow)
					if lang.Eval(emitted, list) != want || must(out.Result.Allows(list))(t) != want {
						t.Errorf("%s became %s, which is wrong on %s", rec.Policy, out.Text, text)
					}
				}
			}
		}
	}
}

func TestSavingsOnSeveralValues(t *testing.T) {
	for _, tc := range []struct{ source, exact, assumingOneValue string }{
		{"Ward == 4 or Ward == 5", "Ward == 4 or Ward == 5", "Ward >= 4 and Ward <= 5"},
		{"(Ward == 5 and Ward == 7) or Admin", "(Ward == 5 and Ward == 7) or Admin", "Admin"},
		{"D > Aug 25, 2018", "D > Aug 25, 2018", ""},
		{"D > Aug 25, 2018 or D >= Aug 26, 2018", "D > Aug 25, 2018 or D >= Aug 26, 2018", "D > Aug 25, 2018"},
		{"D > Aug 25, 2018 or D >= Aug 27, 2018", "D > Aug 25, 2018", ""},
		{"x in (2-4)", "x > 2 and x < 4", "x == 3"},
		{"x in {3-3}", "x >= 3 and x <= 3", "x == 3"},
		{"x > 5 and x > 7", "x > 7", ""},
		{"x == 5 and x > 3 and x < 9", "x == 5", ""},
		{"(x == 5 and A) or x >= 3", "x >= 3", ""},
		{"x == 5 or x == 6 or x > 6", "x >= 5", ""},
		{"x == 1 or x == 20 or x == 21 or x == 31 or x > 31", "x >= 31 or x == 1 or x == 20 or x == 21", "x == 1 or (x >= 20 and x <= 21) or x >= 31"},
		{"x <= 5 or x >= 3", "x <= 2147483647 or x >= 2147483648", ""},
		{"x in (4#4-7#4) or (A and x >= 7#4)", "x > 4#4 and (x < 7#4 or A)", ""},
		{"(x >= 3 and x <= 7) or x >= 8", "x >= 3", ""},
	} {
		for assume, want := range map[bool]string{false: tc.exact, true: tc.assumingOneValue} {
			src := lang.Source{Text: tc.source, Dialect: lang.OpenABE}
			out := must(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{AssumeOneValue: assume}))(t)
			if want == "" {
				want = tc.exact
			}
			if out.Text != want || !out.Result.Proved || (len(out.Result.Notes) > 0) != assume {
				t.Errorf("%s, assuming one value (%v): got %s with notes %q, want %s", tc.source, assume, out.Text, out.Result.Notes, want)
			}
		}
	}
}

func TestPolicyThatNeedsTwoValues(t *testing.T) {
	src := lang.Source{Text: "Ward == 5 and Ward == 7", Dialect: lang.OpenABE}
	out := must(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{}))(t)
	if w := out.Result.Warnings; out.Text != src.Text || len(w) != 1 || w[0].Code != "openabe-two-values" {
		t.Errorf("got %s with the warnings %v", out.Text, w)
	}
	if _, err := backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{AssumeOneValue: true}); codeOf(err) != "never-satisfiable" {
		t.Errorf("assuming one value: got %v", err)
	}
	for _, target := range []backend.Target{backend.Text, backend.OpenABEBits, backend.TKN20} {
		if _, err := backend.Attrs(openABEList(t, "Ward=5|Ward=7"), nil, target, ""); codeOf(err) != "openabe-two-values" {
			t.Errorf("%s assumes one value, but its list gave %v", target, err)
		}
	}
}

// randomPolicy nests conditions in every kind of gate.
func randomPolicy(random *rand.Rand, depth int, condition func() string) string {
	if depth == 0 || random.IntN(5) == 0 {
		return condition()
	}
	a, b, c := randomPolicy(random, depth-1, condition), randomPolicy(random, depth-1, condition), condition()
	return fmt.Sprintf([]string{"(%s and %s) or %s", "(%s or %s) and %s", "(%s or %s or %s)", "(%s and %s and %s)", "2 of (%s, %s, %s)"}[random.IntN(5)], a, b, c)
}

// compileBothWays returns a policy as written and optimised, or false if nothing satisfies it.
func compileBothWays(t *testing.T, source string) (written, optimised *backend.Output, ok bool) {
	written, err := backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABE, compiler.Options{Heuristic: compiler.None})
	if codeOf(err) == "never-satisfiable" {
		return nil, nil, false
	}
	optimised = must(backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABE, compiler.Options{Effort: compiler.EffortFast}))(t)
	if r := optimised.Result; !r.Proved || r.After > written.Result.After || r.After == written.Result.After && optimised.Text != written.Text {
		t.Errorf("%s became %s: %d shares from %d, proved %v", written.Text, optimised.Text, r.After, written.Result.After, r.Proved)
	}
	return written, optimised, true
}

func TestEmittedPoliciesAgreeOnSeveralValues(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(10, 1))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	// Two values reach every state that more can.
	var lists []lang.Attrs
	for _, rest := range []string{"Z", "A", "d:a|d:b", "A|d:b|d:c", "A|d:a"} {
		lists = append(lists, openABEList(t, rest))
		for a := 1; a < 16; a++ {
			for b := a; b < 16; b++ {
				lists = append(lists, openABEList(t, fmt.Sprintf("%s|x=%d#4|x=%d#4", rest, a, b)))
			}
		}
	}
	saved := 0
	for range 150 {
		schema, conditions := "attr x: uint4\n", []string{"A"}
		if random.IntN(3) == 0 {
			schema, conditions = schema+"attr d: enum(a, b, c)\n", append(conditions, "d == a", "d != b")
		}
		source := schema + randomPolicy(random, 2, func() string {
			v := random.IntN(16)
			return pick(pick(conditions...), fmt.Sprint("x == ", v), fmt.Sprint(pick("", "", "not "), "x ", pick("<", "<=", ">", ">=", "!="), " ", v),
				fmt.Sprint("x ", pick("in ", "in ", "not in "), v, "..", v+random.IntN(16-v)))
		})
		written, optimised, ok := compileBothWays(t, source)
		if !ok {
			continue
		}
		saved += min(1, written.Result.After-optimised.Result.After)
		before, after := parseOpenABE(t, written.Text), parseOpenABE(t, optimised.Text)
		for _, list := range lists {
			want := lang.Eval(before, list)
			if lang.Eval(after, list) != want || len(conditions) == 1 && lang.Eval(written.Result.Policy.Expr, list) != want {
				t.Fatalf("%s\nis written %s\nand optimised to %s\nwhich differ on %s", source, written.Text, optimised.Text, list)
			}
		}
	}
	if saved < 75 {
		t.Errorf("only %d policies were rewritten", saved)
	}
}

// A zone east of UTC counts a day one lower, and a zone can change sides overnight.
func TestEmittedDatesAgreeInEveryZone(t *testing.T) {
	t.Parallel()
	const firstDay, days = 17767, 4 // from 2018-08-24
	random := rand.New(rand.NewPCG(10, 2))
	inZone := func(policy string, east int) lang.Expr {
		e := parseOpenABE(t, policy)
		lang.Walk(e, func(e lang.Expr) bool {
			if c, ok := e.(*lang.Compare); ok {
				if day := c.Value.Value.Int64() - firstDay; 0 <= day && day < days {
					c.Value.Value = big.NewInt(firstDay + day - int64(east>>day&1))
				}
			}
			return true
		})
		return e
	}
	for range 60 {
		source := randomPolicy(random, 1+random.IntN(2), func() string {
			op := []string{"<", "<=", ">", ">=", "==", "!=", ""}[random.IntN(7)]
			if op == "" {
				return "A"
			}
			return fmt.Sprintf("D %s 2018-08-%d", op, 24+random.IntN(days))
		})
		written, optimised, ok := compileBothWays(t, source)
		for east := 0; ok && east < 1<<days; east++ {
			before, after := inZone(written.Text, east), inZone(optimised.Text, east)
			for day := firstDay - 2; day <= firstDay+days; day++ {
				for _, tag := range []string{"A", "Z"} {
					if list := openABEList(t, fmt.Sprint(tag, "|D:time=", day)); lang.Eval(before, list) != lang.Eval(after, list) {
						t.Fatalf("%s\nbecame %s\nwhich differs on %s with the days %04b counted lower", written.Text, optimised.Text, list, east)
					}
				}
			}
		}
	}
}

func TestBoundaryHasListsWithSeveralValues(t *testing.T) {
	for _, source := range []string{"Ward == 4 or Ward == 5", "(Ward == 5 and Ward == 7) or Admin", "A and x > 9#4 and y < 4294967294"} {
		r := must(backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABE, compiler.Options{}))(t).Result
		allowed, denied, err := r.Boundary(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for want, lists := range map[bool][]lang.Attrs{true: allowed, false: denied} {
			lists = slices.DeleteFunc(lists, func(list lang.Attrs) bool { return list.Check() == nil })
			if len(lists) == 0 {
				t.Errorf("%s: no list with several values has the verdict %v", source, want)
			}
			for _, list := range lists {
				text := must(backend.Attrs(list, nil, backend.OpenABE, ""))(t)
				if lang.Eval(parseOpenABE(t, source), openABEList(t, text)) != want {
					t.Errorf("%s on %s is not %v", source, text, want)
				}
			}
		}
	}
}

func TestBoundaryExposesRewritesThatAssumeOneValue(t *testing.T) {
	for _, source := range []string{"Ward == 4 or Ward == 5", "(Ward == 5 and Ward == 7) or Admin", "x in 3..3", "2 < x < 4 and A"} {
		src := lang.Source{Text: source}
		exact := must(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{}))(t)
		assuming := parseOpenABE(t, must(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{AssumeOneValue: true}))(t).Text)
		allowed, denied, err := exact.Result.Boundary(t.Context())
		allows := func(list lang.Attrs) bool { return lang.Eval(assuming, list) }
		if err != nil || !slices.ContainsFunc(denied, allows) && len(slices.DeleteFunc(allowed, allows)) == 0 {
			t.Errorf("%s: no boundary list tells it from its rewrite (%v)", source, err)
		}
	}
}

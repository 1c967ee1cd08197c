package lint_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

func run(t *testing.T, src lang.Source, opts lint.Options) lint.Findings {
	t.Helper()
	findings, err := lint.Run(t.Context(), src, opts)
	if err != nil {
		t.Fatal(err)
	}
	return findings
}

// places returns "rule: text" for each finding.
func places(text string, findings lint.Findings) (out []string) {
	for _, f := range findings {
		out = append(out, f.Code+": "+text[f.Span.Start.Offset:f.Span.End.Offset])
	}
	return out
}

const year = "attr Y: 1900..2155\n"

func TestPlaces(t *testing.T) {
	for source, want := range map[string][]string{
		"a or b or a":                                {"redundant: a"},
		"a or (a and (b or b))":                      {"redundant: (a and (b or b))"},
		"a and 2 of (a, b, c)":                       {"redundant: a"},
		"2 of (a, a, b)":                             {"counted-twice: a", "redundant: b"},
		year + "Y in {1950, 1940..1960, 1955..1970}": {"redundant: 1950"},

		// A let's operand must be needless in every use.
		"let l = a or b\npolicy p = l and a":                             {"redundant: l"},
		"let l = a and b\npolicy p = a and l":                            {"redundant: a"},
		"let l = a and b\npolicy p = a and (l or c)":                     {"redundant: a"},
		"let l = a and b\npolicy p = a and (l or c)\npolicy q = l":       nil,
		"let l = a and b\npolicy p = a and (l or c)\npolicy q = l and (": {"syntax: "},

		year + "Y < 1900":                         {"never-satisfiable: Y < 1900"},
		year + "a or Y in (2000-2001)":            {"empty-range: Y in (2000-2001)"},
		year + "Y <= 2000 or Y > 2000":            {"any-value: Y <= 2000 or Y > 2000"},
		year + "a or Y <= 2000 or b or Y > 2000":  {"any-value: Y <= 2000 or b or Y > 2000"},
		year + "Y != 2000 and 1950 < Y < 2100":    nil,
		year + "Y not in (2000-2005)":             {"exclusive-range: Y not in (2000-2005)"},
		year + "Y > 2000\ntest denies \"Y:2001\"": {`tag-and-number: test denies "Y:2001"`},
		year + "tag a, b":                         nil,
		"x > 5#8":                                 nil,

		"Doctor or (Docter and a) or (Docter and b)":          {"near-miss: Doctor"},
		"tag Doctor, Docter\nDoctor or Docter":                nil,
		"let doctor = Doctor and a\ndoctor or (Doctor and b)": nil,
		"attr Ward: uint8\nWard > 5 or Wadr > 5#8":            {"near-miss: Wadr"},
		"Doctor\ntest denies \"Docter\"":                      {`near-miss: test denies "Docter"`},
		"Ward_10 or Ward_1O":                                  {"confusable: Ward_1O"},
		"a // \u202e b\u200b":                                 {"invisible-character: \u202e"},
		"\"می\u200cخواهم\" or \"❤\ufe0f\"":                    nil,

		"a or a // abec:ignore redundant":                                nil,
		"// abec:ignore unused, redundant -- why\n\n// and\na or\n  a":   nil,
		"policy p = a or a // abec:ignore redundant\npolicy q = b or b":  {"redundant: b"},
		"// abec:ignore redundant\rpolicy p = a or a\rpolicy q = b or b": {"redundant: b"},
		"a or a // abec:ignore":                                          {"redundant: a", "bad-ignore: // abec:ignore"},
		year + "Y > 3000 // abec:ignore out-of-range":                    {"out-of-range: 3000", "bad-ignore: // abec:ignore out-of-range"},
		"policy p = 3 of (a, b)\npolicy q = a or a":                      {"impossible-threshold: 3 of (a, b)", "redundant: a"},
	} {
		if diff := cmp.Diff(want, places(source, run(t, lang.Source{Text: source}, lint.Options{}))); diff != "" {
			t.Errorf("%s\n%s", source, diff)
		}
	}
}

func TestMessages(t *testing.T) {
	for source, want := range map[string]string{
		"(a and b) or (a and c) or (a and (b or // why\n  c))": "'a and (b or c)' changes nothing: it is covered by 'a and b' and 'a and c'",
		"z and 2 of (a, b, z)":                                 "'z' changes nothing: it is covered by the other 'z'",
		"2 of (a, a, b)":                                       "'b' changes nothing: it is covered by the rest of '2 of (a, a, b)'",
		"let l = a and b\npolicy p = a and (l or c)\npolicy q = (a and d) and (l or e)": "'a' changes nothing: it is covered by the other 'a' and 'a and d'",
		year + "policy p = a and (Y < 2000 and b) and Y > 1950 and Y > 2010":            "policy 'p' can never be satisfied: 'Y < 2000' and 'Y > 2010' cannot hold together",
		// One share for each bit: 32 now, and 4 once declared.
		"Month == 5": "'Month' is an undeclared number, so it is 32 bits wide; 'attr Month: uint4' would save about 28 of the 32 shares of the policy",
	} {
		findings := run(t, lang.Source{Text: source}, lint.Options{Disable: []string{"counted-twice"}})
		if len(findings) != 1 || findings[0].Message != want {
			t.Errorf("%s\n got %v\nwant %s", source, findings, want)
		}
	}
}

func TestPolicyStrings(t *testing.T) {
	const text = "Doctor or a::b\r\n\r\n(oops\r\ndoctor and D > Jan 1, 1970\r\n"
	findings := run(t, lang.Source{Text: "\uFEFF" + text, Dialect: lang.OpenABE}, lint.Options{})
	var got []string
	for i, place := range places(text, findings) {
		got = append(got, fmt.Sprint(findings[i].Span.Start.Line, " ", findings[i].Severity, " ", place))
	}
	want := []string{
		"1 error openabe-double-colon: a::b",
		"3 error syntax: (",
		"4 error near-miss: doctor",
		"4 warning openabe-time-zone: D > Jan 1, 1970",
		"4 error openabe-time-zone: D > Jan 1, 1970",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestInputsAreClean(t *testing.T) {
	paths, err := filepath.Glob("../../inputs/*.abe")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range run(t, lang.Source{Name: filepath.Base(path), Text: string(text), FS: os.DirFS("../../inputs")}, lint.Options{}) {
			t.Error(f)
		}
	}
}

func repeat(n int, separator string, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

// doublingLets returns n lets that each use the one before twice.
func doublingLets(n int) string {
	return "let l0 = a or b\n" + repeat(n, "\n", func(i int) string {
		return fmt.Sprintf("let l%d = (l%d and x%d) or (l%d and y%d)", i+1, i, i, i, i)
	}) + fmt.Sprintf("\npolicy p = l%d\n", n)
}

func TestHugeInputs(t *testing.T) {
	findings := run(t, lang.Source{Text: doublingLets(60)}, lint.Options{MaxShares: 10})
	if len(findings) != 1 || findings[0].Code != "max-shares" {
		t.Errorf("60 lets: %v", findings)
	}
	asWritten := lint.Options{MaxShares: 10, Compile: compiler.Options{Heuristic: compiler.None}}
	if findings = run(t, lang.Source{Text: doublingLets(60)}, asWritten); len(findings) != 1 || findings[0].Code != "limit" {
		t.Errorf("60 lets, not optimised: %v", findings)
	}
	wide := repeat(10_000, " or ", func(i int) string { return fmt.Sprintf("(Doctor and t%d)", i%9_999) })
	if diff := cmp.Diff([]string{"redundant: (Doctor and t0)"}, places(wide, run(t, lang.Source{Text: wide}, lint.Options{}))); diff != "" {
		t.Errorf("20,000 literals: %s", diff)
	}
}

type brokenTarget struct{ err error }

func (brokenTarget) String() string { return "broken" }

func (b brokenTarget) Shares(context.Context, *lang.File, compiler.Options) (int, error) {
	return 0, b.err
}

func TestErrors(t *testing.T) {
	src := lang.Source{Text: "a or b"}
	for want, opts := range map[string]lint.Options{
		"did you mean redundant?": {Disable: []string{"redunant"}},
		"no such rule":            {Disable: []string{"x"}},
		"stops the policy":        {Disable: []string{"out-of-range"}},
		"negative":                {MaxShares: -1},
		"out of order":            {Target: brokenTarget{errors.New("out of order")}},
	} {
		if _, err := lint.Run(t.Context(), src, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lint.Run(ctx, src, lint.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func ExampleRun() {
	src := lang.Source{Name: "ward.abe", Text: "Doctor or (Doctor and Nurse)"}
	findings, err := lint.Run(context.Background(), src, lint.Options{})
	if err != nil {
		panic(err)
	}
	for _, f := range findings {
		fmt.Printf("%s: %s\n", f.Code, f.Message)
	}
	// Output: redundant: 'Doctor and Nurse' changes nothing: it is covered by 'Doctor'
}

package lang_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func TestExplain(t *testing.T) {
	const archive = "let recent = Year <= 2022 and Year >= 2020\n(recent or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
	for _, tt := range []struct {
		dialect            lang.Dialect
		source, list, want string
	}{
		{lang.Abec, archive, "Year=2021|Month=7", "needs Month in 2..5; the list has Month=7"},
		{lang.Abec, archive, "Year=2019", "needs Year in 2020..2022 or Year <= 1990; the list has Year=2019\nneeds Month in 2..5; the list has no Month"},
		{lang.Abec, archive, "Year=1980|Month=3", "meets Year <= 1990; the list has Year=1980\nmeets Month in 2..5; the list has Month=3"},
		{lang.Abec, "x < 5 and a and x > 1", "a|x=5", "needs 1 < x < 5; the list has x=5"},
		{lang.Abec, "x > 5 and x < 1", "x=6", "needs x < 1; the list has x=6"},
		{lang.Abec, "2 of (a, b, not x > 1)", "b|x=2", "needs 2 of (a, b, not x > 1); the list has b, x=2, no a"},
		{lang.Abec, "Doctor and Year > 1", "doctor|Year=2", "needs Doctor; the list has no Doctor (only the tag doctor)"},
		{lang.Abec, "Year > 1", "year=2", "needs Year > 1; the list has no Year (only year=2)"},
		{
			lang.Abec, repeat(9, "kind == %[1]d and tag%[2]d", " or "), "kind=4",
			"needs one of 9 alternatives; the closest:\n  needs tag3; the list has no tag3",
		},
		{
			lang.Abec, "3 of (" + repeat(30, "t%[1]d_%[2]d", ", ") + ")", "t1_0|t9_8",
			"needs 3 of 30 conditions; the closest that fail:\n  needs t2_1; the list has no t2_1",
		},
		{lang.OpenABE, "a::b", "a::b", `needs a:b; the list has no a:b (only the tag "a::b")`},
		{lang.OpenABE, "x > 1#4", "x=5", "needs x > 1#4; the list has x=5 of type uint32, which does not match the policy's uint4"},
	} {
		f := parse(t, tt.dialect, tt.source)
		got := strings.Join(lang.Explain(f.Policies[0].Expr, parseList(t, f, tt.list)), "\n")
		if diff := cmp.Diff(tt.want, got); diff != "" {
			t.Errorf("%s with %s:\n%s", tt.source, tt.list, diff)
		}
	}
}

func checkExplanation(t *testing.T, source, list string, allows bool) {
	t.Helper()
	f := parse(t, lang.Abec, source)
	e, attrs := f.Policies[0].Expr, parseList(t, f, list)
	lines := lang.Explain(e, attrs)
	if lang.Eval(e, attrs) != allows || len(lines) == 0 || len(lines) > 11 || strings.HasPrefix(lines[0], "meets") != allows ||
		len(strings.Join(lines, "")) > 2000 {
		t.Fatalf("%.500s\nwith %s: want %v, got %q", source, list, allows, lines)
	}
}

func TestExplainAgreesWithVerdict(t *testing.T) {
	for seed := range uint64(150) {
		c := langtest.Random(seed)
		for i, list := range c.Lists {
			checkExplanation(t, c.Source, list, c.Allows[i])
		}
	}
}

// Following every use of these lets would take 2^200 steps.
func TestSharedLetsAndLargePolicies(t *testing.T) {
	for _, connective := range []string{"and", "or"} {
		source := doublingLets(200, connective)
		checkExplanation(t, source, "x=6", true)
		checkExplanation(t, source, "x=5", false)
		checkExplanation(t, strings.Replace(source, "policy p = ", "not ", 1), "x=5", true)
		checkExplanation(t, repeat(2000, "a%[1]d_%[2]d", " "+connective+" "), "", false)
	}
}

func TestEvalAcrossSchemas(t *testing.T) {
	for _, tt := range []struct {
		policy, schema, list string
		want                 bool
	}{
		{"attr x: 1..9; x > 1", "attr x: 1..9", "x=5", true},
		{"attr x: 1..9; x > 1", "attr x: 1..10", "x=5", false},
		{"attr x: 1..9; not x > 7", "attr x: 1..10", "x=5", false},
		{"attr e: enum(a, b); e == b", "attr e: enum(c, b, a)", "e=b", true},
		{"attr e: enum(a, b); e == a", "attr e: enum(c, b, a)", "e=c", false},
		{"attr e: enum(a, b); e != b", "attr e: enum(c, b, a)", "e=c", false},
		{"attr e: ordered(a, b); e == b", "attr e: ordered(a, b, c)", "e=b", false},
	} {
		attrs := parseList(t, parse(t, lang.Abec, tt.schema), tt.list)
		if got := lang.Eval(parse(t, lang.Abec, tt.policy).Policies[0].Expr, attrs); got != tt.want {
			t.Errorf("%s with %s under %s: got %v", tt.policy, tt.list, tt.schema, got)
		}
	}
}

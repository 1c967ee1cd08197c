package compiler_test

import (
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// diffChecked returns the verdict on two versions of one policy, once the
// reference evaluator has confirmed its witnesses.
func diffChecked(t *testing.T, before, after *lang.File) compiler.PolicyDiff {
	t.Helper()
	report, err := compiler.Diff(t.Context(), before, after, compiler.DiffOptions{})
	if err != nil {
		t.Fatalf("%s\n%s\n%v", before.Text, after.Text, err)
	}
	d := report.Policies[0]
	for i, w := range []*compiler.Witness{d.Lost, d.Gained} {
		if w == nil {
			continue
		}
		sides := []*lang.File{before, after}
		list := mustLists(t, sides[i].Schema, w.Attrs.String())[0]
		if !lang.Eval(sides[i].Policies[0].Expr, list) || lang.Eval(sides[1-i].Policies[0].Expr, list) {
			t.Fatalf("%s\n%s\n%s is no witness", before.Text, after.Text, list)
		}
	}
	return d
}

func TestDiffKnowsWhatRelationsMean(t *testing.T) {
	const schema = `attr a: string; attr b: string; attr c: string; attr S: set of string; attr T: set of string; attr U: set of string
attr x: time; attr y: time; attr z: time; attr m: 0..2; attr n: 0..2; attr k: 0..2; attr e: enum(p, q); attr f: enum(q, p); attr E: set of enum(p, q)
`
	for _, tc := range []struct {
		before, after string
		want          compiler.Verdict
	}{
		{`a == b`, `b == a or a in S`, compiler.Wider},
		{`a == b and b == c`, `a == c and c == b`, compiler.Equivalent},
		{`a == b and a == "k"`, `b == "k" and a == "k"`, compiler.Equivalent},
		{`a == b`, `a == b and a in {"x", "x2"}`, compiler.Narrower},
		{`a in {"x", "y"}`, `a == "y" or a == "x"`, compiler.Equivalent},
		{`S has all {}`, `S has all {} or "k" in S`, compiler.Equivalent},
		{`a in S and a in T`, `S has any T`, compiler.Wider},
		{`S has all T`, `S has any T`, compiler.Incomparable},
		{`S has all T and a in T`, `S has all T and a in T and a in S`, compiler.Equivalent},
		{`S has all T and T has all U`, `S has all U`, compiler.Wider},
		{`S has all T and "k" in T`, `"k" in S`, compiler.Wider},
		{`S has any T and T has any U and S has any U`, `a in S and a in T and a in U`, compiler.Narrower},
		{`x < y and y < z`, `x < z`, compiler.Wider},
		{`x <= y`, `x < y or x == y`, compiler.Equivalent},
		{`x < y and y <= 2026-01-01T00:00:00Z`, `x < 2026-01-01T00:00:00Z`, compiler.Wider},
		{`m < n and n < k`, `m == 0 and n == 1 and k == 2`, compiler.Equivalent},
		{`e != f`, `(e == p and f == q) or (e == q and f == p)`, compiler.Equivalent},
		{`e != f and e in E and f in E`, `e != f and E has all {p, q}`, compiler.Equivalent},
	} {
		if d := diffChecked(t, mustParse(t, schema+tc.before), mustParse(t, schema+tc.after)); d.Verdict != tc.want {
			t.Errorf("%s -> %s: got %s, want %s", tc.before, tc.after, d.Verdict, tc.want)
		}
	}
	for _, tc := range []struct {
		before, after string
		want          compiler.Verdict
	}{
		{`attr e: enum(p); attr f: enum(p); e == f`, `attr e: enum(q, p); attr f: enum(p, q); e == f`, compiler.Wider},
		{`attr m: 0..5; attr n: 0..5; m < n`, `attr m: 0..5; attr n: 0..6; m < n`, compiler.Wider},
		{`attr s: string; s == "a"`, `attr s: set of string; "a" in s`, compiler.Incomparable},
		{`attr S: set of enum(p); S has all {}`, `attr S: set of enum(p, q); q in S`, compiler.Narrower},
	} {
		if d := diffChecked(t, mustParse(t, tc.before), mustParse(t, tc.after)); d.Verdict != tc.want {
			t.Errorf("%s -> %s: got %s, want %s", tc.before, tc.after, d.Verdict, tc.want)
		}
	}
}

func TestDiffOfRandomRules(t *testing.T) {
	implied := 0
	for seed := uint64(0); seed < 300; seed += 2 {
		old, now := langtest.RandomRules(seed), langtest.RandomRules(seed+1)
		before, after := mustParse(t, old.Source), mustParse(t, now.Source)
		if diffChecked(t, before, after).Lost != nil {
			continue
		}
		implied++
		for u, user := range old.Users {
			for r, record := range old.Records {
				if old.Allows[u][r] && !lang.Eval(after.Policies[0].Expr, mustLists(t, after.Schema, user+"|"+record)[0]) {
					t.Fatalf("%s\n%s\nno loss was found, but %s|%s is one", old.Source, now.Source, user, record)
				}
			}
		}
	}
	if implied < 10 {
		t.Errorf("only %d versions lost nothing", implied)
	}
}

package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func diffOpenABE(t *testing.T, before, after string) (d compiler.PolicyDiff, old, now lang.Expr) {
	t.Helper()
	var files [2]*lang.File
	for i, text := range []string{before, after} {
		var err error
		if files[i], err = lang.Parse(lang.Source{Text: text, Dialect: lang.OpenABE}); err != nil {
			t.Fatal(err)
		}
	}
	report, err := compiler.Diff(t.Context(), files[0], files[1], compiler.DiffOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return report.Policies[0], files[0].Policies[0].Expr, files[1].Policies[0].Expr
}

func TestDiffOnOpenABEsLists(t *testing.T) {
	for _, tc := range []struct {
		before, after string
		verdict       compiler.Verdict
		gained        string
		caveat        bool
	}{
		{"Ward == 4 or Ward == 5", "Ward >= 4 and Ward <= 5", compiler.Wider, "Ward=2|Ward=6", false},
		{"Admin", "(Ward == 5 and Ward == 7) or Admin", compiler.Wider, "Ward=1|Ward=6", false},
		{"D > Aug 25, 2018", "D >= Aug 26, 2018", compiler.Wider, "D=2018-08-25", true},
		{"D > Aug 25, 2018 and D > Aug 1, 2018", "D > Aug 25, 2018", compiler.Equivalent, "", false},
		{"time > May 2, 2016", "time > May 1, 2016", compiler.Wider, "time=16923", false},
		{"x == 5 or x >= 6", "x > 4", compiler.Equivalent, "", false},
		{"x in {1-4}", "x < 5", compiler.Wider, "x=0", true},
	} {
		d, _, _ := diffOpenABE(t, tc.before, tc.after)
		if d.Verdict != tc.verdict || d.Gained != nil && (d.Gained.Attrs.String() != tc.gained || (d.Gained.Caveat != "") != tc.caveat) {
			t.Errorf("%s to %s: got %s, %+v", tc.before, tc.after, d.Verdict, d.Gained)
		}
	}
}

func TestDiffAgainstEveryOpenABEList(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	policy := func() string {
		compare := func() string { return fmt.Sprint("x ", pick("<=", ">=", "==", "=="), " ", 3+random.IntN(4), "#4") }
		return compare() + pick(" and ", " or ") + compare() + pick("", " or "+compare())
	}
	var lists []lang.Attrs
	for i := range 15 * 15 {
		list, err := lang.ParseAttrs(lang.Source{Text: fmt.Sprintf("x=%d#4|x=%d#4", 1+i/15, 1+i%15), Dialect: lang.OpenABE}, nil)
		if err != nil {
			t.Fatal(err)
		}
		lists = append(lists, list)
	}
	needTwo := 0
	for range 300 {
		before, after := policy(), policy()
		d, old, now := diffOpenABE(t, before, after)
		gains := func(list lang.Attrs) bool { return lang.Eval(now, list) && !lang.Eval(old, list) }
		want := false
		for _, list := range lists {
			want = want || gains(list)
		}
		if got := d.Gained != nil && d.Gained.Caveat == ""; got != want || got && !gains(d.Gained.Attrs) {
			t.Fatalf("%s to %s: got %+v, but a list that gains access exists: %v", before, after, d.Gained, want)
		}
		if want && len(d.Gained.Attrs.Values) > 1 {
			needTwo++
		}
	}
	if needTwo < 10 {
		t.Errorf("only %d differences took two values", needTwo)
	}
}

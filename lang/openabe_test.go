package lang_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

// A record is what a real OpenABE answered: see testdata/openabe/README.md.
type record struct {
	Policy, Tree string
	Accepted     bool
	Allow, Deny  []string
}

func records(t testing.TB, name string) []record {
	t.Helper()
	data, err := os.ReadFile("testdata/openabe/" + name)
	if err != nil {
		t.Fatal(err)
	}
	var all []record
	for line := range strings.Lines(string(data)) {
		var r record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		all = append(all, r)
	}
	if len(all) == 0 {
		t.Fatalf("%s is empty", name)
	}
	return all
}

// openABETree prints tags and gates as OpenABE prints its tree.
func openABETree(e lang.Expr) string {
	switch e := e.(type) {
	case *lang.Tag:
		return e.Name
	case *lang.Paren:
		return openABETree(e.X)
	case *lang.Gate:
		connective := map[lang.GateKind]string{lang.And: " and ", lang.Or: " or "}[e.Kind]
		tree := openABETree(e.Args[0])
		for _, arg := range e.Args[1:] {
			tree = "(" + tree + connective + openABETree(arg) + ")"
		}
		return tree
	case *lang.Compare, *lang.In, *lang.Not, *lang.Ref, *lang.Match, *lang.Relation:
	}
	return "a comparison"
}

func TestOpenABESyntax(t *testing.T) {
	for _, r := range records(t, "syntax.jsonl") {
		f, err := lang.Parse(lang.Source{Text: r.Policy, Dialect: lang.OpenABE})
		if (err == nil) != r.Accepted {
			t.Errorf("%s: OpenABE accepts it: %v; error: %v", r.Policy, r.Accepted, err)
			continue
		}
		if r.Tree != "" && !strings.Contains(r.Tree, "expint") {
			if got := openABETree(f.Policies[0].Expr); got != r.Tree {
				t.Errorf("%s: tree %s, want %s", r.Policy, got, r.Tree)
			}
		}
	}
}

// The recorded verdicts hold for the policy as written, and once converted.
func TestOpenABEVerdicts(t *testing.T) {
	for _, r := range records(t, "verdicts.jsonl") {
		original := lang.Source{Text: r.Policy, Dialect: lang.OpenABE}
		converted, err := lang.Format(original)
		if err != nil {
			t.Fatal(err)
		}
		for _, src := range []lang.Source{original, {Text: converted}, {Text: r.Policy}} {
			f, err := lang.Parse(src)
			if err != nil {
				t.Fatal(err)
			}
			for i, list := range slices.Concat(r.Allow, r.Deny) {
				attrs, err := lang.ParseAttrs(lang.Source{Text: list, Dialect: src.Dialect}, f.Schema)
				if err != nil {
					t.Fatalf("%s: %v", src.Text, err)
				}
				if got, want := lang.Eval(f.Policies[0].Expr, attrs), i < len(r.Allow); got != want {
					t.Errorf("%s with %s: got %v, OpenABE says %v", src.Text, list, got, want)
				}
			}
		}
	}
}

// The converted policy must keep these verdicts too, since it can be compiled
// back for OpenABE.
func TestOpenABEVerdictsOnSeveralValues(t *testing.T) {
	verdicts := 0
	for _, r := range records(t, "two-values.jsonl") {
		converted, err := lang.Format(lang.Source{Text: r.Policy, Dialect: lang.OpenABE})
		if err != nil {
			t.Fatal(err)
		}
		original := parse(t, lang.OpenABE, r.Policy)
		for i, list := range slices.Concat(r.Allow, r.Deny) {
			for _, f := range []*lang.File{original, parse(t, lang.Abec, converted)} {
				if got, want := lang.Eval(f.Policies[0].Expr, parseList(t, original, list)), i < len(r.Allow); got != want {
					t.Errorf("%s with %s: got %v, OpenABE says %v", f.Text, list, got, want)
				}
			}
			verdicts++
		}
	}
	if verdicts != 720 {
		t.Errorf("%d verdicts, want 720", verdicts)
	}
}

func TestOpenABEsOwnLists(t *testing.T) {
	for _, tc := range []struct {
		policy, list string
		allow, warns bool
		reason       string
	}{
		{"x == 15#4", "x=5#4|x=10#4", true, true, "whose bits OpenABE mixes"},
		{"x == 15#4", "x=5#4|x=10", false, true, "x=5#4"},
		{"x == 3", "x=1|x=4", false, true, ""},
		{"x in (2-4)", "x=1|x=4", true, true, ""},
		{"x in {3-3}", "x=1|x=4", true, true, ""},
		{"D = May 1-1, 2016", "D:time=16921|D:time=16925", true, true, ""},
		{"x == 3", "x=3|x=3", true, false, ""},
		{"D > May 1, 2016", "D=May 1, 2015|D=May 1, 2017", false, true, "D=2015-05-01"},
		{"D > May 1, 2016", "D=May 1, 2017|D=May 1, 2015", true, true, ""},
		{"D > May 1, 2016", "D:time=20000", true, false, ""},
		{"D:time > 5", "D=May 1, 2016", true, false, ""},
		{"time > May 1, 2016", "time=May 1, 2017", false, false, "under another name"},
		{"time > May 1, 2016", "time=20000", true, false, ""},
		{"D: > May 1, 2016", "D:=May 1, 2017", false, false, "under another name"},
		{"D: > May 1, 2016", "D=May 1, 2017", true, false, ""},
		{"a::b > 5", "a::b=6", false, false, ""},
	} {
		f := parse(t, lang.OpenABE, tc.policy)
		list := parseList(t, f, tc.list)
		if got := lang.Eval(f.Policies[0].Expr, list); got != tc.allow {
			t.Errorf("%s with %s: got %v", tc.policy, tc.list, got)
		}
		if reasons := strings.Join(lang.Explain(f.Policies[0].Expr, list), "\n"); !strings.Contains(reasons, tc.reason) || strings.HasPrefix(reasons, "meets") != tc.allow {
			t.Errorf("%s with %s: explained as %s", tc.policy, tc.list, reasons)
		}
		// Every other target assumes one value, so such a list must not be lowered.
		if warns, refused := len(list.Warnings) > 0, list.Check() != nil; warns != tc.warns || refused != tc.warns {
			t.Errorf("%s: warnings %v, check %v", tc.list, list.Warnings, list.Check())
		}
	}
}

func TestEvalSortsAListBuiltByHand(t *testing.T) {
	f := parse(t, lang.Abec, "A and B and C and x == 1 and y == 2")
	list := parseList(t, f, "A|B|C|x=1|y=2")
	slices.Reverse(list.Tags)
	slices.Reverse(list.Values)
	if !lang.Eval(f.Policies[0].Expr, list) || list.Tags[0] != "C" {
		t.Errorf("%v is denied, or was changed", list)
	}
}

func TestConversionKeepsOpenABEsMeaning(t *testing.T) {
	for _, policy := range []string{"time > May 1, 2016", "D: > May 1, 2016", "D:time > 5"} {
		if text, err := lang.Format(lang.Source{Text: policy, Dialect: lang.OpenABE}); err == nil {
			t.Errorf("%s was converted to %s", policy, text)
		}
	}
}

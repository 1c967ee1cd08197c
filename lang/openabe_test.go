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

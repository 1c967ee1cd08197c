package backend_test

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func codeOf(err error) string {
	if ds, ok := errors.AsType[lang.Diagnostics](err); ok {
		return ds[0].Code
	}
	return ""
}

// reader takes an emitted policy and returns its verdict on emitted lists, using
// nothing of the compiler.
type reader func(t *testing.T, policy string) func(list string) bool

var readers = map[backend.Target]reader{
	backend.Text:        readDialect(lang.Abec),
	backend.OpenABE:     readDialect(lang.OpenABE),
	backend.OpenABEBits: readDialect(lang.OpenABE),
	backend.JSON:        readJSON,
	backend.TKN20:       readTKN20,
}

func readDialect(d lang.Dialect) reader {
	return func(t *testing.T, policy string) func(string) bool {
		file := must(lang.Parse(lang.Source{Text: policy, Dialect: d}))(t)
		return func(list string) bool {
			return lang.Eval(file.Policies[0].Expr, must(lang.ParseAttrs(lang.Source{Text: list, Dialect: d}, file.Schema))(t))
		}
	}
}

type jsonNode struct {
	Op, Attribute string
	Need          int
	Args          []jsonNode
}

type jsonName struct{ Name string }

func (n jsonNode) eval(has []jsonName) bool {
	if n.Op == "leaf" {
		return slices.Contains(has, jsonName{n.Attribute})
	}
	count := 0
	for _, arg := range n.Args {
		if arg.eval(has) {
			count++
		}
	}
	return count >= map[string]int{"and": len(n.Args), "or": 1, "threshold": n.Need}[n.Op]
}

func decode[T any](t *testing.T, text string) (v T) {
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func readJSON(t *testing.T, policy string) func(string) bool {
	root := decode[struct{ Circuit jsonNode }](t, policy).Circuit
	return func(list string) bool { return root.eval(decode[struct{ Attributes []jsonName }](t, list).Attributes) }
}

func readTKN20(t *testing.T, policy string) func(string) bool {
	var p tkn20.Policy
	if err := p.FromString(policy); err != nil {
		t.Fatal(err)
	}
	return func(list string) bool {
		var attrs tkn20.Attributes
		attrs.FromMap(decode[map[string]string](t, list))
		return p.Satisfaction(attrs)
	}
}

// checkEmitted compares what a target emits for one case with the reference
// evaluator, and returns the number of verdicts compared.
func checkEmitted(t *testing.T, c langtest.Case, target backend.Target, encoding lang.Encoding) (verdicts int) {
	return checkEmittedFile(t, must(lang.Parse(lang.Source{Text: c.Source}))(t), c.Lists, target, encoding)
}

func checkEmittedFile(t *testing.T, file *lang.File, lists []string, target backend.Target, encoding lang.Encoding) (verdicts int) {
	out, err := backend.CompileFile(t.Context(), file, target, compiler.Options{Encoding: encoding, Effort: compiler.EffortFast})
	if code := codeOf(err); code == "never-satisfiable" || code == "target-unsupported" && target == backend.OpenABE {
		return 0
	}
	allows := readers[target](t, must(out, err)(t).Text)
	for _, text := range lists {
		list := must(lang.ParseAttrs(lang.Source{Text: text}, file.Schema))(t)
		emitted, err := backend.Attrs(list, file.Schema, target, encoding)
		if err != nil && (target == backend.OpenABE || target == backend.OpenABEBits && list.String() == "") {
			continue // OpenABE cannot spell it
		}
		if got, want := allows(must(emitted, err)(t)), lang.Eval(file.Policies[0].Expr, list); got != want {
			t.Fatalf("%s\nas %s\non %q as %q: got %v, want %v", file.Text, out.Text, text, emitted, got, want)
		}
		verdicts++
	}
	return verdicts
}

func TestEmittedPoliciesAgreeWithTheSource(t *testing.T) {
	for target := range readers {
		for _, encoding := range lang.Encodings() {
			t.Run(string(target)+"/"+string(encoding), func(t *testing.T) {
				t.Parallel()
				verdicts := 0
				for seed := range uint64(50) {
					verdicts += checkEmitted(t, langtest.Random(seed), target, encoding)
					verdicts += checkEmitted(t, langtest.OpenABE(seed), target, encoding)
				}
				if verdicts < 500 {
					t.Errorf("only %d verdicts were compared", verdicts)
				}
			})
		}
	}
}

// TestTextStaysText gives every target tags that look like syntax, or like each
// other's escapes. Each must satisfy itself alone.
func TestTextStaysText(t *testing.T) {
	tags := []string{
		"a", "b", "a or b", "a|b", "a=1", "a:b", "a::b", "a:", ":a", "a%1", "a~3A:b", "and", "OR", "not", "in", "3rd", "~33rd",
		"myexpint", "myexpintexpint", "[0]:", "$", "$$", "$1/x/u1/b0/1", "$$1/x/u1/b0/1", "é", `"`, `\`, "a\nb", "(a)", "a+b@example.org",
		"_", "__", "/", "_5F", "_a", "a_b", "a/b", "a__b", "_and",
	}
	var lists []string
	for _, tag := range tags {
		lists = append(lists, lang.Attrs{Tags: []string{tag}}.String())
	}
	lists = append(lists, "x=1")
	for target := range readers {
		for _, tag := range append(tags, "") {
			source := "attr x: 0..1\n" + lang.Quote(tag)
			if tag == "" {
				source = "attr x: 0..1\nx == 1"
			}
			n := checkEmitted(t, langtest.Case{Source: source, Lists: lists}, target, lang.Bits)
			if n != len(lists) && target != backend.OpenABE {
				t.Errorf("%s, %q: %d of %d lists were compared", target, tag, n, len(lists))
			}
		}
	}
}

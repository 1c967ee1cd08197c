package lint_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func apply(t *testing.T, src lang.Source) lint.Fixed {
	t.Helper()
	fixed, err := lint.Apply(t.Context(), src, lint.Options{})
	if err != nil {
		t.Fatalf("%s\n%v", src.Text, err)
	}
	return fixed
}

func TestApply(t *testing.T) {
	for before, after := range map[string]string{
		"a or b and c":                         "a or (b and c)",
		"a or a or a":                          "a",
		"a and a or c":                         "a or c",
		"(a and b) or a or c":                  "a or c",
		"(a or a) and b":                       "a and b",
		"b and(a or a)":                        "b and(a)",
		"a and 3 of (a, b, c, d)":              "a and 2 of (b, c, d)",
		"a and 2 of (a, b, c)":                 "a and (b or c)",
		"2 of (a or b, 1 of (c, d))":           "(a or b) and (c or d)",
		"x in (2#8-5#8)":                       "x in 3#8..4#8",
		year + "Y in {1950, 1940..1960}":       year + "Y in {1940..1960}",
		"a // one\n  or a // two\n  or b":      "a // one\n   // two\n  or b",
		"a\n  // why\n  or a\n":                "a\n  // why\n",
		"1 of (\n  a, // first\n  b\n)":        "a // first\n  or b",
		"a or a // abec:ignore redundant":      "",
		"let l = a\nDoctor or doctor":          "",
		"policy p = a or a\npolicy q = (":      "",
		year + "Y >= 1900 and Y <= 2000":       "", // the openabe target would let 1899 in
		"x > 5 or x > 7#8":                     "", // x would become 32 bits wide
		"(x > 5 or x > 7#8) and (a or b or a)": "(x > 5 or x > 7#8) and (a or b)",
	} {
		fixed := apply(t, lang.Source{Text: before})
		if after == "" {
			after = before
		}
		if fixed.Text != after || (fixed.Applied == 0) != (after == before) {
			t.Errorf("%s\n got %q after %d fixes\nwant %q", before, fixed.Text, fixed.Applied, after)
		}
	}
}

func TestApplyToPolicyStrings(t *testing.T) {
	src := lang.Source{Text: "a or a\n\n(broken\nx in (2#4-5#4) or b and c\n", Dialect: lang.OpenABE}
	if got, want := apply(t, src).Text, "a\n\n(broken\nx in {3#4-4#4} or (b and c)\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestApplyKeepsTheEncoding(t *testing.T) {
	const before, after = "Médecin // one\n  or Médecin or b and c\n", "Médecin // one\n   or (b and c)\n"
	for _, e := range []encoding.Encoding{
		encoding.Nop, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, newline := range []string{"\n", "\r\n", "\r"} {
			save := func(text string) string {
				saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", newline))
				if err != nil {
					t.Fatal(err)
				}
				return saved
			}
			if got := apply(t, lang.Source{Text: save(before)}).Text; got != save(after) {
				t.Errorf("got %q, want %q", got, save(after))
			}
		}
	}
}

func TestApplyRefusesToHideTheEncoding(t *testing.T) {
	// Once the Latin letters are gone, nothing shows that this is UTF-16.
	text, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String("Врач   or   Врач")
	if err != nil {
		t.Fatal(err)
	}
	if fixed, err := lint.Apply(t.Context(), lang.Source{Text: text + "\x20\x00"}, lint.Options{}); err == nil {
		t.Errorf("got %q", fixed.Text)
	}
}

// withComments breaks some lines of a source with comments.
func withComments(source string, seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 3))
	words := strings.Split(source, " or ")
	for i := range words[1:] {
		words[i] += []string{" or ", " or ", " // note\n  or ", " or\n  // note\n  "}[r.IntN(4)]
	}
	if commented := strings.Join(words, ""); !strings.Contains(source, `"`) {
		return commented
	}
	return source
}

func TestApplyKeepsEveryVerdict(t *testing.T) {
	applied := 0
	for seed := range uint64(300) {
		c := []func(uint64) langtest.Case{langtest.Small, langtest.Random, langtest.OpenABE}[seed%3](seed)
		src := lang.Source{Text: withComments(c.Source, seed)}
		if seed%3 == 2 {
			src = lang.Source{Text: c.Source, Dialect: lang.OpenABE}
		}
		fixed := apply(t, src)
		applied += fixed.Applied
		file, err := lang.Parse(lang.Source{Text: fixed.Text, Dialect: src.Dialect})
		if err != nil || strings.Count(fixed.Text, "// note") != strings.Count(src.Text, "// note") {
			t.Fatalf("%s\nbecame\n%s\n%v", src.Text, fixed.Text, err)
		}
		for i, text := range c.Lists {
			list, err := lang.ParseAttrs(lang.Source{Text: text, Dialect: src.Dialect}, file.Schema)
			if err != nil || lang.Eval(file.Policies[0].Expr, list) != c.Allows[i] {
				t.Fatalf("%s\nbecame\n%s\nand differs on %q: %v", src.Text, fixed.Text, text, err)
			}
		}
		// These never change the meaning, so their fixes must always go through.
		for _, f := range fixed.Findings {
			if slices.Contains([]string{"mixed-and-or", "trivial-threshold", "exclusive-range"}, f.Code) {
				t.Errorf("%s\nis left with %v", fixed.Text, f)
			}
		}
	}
	if applied == 0 {
		t.Error("nothing was fixed")
	}
}

func FuzzApply(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(withComments(langtest.Small(seed).Source, seed), false)
		f.Add(langtest.OpenABE(seed).Source+"\n"+langtest.OpenABE(seed+1).Source, true)
	}
	f.Fuzz(func(t *testing.T, text string, openABE bool) {
		src := lang.Source{Text: text}
		if openABE {
			src.Dialect = lang.OpenABE
		}
		known := map[string]bool{}
		for _, r := range lint.Rules() {
			known[r.Name] = true
		}
		fixed, err := lint.Apply(t.Context(), src, lint.Options{})
		if err != nil && !strings.Contains(err.Error(), "its encoding") {
			t.Fatal(err)
		}
		for _, finding := range fixed.Findings {
			if start, end := finding.Span.Start, finding.Span.End; !known[finding.Code] || start.Line < 1 || start.Column < 1 || end.Offset < start.Offset {
				t.Errorf("malformed finding %+v", finding)
			}
		}
	})
}

func TestApplyKeepsTheVerdictsOfRules(t *testing.T) {
	applied := 0
	for seed := range uint64(100) {
		r := langtest.RandomRules(seed)
		fixed := apply(t, lang.Source{Text: r.Source})
		applied += fixed.Applied
		file, err := lang.Parse(lang.Source{Text: fixed.Text})
		if err != nil {
			t.Fatalf("%s\nbecame\n%s\n%v", r.Source, fixed.Text, err)
		}
		for u, user := range r.Users {
			for i, record := range r.Records {
				list, err := lang.ParseAttrs(lang.Source{Text: user + "|" + record}, file.Schema)
				if err != nil || lang.Eval(file.Policies[0].Expr, list) != r.Allows[u][i] {
					t.Fatalf("%s\nbecame\n%s\nand differs on %s: %v", r.Source, fixed.Text, list, err)
				}
			}
		}
	}
	if applied == 0 {
		t.Error("nothing was fixed")
	}
}

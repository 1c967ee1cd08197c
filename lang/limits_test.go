package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func nested(n int) string { return strings.Repeat("(", n) + "a" + strings.Repeat(")", n) }

func TestLimits(t *testing.T) {
	type reader func(string) error
	abec, openABE, formula := policyReader(lang.Abec, ""), policyReader(lang.OpenABE, ""), policyReader(lang.Formula, "")
	list := func(text string) error {
		_, err := lang.ParseAttrs(lang.Source{Text: text}, nil)
		return err
	}
	for _, tt := range []struct {
		name  string
		read  reader
		limit int
		input func(n int) string
	}{
		{"size", abec, lang.MaxSourceSize, func(n int) string { return strings.Repeat(" ", n) }},
		{"parentheses", abec, 1000, nested},
		{"OpenABE's parentheses", openABE, 1000, nested},
		{"a formula's parentheses", formula, 1000, nested},
		{"thresholds", abec, 1000, func(n int) string { return strings.ReplaceAll(nested(n), "(", "1 of (") }},
		{"nots", abec, 1000, func(n int) string { return strings.Repeat("not ", n) + "x > 1" }},
		{"lets", abec, 1000, func(n int) string { return doublingLets(n-1, "and") }},
		{"name", abec, 4096, func(n int) string { return strings.Repeat("a", n) }},
		{"OpenABE's name", openABE, 4096, func(n int) string { return strings.Repeat("a", n) }},
		{"a list's name", list, 4096, func(n int) string { return strings.Repeat("a", n) }},
		{"marks", abec, 30, func(n int) string { return "x" + strings.Repeat("\u0316", n) }},
		{"digits", abec, 40, func(n int) string { return "x == " + strings.Repeat("0", n) }},
		{"list", list, 100_000, func(n int) string { return strings.Repeat("a|", n) }},
	} {
		if err := tt.read(tt.input(tt.limit)); err != nil {
			t.Errorf("%s: at the limit: %v", tt.name, err)
		}
		if ds := diagnostics(t, tt.name, tt.read(tt.input(tt.limit+1))); len(ds) != 1 || ds[0].Code != "limit" {
			t.Errorf("%s: past the limit: %v", tt.name, ds)
		}
	}

	for name, err := range map[string]error{
		"a million parentheses":  abec(strings.Repeat("(", 1e6)),
		"many nots":              abec(strings.Repeat("!", 1e6) + "x > 1"),
		"a million digits":       abec("x > " + strings.Repeat("9", 1e6)),
		"tokens":                 formula(strings.Repeat("a+", 5e5) + "a"),
		"comments":               abec(strings.Repeat("//\n", 1e6) + "a"),
		"nots among parentheses": abec(strings.Repeat("!!(", 400) + "x > 1" + strings.Repeat(")", 400)),
		"JSON":                   list("{" + repeat(100_001, `"a%[1]d": %[2]d`, ",") + "}"),
	} {
		if ds := diagnostics(t, name, err); len(ds) != 1 || ds[0].Code != "limit" || len(ds.Error()) > 500 {
			t.Errorf("%s: got %.1000v", name, ds)
		}
	}
}

func TestDiagnosticsAreLimited(t *testing.T) {
	for _, line := range []string{"? ", "let a b\n", "attr x: 2..1\n", "tag a\n", "test p allows \"\"\n"} {
		_, err := lang.Parse(lang.Source{Text: strings.Repeat(line, 500)})
		if ds := diagnostics(t, line, err); len(ds) != 51 || ds[50].Message != "too many errors: stopping after 50" {
			t.Errorf("%q: got %d diagnostics, ending with %v", line, len(ds), ds[len(ds)-1])
		}
	}
}

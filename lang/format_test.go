package lang_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func format(t testing.TB, dialect lang.Dialect, text string) string {
	t.Helper()
	out, err := lang.Format(lang.Source{Text: text, Dialect: dialect})
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return out
}

func TestFormatStyle(t *testing.T) {
	messy, err := os.ReadFile("testdata/style.txt")
	if err != nil {
		t.Fatal(err)
	}
	golden(t, "style", checkFormat(t, lang.Abec, string(messy)))
}

func TestFormatNeedsOnlySyntax(t *testing.T) {
	for source, want := range map[string]string{"": "", "\n\n": "", "//": "//\n", "NOT a": "not a\n"} {
		if got := format(t, lang.Abec, source); got != want {
			t.Errorf("%q: got %q, want %q", source, got, want)
		}
	}
}

func comments(f *lang.File) []string {
	var all []string
	for _, c := range f.Comments {
		all = append(all, strings.TrimRightFunc(f.Text[c.Start.Offset:c.End.Offset], unicode.IsSpace))
	}
	return all
}

// checkFormat formats a valid source, and checks that the result is stable and
// has the same definitions and comments.
func checkFormat(t testing.TB, dialect lang.Dialect, source string) string {
	t.Helper()
	out := format(t, dialect, source)
	before, after := parse(t, dialect, source), parse(t, lang.Abec, out)
	for what, diff := range map[string]string{
		"meaning":  cmp.Diff(meaning(before), meaning(after)),
		"comments": cmp.Diff(comments(before), comments(after)),
		"layout":   cmp.Diff(out, format(t, lang.Abec, out)),
	} {
		if diff != "" {
			t.Fatalf("%q\nformats as\n%s\nwhich changes the %s:\n%s", source, out, what, diff)
		}
	}
	return out
}

var gaps = regexp.MustCompile(`"(\\.|[^"])*"|(attr|tag|let|policy|as) |[ \n]`)

// scramble puts comments and line breaks in the place of some spaces outside quotes.
func scramble(source string, seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 1))
	return gaps.ReplaceAllStringFunc(source, func(s string) string {
		if len(s) > 1 || r.IntN(6) > 0 {
			return s
		}
		return strings.ReplaceAll([]string{" // N\n", "\n// N\n", "\n\n", " // abec:ignore N\n\n// N\n"}[r.IntN(4)], "N", fmt.Sprint(r.Int()))
	})
}

func TestFormatKeepsMeaningAndIsIdempotent(t *testing.T) {
	for seed := range uint64(200) {
		c := langtest.Random(seed)
		out := checkFormat(t, lang.Abec, c.Source)
		checkVerdicts(t, out, c)
		checkVerdicts(t, checkFormat(t, lang.Abec, scramble(c.Source, seed)), c)
		checkFormat(t, lang.Abec, scramble(out, seed))
		for line := range strings.Lines(out) {
			if len([]rune(line)) > 102 { // a comma may follow a full line
				t.Fatalf("a line is too long:\n%s", out)
			}
		}
		c = langtest.OpenABE(seed)
		checkVerdicts(t, checkFormat(t, lang.OpenABE, c.Source), c)
	}
}

func TestFormatExprReadsBack(t *testing.T) {
	for seed := range uint64(200) {
		c := langtest.Random(seed)
		f := parse(t, lang.Abec, c.Source)
		checkVerdicts(t, f.Text[:f.Policies[0].Span.Start.Offset]+lang.FormatExpr(f.Policies[0].Expr), c)
	}
	if got, want := lang.FormatExpr(parse(t, lang.Abec, "let a = b\na or \"a\"").Policies[0].Expr), `a or "a"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func checkVerdicts(t *testing.T, source string, c langtest.Case) {
	t.Helper()
	f := parse(t, lang.Abec, source)
	for i, list := range c.Lists {
		if lang.Eval(f.Policies[0].Expr, parseList(t, f, list)) != c.Allows[i] {
			t.Fatalf("%s\nand\n%s\ndiffer on %s", c.Source, source, list)
		}
	}
}

package lang_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// checkDiagnostics checks that errors have a place, and are safe to print.
func checkDiagnostics(t *testing.T, input string, err error) {
	t.Helper()
	for _, d := range diagnostics(t, input, err) {
		shown := d.String()
		unsafe := strings.ContainsFunc(shown, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
		if unsafe || !utf8.ValidString(shown) || d.Span.Start.Line < 1 || d.Span.End.Offset < d.Span.Start.Offset ||
			d.Code == "" || strings.Contains(d.Message, "expected ,") {
			t.Fatalf("%q gives %#v", input, d)
		}
	}
}

// checkAnyText checks what must hold whether or not text is valid, and reports whether it is.
func checkAnyText(t *testing.T, dialect lang.Dialect, text string) bool {
	t.Helper()
	src := lang.Source{Text: text, Dialect: dialect}
	file, err := lang.Parse(src)
	if err != nil {
		checkDiagnostics(t, text, err)
		if out, err := lang.Format(src); err == nil && format(t, lang.Abec, out) != out {
			t.Fatalf("formatting %q is not stable", text)
		}
		return false
	}
	if _, err := lang.Format(src); dialect == lang.OpenABE && err != nil && strings.Contains(err.Error(), "cannot be converted") {
		checkDiagnostics(t, text, err)
	} else {
		checkFormat(t, dialect, text)
	}
	for _, p := range file.Policies {
		if lang.Eval(p.Expr, lang.Attrs{}) || len(lang.Explain(p.Expr, lang.Attrs{})) == 0 {
			t.Fatalf("%q allows the empty list, or cannot say why not", text)
		}
	}
	return true
}

func fuzzDialect(f *testing.F, dialect lang.Dialect) {
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, dialect, text) })
}

// Byte-level fuzzing rarely puts a keyword where a name goes, which is where
// the layout could change a reading.
func TestKeywordsAsNames(t *testing.T) {
	statements := []string{
		"attr N : date", "attr N : 1 .. 9 as bits", "attr N : enum ( N , N )", "tag N", "tag N , N", "let N = E", "policy N = E",
		"E", "test N allows \"\"", "test denies \"\"",
	}
	conditions := []string{"N", "N", "N and E", "( E ) or N", "N == N", "-1 < N", "N in { 1 , 2 }", "not N > 1", "1 of ( E , N )", "N not in 1 .. 2"}
	names := []string{"attr", "tag", "let", "policy", "test", "as", "bits", "allows", "enum", "date", "import", "option", "May", "a:b", `"q"`}
	r := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	var expand func(string) string
	expand = func(template string) string {
		var out string
		for i, word := range strings.Fields(template) {
			if i > 0 {
				out += pick(" ", " ", " ", " ", " ", " ", " ", "\n", " // c\n", "\n\n// abec:ignore\n")
			}
			switch word {
			case "N":
				word = pick(names...)
			case "E":
				word = expand(pick(conditions...))
			}
			out += word
		}
		return out
	}
	const cases = 2000
	valid := 0
	for range cases {
		var text string
		for range 1 + r.IntN(3) {
			text += expand(pick(statements...)) + pick("\n", ";", " ", "; // d\n", "\n\n;\n// e\n")
		}
		if checkAnyText(t, lang.Abec, text) {
			valid++
		}
		// Whatever is valid with two plain names is valid, and the same, with these.
		plain := strings.NewReplacer("import", "imqort", "option", "oqtion")
		if f, err := lang.Parse(lang.Source{Text: plain.Replace(text)}); err == nil && plain.Replace(meaning(parse(t, lang.Abec, text))) != meaning(f) {
			t.Errorf("%q changes its meaning with its names", text)
		}
	}
	if valid < cases/10 {
		t.Errorf("only %d of %d sources are valid", valid, cases)
	}
}

func FuzzAbec(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(scramble(langtest.Random(seed).Source, seed))
	}
	f.Add("tag test; attr as:date as bits; let let = as = May 1-10, 2016 // c\r\npolicy p = !let\ntest p allows “test|as=2020-01-01”")
	f.Add("attr a: ordered(tag, let,)\ntag\nb\n1 of (a ≥ tag,) && 'b'; test denies \"{}\"")
	f.Add("option strict; import \"a.abe\"\ntag import\nimport")
	fuzzDialect(f, lang.Abec)
}

func FuzzOpenABE(f *testing.F) {
	for _, r := range records(f, "syntax.jsonl") {
		f.Add(r.Policy)
	}
	fuzzDialect(f, lang.OpenABE)
}

func FuzzFormula(f *testing.F) {
	f.Add("((d+v)*((e*f)+g1*or))")
	f.Add("\xff\xfea\x00+\x00b\x00")
	fuzzDialect(f, lang.Formula)
}

func FuzzAttrs(f *testing.F) {
	f.Add(`Doctor|"a\n|b"|Year=2021|Dept=cardio|x=5#4|Issued=May 1, 2016|d=2020-01-01`, false)
	f.Add(`{"Doctor": true, "\u00e9": false, "Year": 2021, "Level": "secret"}`, false)
	f.Add(`|a::b|x=5#4|Date=May 1, 2016|`, true)
	schema := parse(f, lang.Abec, schemaSource)
	f.Fuzz(func(t *testing.T, text string, openABE bool) {
		src, file := lang.Source{Text: text}, schema
		if openABE {
			src.Dialect, file = lang.OpenABE, &lang.File{}
		}
		attrs, err := lang.ParseAttrs(src, file.Schema)
		if err != nil {
			checkDiagnostics(t, text, err)
			return
		}
		if err := attrs.Check(); err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if !sameAttrs(attrs, parseList(t, file, attrs.String())) {
			t.Fatalf("%q does not read back from %s", text, attrs)
		}
	})
}

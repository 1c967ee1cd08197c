package lang_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

const schemaSource = `attr Year: 1900..2155
attr Issued: date
attr Dept: enum(cardio, neuro)
attr Level: ordered(public, internal, secret)
`

// goldenErrors compares the exact diagnostics of each input with a golden file.
func goldenErrors(t *testing.T, name string, read func(string) error, inputs ...string) {
	t.Helper()
	var out strings.Builder
	for _, input := range inputs {
		fmt.Fprintf(&out, "== %.100q\n", input)
		for _, d := range diagnostics(t, input, read(input)) {
			fmt.Fprintf(&out, "[%s] %s\n", d.Code, d)
		}
	}
	golden(t, "errors/"+name, out.String())
}

func policyReader(dialect lang.Dialect, prelude string) func(string) error {
	return func(text string) error {
		_, err := lang.Parse(lang.Source{Name: "p", Text: prelude + text, Dialect: dialect})
		return err
	}
}

func TestSyntaxErrors(t *testing.T) {
	goldenErrors(t, "syntax", policyReader(lang.Abec, ""),
		"a and", "a b", "a\nb", "a; b", "(a or b", "a or b)", "()", "a and and b", "a, b", "in or x", "5", "3rd",
		"a & b", "a | b", "a*b+c", "x =< 5", "x => 5", "x <> 5", "x >", "1 < x < 5 < y", "Dept : cardio", "a::b",
		"x > 1,000", "x in {1,500}", "x in {5,1,000}", "x > 1 000", "x > 1_000", "x > 2.5", "x > 1.000.000", "x > 0x10", "x > 5#5",
		"d > 03/04/2024", "d > 03.04.2024", "d > 03-04-2024", "d > 2024/03/04", "d > 2024-03", "d > 2023-02-29", "d > 2024-13-01",
		"d > 0000-01-01", "d > 2024-01-31T10:00:00", "d > May 1 2016", "d > May 1, 16", "d > 1 May 2016", "d > May 1-10, 2016",
		"x in 2-5", "x in (2..5)", "x in (1, 2)", "x in [2, 5]", "x in {}", "x in {1 2}", "x in {2 -5}", "srv/a//b and c", "srv//.git and c", "a///b and c", "x > 8//2 and c", "x in 5", "x in {1, 2",
		"2 of a, b", "2 of (a b)", "two of (a, b)",
		`"abc`, `""`, `"C:\dir"`, `"\uD800"`, "\"abc\u201d", "# note\na", "/* note */ a",
		"attr x", "attr x: int", "attr x: 1-12", "attr x: enum()", "attr x: enum(1, 2)", "attr x: 1..5 as tree", "attr x: date 5",
		"attr x: 1..5 as", "attr x: 1..5 as ladder()", "attr x: 1..5 as ladder(0)", "attr x: 1..5 as ladder(two)", "attr x: 1..5 as ladder(2",
		"attr x: 1..5 as ladder(99999999999999999999)", "attr x: 1..5 as ladder 2", "attr x: 1..5 as ladder(May 1-2, 2020)",
		"tag a b", "let x y", `let "x" = a`, "let x = a b", "polcy p = a", "policy in = a", "policy p = a\n  b", "policy p = a\ntest p alows \"a\"",
		"policy p = a\ntest p allows a", "a // note\u2028or b", "a // note\ror b\n",
		"a\u200b or b", "\"\u202eb\x1b[31m\" and\t医生 c",
		"let a = x and\nlet b = (y or\npolicy p = a and b and z >\npolicy q = not Doctor",
		strings.Repeat("abcd and ", 30)+"? and "+strings.Repeat("abcd and ", 30)+"z",
	)
}

func TestTypeErrors(t *testing.T) {
	goldenErrors(t, "type", policyReader(lang.Abec, schemaSource),
		"Year > 1800", "Year in 2022..2020", "2022 <= Year < 2020", "Level in secret..public", "0 of (a, b)", "3 of (a, b)",
		"x > -1", "x > 4294967296", "x > 16#4", "x > 1#4 and x < 9#8", "Year > 2000#16", "x > 5 and x < 2024-01-01",
		"x and x > 5", "Year", "Year > 2024-01-01", "Issued > 2024", `Issued > "2024-01-01"`, "Dept == 1", "Dept == cardoi", "Dept == onco",
		"Dept < neuro", "Dept in cardio..neuro", "Ward == east", "Rank >= major", "Dpet == cardio", "Year > Issued", "1 < 2", "1 < x > 2",
		"Staff and not Contractor", "not Site:north", "let t = a or Year > 2000\nnot t", "not (Year > 2000 and Dept == neuro)",
		"attr Year: 1..2", "tag Year", "tag a, a", "let Year = a", "let a = x\nlet a = y", "policy p = a\npolicy p = b",
		"attr e: enum(a, a)", "attr x: 5..1\nx > 3", "attr x: 0..18446744073709551616", "attr x: 1..2024-01-01",
		"attr x: uint32 as ladder(2)", "attr x: 0..4096 as ladder(1)", "attr x: 1..12 as ladder(16)", "attr x: enum(a, b) as ladder(1)",
		"policy p = late\nlet late = a", "let a = a or b", "policy p = a\npolicy q = p", "let l = a\nl > 5", "tag t\nt > 5",
		"tag Doctor\nDocter or Nurse", "tag a\nlet recent = a\nrecnet", "policy p = a\nlet l = b\nc", "a\npolicy p = b",
		"policy p = a\ntest q allows \"a\"", "let l = a\ntest l allows \"a\"", "policy p = a\npolicy q = b\ntest allows \"a\"",
		"policy p = a\ntest p allows \"a|Year=1800\"", `policy p = a; test p allows "\"a\"|Year=1800"`,
	)
}

func TestOpenABEErrors(t *testing.T) {
	goldenErrors(t, "openabe", policyReader(lang.OpenABE, ""),
		"", "a And b", "not a", "2 of (a, b)", "x = 5", "x != 5", "x > 0", "x > -1", "x < 1.5", "x < 1,000", "x =< 5", "x < 3#12", "x < 16#4",
		"x > 1#4 and x < 9", "x in {5-2}", "x in [2-5]", "Dept==Eng", "a:", "myexpint", `"a b"`, "é", "a\nb", "(a",
		"d == May 1, 2016", "d = may 1, 2016", "d = May 1 2016", "d < 2020-01-05", "d < 03/04/2024", "d < Dec 31, 1969",
		"d > May 1-10, 2016", "d = May 10-1, 2016", "year = May 1, 2016",
	)
}

func TestFormulaErrors(t *testing.T) {
	goldenErrors(t, "formula", policyReader(lang.Formula, ""), "", "a+", "a b", "(a*b", "a*b)", "a*!b", "a+1", "a(b+c)")
}

func TestEncodingErrors(t *testing.T) {
	goldenErrors(t, "encoding", policyReader(lang.Abec, ""),
		"a or\nM\xe9decin", "Doctor\x00x", "\xff\xfea\x00b", "\xff\xfea\x00\x00\xd8", "\xff\xfe\x00\x00a\x00\x00\x00")
}

func TestListErrors(t *testing.T) {
	schema := parse(t, lang.Abec, schemaSource+"tag Doctor, Nurse\nn > 1#4").Schema
	reader := func(dialect lang.Dialect) func(string) error {
		return func(text string) error {
			_, err := lang.ParseAttrs(lang.Source{Name: "list", Text: text, Dialect: dialect}, schema)
			return err
		}
	}
	goldenErrors(t, "list", reader(lang.Abec),
		"Year=1800", "Year=2020|Year=2021", "Year", "Year=", "=5", "year=2021", "Year=2021#16", "n=5#8", "n=16", "x=-1", "x=5|x=5#4",
		"Docter", "Doctor=1", "Ward=east", "Dept=onco", "Year=soon", "Issued=20240131",
		"Doctor Nurse", "Doctor,Nurse", "Doctor;Nurse", "Doctor && Nurse", "Year=2021, Doctor", "Year>2000", "Year!=2000", "Year=<2000",
		"x=1,000", "x=2.5", "Issued=03/04/2024", "Issued=1 Feb 2024", "Issued=May 1-10, 2016", `""`, `"Doctor`, "Doc\u200btor", "Year=1|Dept=x|Docter",
		`{"Year": 2020, "Year": 2020}`, `{"Doctor": true, "Doctor": false}`, `{"x": 2.5}`, `{"x": 1e3}`, `{"x": 1,000}`, `{"x": 1.8446744073709552e19}`,
		`{"x": 18446744073709552000}`, `{"Year": true}`, `{"Doctor": "true"}`, `{"Year": null}`, `{"Doctor": True}`, `{"Dept": ["cardio"]}`, `["Doctor"]`,
		`{Doctor: true}`, `{"Doctor": true,}`, `{"Doctor": true`, `{"Doctor": true} x`, `{"": true}`, `{"\ud800": true}`, "{\"a\u00a0b\": true}",
	)
	schema = parse(t, lang.Abec, schemaSource).Schema
	goldenErrors(t, "openabe-list", reader(lang.OpenABE),
		"x=0", "x==5", "x<5", "a b", "a:", "and", "Dept=cardio", "d=2016-05-01", "d=May 1-10, 2016", "x|x=5")
}

func TestDiagnosticWithoutPlace(t *testing.T) {
	d := lang.Diagnostic{File: "a\x1b.abe", Severity: lang.Warning, Message: "odd\u202e", Hint: "one\ntwo"}
	if got, want := d.String(), "a<U+001B>.abe: warning: odd<U+202E>\n = hint: one\n         two"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

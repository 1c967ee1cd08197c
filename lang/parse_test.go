package lang_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/lang"
)

func TestVerdicts(t *testing.T) {
	for _, tt := range []struct {
		source      string
		allow, deny []string
	}{
		{"a or b and c", []string{"a", "b|c"}, []string{"", "b", "c"}},
		{"a Or b AND c", []string{"a", "b|c"}, []string{"A", "b"}},
		{`"email:kim+lab@example.org"`, []string{"email:kim+lab@example.org"}, []string{"email:kim|lab@example.org"}},
		{"Lab_Lead AND Ward_7", []string{"Lab_Lead|Ward_7"}, []string{"lab_lead|ward_7", "LabLead|Ward7", "Lab_Lead"}},
		{"ORDERS or BRAND or Android", []string{"ORDERS", "BRAND", "Android"}, []string{"DERS|BR|roid"}},
		{"id == 1", []string{"id=1"}, []string{"id=0", ""}},
		{"id == 0", []string{"id=0"}, []string{"id=1", ""}},
		{"25 < Age", []string{"Age=26"}, []string{"Age=25"}},
		{"18 <= Age < 65", []string{"Age=18", "Age=64"}, []string{"Age=17", "Age=65"}},
		{"65 > Age >= 18", []string{"Age=18", "Age=64"}, []string{"Age=17", "Age=65"}},
		{"(Role:a) AND (Role:b)", []string{"Role:a|Role:b"}, []string{"Role:a"}},
		{
			"admin and (hired < 946702800 or 2 of (grade >= 5, audit, strategy))",
			[]string{"admin|hired=1500000000|grade=7|strategy"}, []string{"admin|hired=1500000000|grade=4|strategy"},
		},
		{"not (Year < 2000)", []string{"Year=2000"}, []string{"Year=1999", ""}},
		{"not Year < 2000 and a", []string{"Year=2000|a"}, []string{"Year=2000", "a"}},
		{"not not x > 5", []string{"x=6"}, []string{"x=5", ""}},
		{"!(x > 5)", []string{"x=5"}, []string{"x=6", ""}},
		{"x != 5", []string{"x=4"}, []string{"x=5", ""}},
		{"x <= 2000 or x > 2000", []string{"x=0"}, []string{""}},
		{"x in (2-5)", []string{"x=3", "x=4"}, []string{"x=2", "x=5"}},
		{"x in {2-5}", []string{"x=2", "x=5"}, []string{"x=1", "x=6"}},
		{"x in {1,7,10..12,}", []string{"x=1", "x=7", "x=11"}, []string{"x=2", "x=13"}},
		{"x in {80,443,8080}", []string{"x=443"}, []string{"x=80443"}},
		{"x not in {1, 7}", []string{"x=2"}, []string{"x=7", ""}},
		{"x in (5-5) or x < 0 or y > 15#4", nil, []string{"x=5|y=15", "x=0"}},
		{"x == 010", []string{"x=10"}, []string{"x=8"}},
		{"x > 3 and x < 9#4", []string{"x=4", "x=8#4"}, []string{"x=9"}},
		{"attr t:-40..85 t in {-5--2, -40}", []string{"t=-5", "t=-2", "t=\u221240"}, []string{"t=2", "t=-6"}},
		{"attr t: -40..85\n-5 < t", []string{"t=-4"}, []string{"t=-5"}},
		{"attr n: uint64; n == 18446744073709551615", []string{`{"n": 18446744073709551615}`, `{"n": "18446744073709551615"}`}, []string{`{"n": 18446744073709551614}`}},
		{"d < 1970-01-01", []string{"d=1969-12-31", "d=0001-01-01"}, []string{"d=Jan 1, 1970"}},
		{"d = May 1-10, 2016", []string{"d=2016-05-01", `{"d": "2016-05-10"}`}, []string{"d=2016-04-30", "d=may 11, 2016"}},
		{"2 of (d > May 1, 2016, a, b)", []string{"d=2016-05-02|b"}, []string{"d=2016-05-01|b"}},
		{"attr L:ordered(z, m, a); m <= L", []string{"L=m", "L=a"}, []string{"L=z"}},
		{"attr L: ordered(z, m, a); attr m: 1..2; m < L", []string{"L=a"}, []string{"L=m|m=2"}},
		{`attr e: enum("1", "a b"); e != "1"`, []string{"e=a b", `e="a b"`}, []string{"e=1", `{"e": 1}`, ""}},
		{"let a = x\n\"a\"", []string{"a"}, []string{"x"}},
		{"policy p = late > 1\nattr late: 1..2", []string{"late=2"}, []string{"late=1"}},
		{"tag admin; policy admin = admin", []string{"admin"}, []string{""}},
		{"test and policy and let and tag and attr and as and May", []string{"test|policy|let|tag|attr|as|May"}, []string{"test"}},
		{"attr date: enum(test, May)\nlet let = date == test\npolicy policy = let or date == May", []string{"date=test", "date=May"}, []string{""}},
		{`"and" and "in" > 1 and İn`, []string{"and|in=2|İn"}, []string{"and|in=1|İn"}},
		{`"a or b"`, []string{`"a or b"`, `{"a or b": true}`}, []string{"a|b", `{"a or b": false}`, "{}"}},
		{`"a\u00A0b"`, []string{`"a\u00a0b"`, `{"a\u00a0b": true}`}, []string{`"a b"`}},
		{`"\U0001F600"`, []string{"😀", `{"\ud83d\ude00": true}`}, nil},
		{"a and x == 5", []string{"|a||x = 5|a|x==5|", "a\nx=5\n"}, nil},
	} {
		f := parse(t, lang.Abec, tt.source)
		for i, list := range slices.Concat(tt.allow, tt.deny) {
			if got := lang.Eval(f.Policies[0].Expr, parseList(t, f, list)); got != (i < len(tt.allow)) {
				t.Errorf("%q with %q: got %v", tt.source, list, got)
			}
		}
	}
}

func TestSpans(t *testing.T) {
	f := parse(t, lang.Abec, "\uFEFFlet é = 医 // one\r\npolicy p = not (5#4 < x) or 1 of (é, x in (2-5))")
	var got []string
	add := func(s lang.Span) { got = append(got, f.Text[s.Start.Offset:s.End.Offset]) }
	add(f.Comments[0])
	add(f.Lets[0].Span)
	add(f.Policies[0].NameSpan)
	lang.Walk(f.Policies[0].Expr, func(e lang.Expr) bool {
		add(e.Extent())
		if c, ok := e.(*lang.Compare); ok {
			add(c.Value.Span)
		}
		return true
	})
	want := []string{
		"// one", "let é = 医", "p", "not (5#4 < x) or 1 of (é, x in (2-5))", "not (5#4 < x)", "(5#4 < x)", "5#4 < x", "5#4",
		"1 of (é, x in (2-5))", "é", "x in (2-5)",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if got, want := f.Lets[0].Expr.Extent(), (lang.Span{Start: lang.Pos{Offset: 9, Line: 1, Column: 9}, End: lang.Pos{Offset: 12, Line: 1, Column: 10}}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := f.Policies[0].Span.End; got.Line != 2 || got.Column != 49 {
		t.Errorf("the policy ends at %v, want line 2, column 49", got)
	}
}

func TestSchemaString(t *testing.T) {
	const declarations = "attr Year: 1900..2155 as prefix\nattr \"in\": enum(a, \"b c\")\nattr L: ordered(lo, hi) as ladder(1)\n" +
		"attr D: 1969-01-01..2035-12-31 as bits\nattr a:b: -5..-5\n"
	f := parse(t, lang.Abec, declarations+"tag test, \"x y\"\nn > 1 or w < 3#8 or d > 2020-01-01")
	want := declarations + "attr n: uint32\nattr w: uint8\nattr d: date\ntag test, \"x y\"\n"
	if diff := cmp.Diff(want, f.Schema.String()); diff != "" {
		t.Error(diff)
	}
	for _, a := range parse(t, lang.Abec, want).Schema.Attributes {
		if old := f.Schema.Attribute(a.Name); !old.Type.Equal(a.Type) || old.Encoding != a.Encoding {
			t.Errorf("%s reads back as %s", old.Type, a.Type)
		}
	}
	var none *lang.Schema
	if none.Attribute("x") != nil || none.String() != "" {
		t.Error("a nil schema declares something")
	}
}

func TestAnalyze(t *testing.T) {
	src := lang.Source{Text: `attr bad: 5..1
attr worse: 1...
let broken = a and
let good = a
policy p = broken
policy q = good and x > 1
policy r = bad > 2 or worse > 2
test p allows "a"
test q allows "a|x=2"
test q allows "bad=3"`}
	f := lang.Analyze(src)
	_, errs := lang.ParsePartial(src)
	var lines []int
	for _, d := range errs {
		lines = append(lines, d.Span.Start.Line)
	}
	if !slices.Equal(lines, []int{1, 2, 4}) || f.Err() == nil {
		t.Errorf("want one error for each fault, got:\n%v", f.Err())
	}
	if diff := cmp.Diff("attr x: uint32\nlet good = a\npolicy \"q\" = good and x > 1\ntest \"q\" true a|x=2\n", meaning(f)); diff != "" {
		t.Error(diff)
	}
	var faulty []string
	for _, d := range f.Faulty {
		faulty = append(faulty, fmt.Sprint(d.Name, ":", d.Span.Start.Line))
	}
	if want := []string{"broken:3", "p:5", "r:7"}; !slices.Equal(faulty, want) {
		t.Errorf("the faulty definitions are %v, want %v", faulty, want)
	}
	if f, err := lang.Parse(src); f != nil || err == nil {
		t.Error("Parse returned a file with errors")
	}
	if err := parse(t, lang.Abec, "a").Err(); err != nil {
		t.Error(err)
	}
}

func TestPolicy(t *testing.T) {
	const two = "policy a = x\npolicy é = y"
	for _, tt := range []struct{ source, name, want string }{
		{"x", "", "x"},
		{"policy a = x", "", "x"},
		{two, "e\u0301", "y"},
		{two, "", "the source has 2 policies; name one of them: a, é"},
		{two, "c", "the source has no policy named c; it has: a, é"},
		{"x", "c", "the source has no policy named c; its one policy has no name"},
		{"// nothing", "", "the source has no policy"},
	} {
		var got string
		if p, err := parse(t, lang.Abec, tt.source).Policy(tt.name); err != nil {
			got = err.Error()
		} else {
			got = lang.FormatExpr(p.Expr)
		}
		if got != tt.want {
			t.Errorf("%q, %q: got %q, want %q", tt.source, tt.name, got, tt.want)
		}
	}
}

func TestUnknownDialect(t *testing.T) {
	if _, err := lang.Parse(lang.Source{Text: "a", Dialect: "OpenABE"}); err == nil || !strings.Contains(err.Error(), "unknown dialect") {
		t.Errorf("got %v", err)
	}
}

func TestFormulaHasNoKeywords(t *testing.T) {
	if got, want := meaning(parse(t, lang.Formula, "or*a1+(in+b)*c")), "policy \"\" = (\"or\" and a1) or ((\"in\" or b) and c)\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

package api

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// options reads pairs such as "target=dot".
func options(pairs ...string) (out []Option) {
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		out = append(out, Option{name, &value})
	}
	return out
}

var two = new("attr Month: 1..12\npolicy spring = Month in 4..7\npolicy staff = Doctor")

func TestAnswers(t *testing.T) {
	for name, tc := range map[string]struct {
		got    Result
		status Status
		text   string
	}{
		"default target":    {Compile(new("x > 5 and x > 7"), nil), OK, "x > 7"},
		"policy":            {Compile(two, options("policy=staff")), OK, "Doctor"},
		"last option wins":  {Compile(two, options("policy=spring", "policy=staff")), OK, "Doctor"},
		"encoding":          {Compile(two, options("policy=spring", "target=openabe-bits", "encoding=prefix")), OK, "$1/Month/1to12/p2/1"},
		"openabe dialect":   {Compile(new("/srv or /srv"), options("from=openabe")), OK, "/srv"},
		"formula dialect":   {Compile(new("a+a*b"), options("from=formula")), OK, "a"},
		"tkn20 dialect":     {Compile(new("not (a: x or a: x)"), options("from=tkn20", "target=tkn20-labels")), OK, "not a: x"},
		"list of labels":    {Attrs(new("a: x"), new(""), options("from=tkn20", "target=tkn20-labels")), OK, `{"a":"x"}`},
		"others' options":   {Compile(new("a"), options("max-shares=5")), OK, "a"},
		"list":              {Attrs(new(`{"n": 5}`), new("attr n: uint8"), nil), OK, "n=5#8"},
		"list, no schema":   {Attrs(new("n=5"), new(""), nil), OK, "n=5"},
		"list for formulas": {Attrs(new("a|b"), new(""), options("from=formula")), OK, "a|b"},
		"clean lint":        {Lint(two, nil), OK, `{"version":1,"findings":[]}`},
	} {
		if tc.got.Status != tc.status || tc.got.Text != tc.text || tc.got.Message != "" {
			t.Errorf("%s: got %+v, want %q", name, tc.got, tc.text)
		}
	}
}

func TestEval(t *testing.T) {
	if r := Eval(two, new("Month=4"), options("policy=spring")); r.Status != OK {
		t.Errorf("got %+v, want OK", r)
	}
	if r := Eval(two, new("Month=8"), options("policy=spring")); r.Status != No || !strings.Contains(r.Text, "Month=8") {
		t.Errorf("got %+v, want No and a reason", r)
	}
}

func TestSchemaImportsAndWarnings(t *testing.T) {
	const schema = "schema=attr Dept: enum(cardio, neuro)"
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "s.abe"), []byte("attr n: uint4"), 0o600); err != nil {
		t.Fatal(err)
	}
	imports := new(`import "s.abe" policy p = n > 7`)
	for name, tc := range map[string]struct {
		got        Result
		status     Status
		text, code string
	}{
		"schema":          {Compile(new("Dept != neuro"), options(schema)), OK, "Dept:cardio", ""},
		"wrong grant":     {Compile(new("a or b and c"), nil), OK, "a or (b and c)", "mixed-and-or"},
		"slip in a list":  {Attrs(new("Dpt=5"), new(""), options(schema)), OK, "Dpt=5", "undeclared-attribute"},
		"slip in eval":    {Eval(new("Dept == neuro"), new("Dept:neuro"), options(schema)), No, "needs", "lookalike-tag"},
		"strict":          {Attrs(new("Dpt=5"), new(""), options(schema, "strict=true")), BadInput, "", "type"},
		"import":          {Compile(imports, options("folder="+folder)), OK, "n > 7#4", ""},
		"no folder":       {Compile(imports, nil), BadInput, "", "import"},
		"out of a folder": {Compile(new(`import "../`+filepath.Base(folder)+`/s.abe" policy p = n > 7`), options("folder="+folder)), BadInput, "", "import"},
	} {
		code := ""
		if len(tc.got.Diagnostics) > 0 {
			code = tc.got.Diagnostics[0].Code
		}
		if tc.got.Status != tc.status || !strings.HasPrefix(tc.got.Text, tc.text) || code != tc.code || (tc.got.Message == "") != (code == "") {
			t.Errorf("%s: got %+v", name, tc.got)
		}
	}
}

func TestLint(t *testing.T) {
	for _, tc := range []struct {
		source  string
		options []Option
		status  Status
		rules   string
	}{
		{"a and b or c", nil, No, "mixed-and-or"},
		{"a and b or c", options("fail-on=error"), OK, "mixed-and-or"},
		{"a and b or c", options("disable=redundant, mixed-and-or"), OK, ""},
		{"a and", options("fail-on=error"), No, "syntax"},
		{"a and b", options("max-shares=1"), No, "max-shares"},
		{`"a b"`, nil, OK, ""},
		{`"a b"`, options("target=openabe"), No, "target-unsupported"},
	} {
		r := Lint(&tc.source, tc.options)
		var rules []string
		for _, d := range r.Diagnostics {
			rules = append(rules, d.Code)
		}
		if r.Status != tc.status || strings.Join(rules, " ") != tc.rules || !strings.Contains(r.Text, tc.rules) {
			t.Errorf("%q: got %+v, want status %d and %q", tc.source, r, tc.status, tc.rules)
		}
	}
}

func TestRefusals(t *testing.T) {
	a := new("a")
	for want, got := range map[string]Result{
		"the source is NULL":             Compile(nil, nil),
		"the attribute list is NULL":     Eval(a, nil, nil),
		"the schema is NULL":             Attrs(a, nil, nil),
		"<schema>:1:":                    Attrs(a, new("attr n: 9..1"), nil),
		"<attrs>:1:":                     Eval(two, new("Month=13"), options("policy=spring")),
		"ward.abe:1:":                    Compile(new("a and"), options("name=ward.abe")),
		"<source>:1:7":                   Compile(new("a and \xc3"), nil),
		`set the option "from"`:          Compile(new("/srv/data"), nil),
		"openabe-bits":                   Compile(new(`"a b"`), nil),
		"spring":                         Eval(two, a, nil),
		`unknown option "\xff"`:          Compile(a, options("\xff=1")),
		"the value is NULL":              Compile(a, []Option{{Name: "target"}}),
		`policy: "\xff" is not UTF-8`:    Compile(a, options("policy=\xff")),
		`unknown target "x"`:             Compile(a, options("target=x")),
		`unknown target "y"`:             Lint(a, options("target=y")),
		`unknown dialect "x"`:            Compile(a, options("from=x")),
		`unknown effort "x"`:             Compile(a, options("effort=x")),
		`unknown encoding "x"`:           Attrs(a, new(""), options("encoding=x")),
		"no-such-rule":                   Lint(a, options("disable=no-such-rule")),
		`seed: "-1" is not`:              Compile(a, options("seed=-1")),
		`timeout: "5" is not a duration`: Compile(a, options("timeout=5")),
		`timeout: "-1s"`:                 Compile(a, options("timeout=-1s")),
		`max-shares: "0"`:                Lint(a, options("max-shares=0")),
		`fail-on: "never"`:               Lint(a, options("fail-on=never")),
		`cooling: "x"`:                   Compile(a, options("cooling=x")),
	} {
		if got.Status != BadInput || got.Text != "" || !strings.Contains(got.Message, want) || !utf8.ValidString(got.Message) {
			t.Errorf("got %+v, want bad input with %q", got, want)
		}
	}
}

func TestTimeoutGivesAProvedPolicy(t *testing.T) {
	r := Compile(new("(a and b) or (a and c) or (b and d) or (c and d and e)"), options("timeout=1ns"))
	if r.Status != OK || !r.Proved || r.Message == "" {
		t.Errorf("got %+v, want a proved policy and a note", r)
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	r := call(nil, func(context.Context, request) (Result, error) { panic("boom") })
	if r.Status != InternalError || !strings.Contains(r.Message, "boom") {
		t.Errorf("got %+v", r)
	}
}

func TestEveryCompileOptionCanBeSet(t *testing.T) {
	s, err := readOptions(options("policy=p", "encoding=prefix", "heuristic=sa", "effort=max", "seed=18446744073709551615", "timeout=2s",
		"restarts=1", "steps=2", "round-steps=3", "start-temperature=4", "end-temperature=0.5", "cooling=0.6", "defactor=0.7", "modulus=0x65", "assume-one-value=true"))
	if err != nil {
		t.Fatal(err)
	}
	want := compiler.Options{
		Policy: "p", Encoding: "prefix", Heuristic: compiler.SA, Effort: compiler.EffortMax, Seed: 1<<64 - 1, Modulus: big.NewInt(101), AssumeOneValue: true,
		Tuning: compiler.Tuning{Restarts: 1, Steps: 2, RoundSteps: 3, StartTemperature: 4, EndTemperature: 0.5, Cooling: 0.6, Defactor: 0.7},
	}
	if diff := cmp.Diff(want, s.compile, cmp.Transformer("String", (*big.Int).String)); diff != "" || s.timeout != 2*time.Second {
		t.Errorf("timeout %v\n%s", s.timeout, diff)
	}
	// A field that the compiler gains needs an option here. The target decides Form and Gates.
	for _, v := range []reflect.Value{reflect.ValueOf(want), reflect.ValueOf(want.Tuning)} {
		for field, value := range v.Fields() {
			if value.IsZero() && field.Name != "Form" && field.Name != "Gates" && field.Name != "Progress" {
				t.Errorf("no option sets %s", field.Name)
			}
		}
	}
}

func TestHeaderListsEveryOption(t *testing.T) {
	header, err := os.ReadFile("../../abec.h")
	if err != nil {
		t.Fatal(err)
	}
	for name := range setters {
		if !regexp.MustCompile(`(?m)^ \*   (\S.*, )?` + name + `[ ,]`).Match(header) {
			t.Errorf("abec.h does not list the option %s", name)
		}
	}
}

func TestHeaderListsEveryChoice(t *testing.T) {
	header, err := os.ReadFile("../../abec.h")
	if err != nil {
		t.Fatal(err)
	}
	for name, choices := range map[string]string{
		"from": fmt.Sprint(lang.Dialects()), "target": fmt.Sprint(backend.Targets()), "encoding": fmt.Sprint(lang.Encodings()),
		"heuristic": fmt.Sprint(compiler.Heuristics()), "effort": fmt.Sprint(compiler.Efforts()),
	} {
		for choice := range strings.FieldsSeq(strings.Trim(choices, "[]")) {
			if !regexp.MustCompile(`(?m)^ \*   ` + name + ` .*\b` + choice + `\b`).Match(header) {
				t.Errorf("abec.h does not list %s under %s", choice, name)
			}
		}
	}
}

func TestGiven(t *testing.T) {
	const schema = "attr u.id: string; attr u.S: set of string; attr r.id: string; attr r.S: set of string\n"
	if got := Compile(new(schema+"u.id == r.id"), options(`given={"u": {"id": "007"}}`)); got.Status != OK || got.Text != "r.id:007" {
		t.Errorf("got %+v", got)
	}
	for policy, code := range map[string]string{
		"r.id in r.S": lang.CodeUnresolved, "u.S has all r.S": lang.CodeNotMonotone, "u.id == r.id": lang.CodeNever, `"a" in u.S`: lang.CodeAlways,
	} {
		if got := Compile(new(schema+policy), options("given=u.S=a")); got.Status != BadInput || !lang.HasCode(got.Diagnostics, code) {
			t.Errorf("%s: got %+v, want %s", policy, got, code)
		}
	}
}

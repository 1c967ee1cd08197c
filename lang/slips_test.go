package lang_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

const slipSchema = "attr Dept: enum(cardio, neuro)\nattr Year: 1900..2155\nattr Patient: uint16\n"

// TestSlips requires each slip to be one warning, and an error however
// strictness is asked for.
func TestSlips(t *testing.T) {
	loose, strict := parse(t, lang.Abec, slipSchema), parse(t, lang.Abec, "option strict\n"+slipSchema)
	for _, tt := range []struct{ policy, list, code, hint string }{
		{"Dept:cardio", "Dept:cardio", lang.CodeLookalike, "did you mean Dept"},
		{"dept_neuro", "dept_neuro", lang.CodeLookalike, "did you mean Dept"},
		{"Year:2021", "Year:2021", lang.CodeLookalike, "2021?"},
		{`"Year=2021"`, `{"Year=2021": true}`, lang.CodeLookalike, "2021?"},
		{"patient", "patient", lang.CodeLookalike, "did you mean Patient"},
		{"Dept == cardio or neuro", "Year=2021|neuro", lang.CodeLookalike, "neuro?"},
		{"Patinet == 7 or Patinet == 8", `{"Patinet": 7}`, lang.CodeUndeclared, "did you mean Patient?"},
	} {
		test := "Year > 2000; test denies " + strconv.Quote(tt.list)
		warns := func(where string, ds lang.Diagnostics) {
			if len(ds) != 1 || ds[0].Code != tt.code || ds[0].Severity != lang.Warning || !strings.Contains(ds[0].Hint, tt.hint) {
				t.Errorf("%s of %v: %v", where, tt, ds)
			}
		}
		warns("policy", parse(t, lang.Abec, slipSchema+tt.policy).Warnings)
		warns("policy with a schema", mustParse(t, lang.Source{Text: tt.policy, Schema: loose}).Warnings)
		warns("list", parseList(t, loose, tt.list).Warnings)
		warns("file with a test", parse(t, lang.Abec, slipSchema+test).Warnings)
		warns("test", parse(t, lang.Abec, slipSchema+test).Tests[0].Attrs.Warnings)

		for _, text := range []string{tt.policy, test} {
			for _, src := range []lang.Source{
				{Text: slipSchema + "option strict\n" + text}, {Text: text, Schema: strict}, {Text: text, Schema: loose, Strict: true},
				{Text: "import \"s\"\n" + text, FS: folder("s", strict.Text)},
			} {
				if _, err := lang.Parse(src); len(diagnostics(t, src.Text, err)) != 1 || !strings.Contains(err.Error(), tt.hint) {
					t.Errorf("%s: %v", src.Text, err)
				}
			}
		}
		for _, src := range []lang.Source{{Text: tt.list, Schema: strict}, {Text: tt.list, Schema: loose, Strict: true}} {
			_, err := lang.ParseAttrs(src, nil)
			if !strings.Contains(diagnostics(t, tt.list, err).Error(), "is not declared") {
				t.Errorf("%s: %v", tt.list, err)
			}
		}
	}
}

func TestNoSlips(t *testing.T) {
	for _, text := range []string{
		slipSchema + "Doctor or Ward:3 or Year_end or Patient.consent", slipSchema + "tag neuro, Year:2021\nneuro or Year:2021",
		"Age > 5 and Dept:cardio; test allows \"Age=6|Dept:cardio\"",
	} {
		if f := parse(t, lang.Abec, text); f.Warnings != nil {
			t.Errorf("%s: %v", text, f.Warnings)
		}
	}
}

func TestStrictRefusesUndeclaredNames(t *testing.T) {
	for _, text := range []string{"Doctor", "Age > 5"} {
		_, err := lang.Parse(lang.Source{Text: "option strict\n" + text})
		if !strings.Contains(diagnostics(t, text, err).Error(), "is not declared") {
			t.Errorf("%s: %v", text, err)
		}
	}
	for _, dialect := range lang.Dialects() {
		for _, list := range []string{"Doctor", "Age=5", `{"Doctor": false}`} {
			if dialect == lang.TKN20 && list != "Age=5" {
				continue // it has no tags
			}
			_, err := lang.ParseAttrs(lang.Source{Text: list, Dialect: dialect, Strict: true}, nil)
			if !strings.Contains(diagnostics(t, list, err).Error(), "is not declared") {
				t.Errorf("%s: %v", list, err)
			}
		}
	}
}

func TestListWithoutSchemaWarns(t *testing.T) {
	for list, want := range map[string]int{"Doctor": 0, "Year=2021|Month=3": 1} {
		attrs, err := lang.ParseAttrs(lang.Source{Text: list}, nil)
		if err != nil || len(attrs.Warnings) != want || want > 0 && attrs.Warnings[0].Code != lang.CodeNoSchema {
			t.Errorf("%s: %v, %v", list, attrs.Warnings, err)
		}
	}
}

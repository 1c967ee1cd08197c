package lint_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

func TestOperatorInsideAName(t *testing.T) {
	said := func(d lang.Dialect, text string) (all string) {
		for _, f := range run(t, lang.Source{Text: text, Dialect: d}, lint.Options{}) {
			if f.Code == "openabe-one-name" {
				all += f.Message + "; " + f.Hint
			}
		}
		return all
	}
	for text, want := range map[string]string{
		"RED&BLUE":             "'RED&BLUE' is one tag: OpenABE reads '&' as a character of the name; to ask for each part, write RED and BLUE",
		"x or (a&&b&&c)":       "write a and b and c",
		"Admin&Level > 3#4":    "is one attribute",
		"Doctor,Nurse":         "for any of them, Doctor or Nurse",
		"a*b":                  "write a and b",
		"country:* and Doctor": "there are no wildcards",
	} {
		if got := said(lang.OpenABE, text); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	if got := said(lang.OpenABE, "RED && BLUE and kim@example.org and D > May 1, 2016") + said(lang.Abec, `"R&D"`); got != "" {
		t.Errorf("sound names give %q", got)
	}
}

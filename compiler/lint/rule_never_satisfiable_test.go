package lint_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// OpenABE allows Ward=5|Ward=7 here, so lint must not say that no list can.
func TestNeverSatisfiableNamesItsAssumption(t *testing.T) {
	for dialect, want := range map[lang.Dialect]bool{lang.OpenABE: true, lang.Abec: false} {
		found := run(t, lang.Source{Text: "(Ward == 5 and Ward == 7) or Admin", Dialect: dialect}, lint.Options{})
		i := slices.IndexFunc(found, func(f lint.Finding) bool { return f.Code == "never-satisfiable" })
		if i < 0 || strings.HasSuffix(found[i].Message, "with one value of each attribute") != want {
			t.Errorf("%s: %v", dialect, found)
		}
	}
}

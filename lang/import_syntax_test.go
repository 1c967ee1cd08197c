package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func TestImportAndOptionStayNames(t *testing.T) {
	for _, src := range []string{
		"import", "option and import", "tag import, option\nimport", "tag\nimport\n\"import\"",
		"let a = import\n\"x\" or a", "attr option: 1..2\noption == 1", "attr\nimport: date",
		"policy\noption = a\ntest\noption allows \"a\"", "option test allows \"option\"",
		"import\ntest allows \"import\"", "let option = a\nlet import = option\nimport", "let a = option\nstrict",
	} {
		if _, err := lang.Parse(lang.Source{Text: src}); err != nil {
			t.Errorf("%q: %v", src, err)
		}
	}
}

func TestFormatImportAndOption(t *testing.T) {
	for src, want := range map[string]string{
		"OPTION  Strict;import 'a b.abe' // why\na": "option strict\nimport \"a b.abe\" // why\na\n",
		"test\noption strict":                       "test\noption strict\n",
		"import schema.abe":                         "expected a path in quotes",
		"option strcit":                             `"strcit" is not an option`,
		`import "a", "b"`:                           "expected the end of the import",
		"option strict a":                           "expected the end of the option",
	} {
		got, err := lang.Format(lang.Source{Text: src})
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v; want %q", src, got, err, want)
		}
	}
}

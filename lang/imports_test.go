package lang_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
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
		`import "a" b`:                              `ends with its line or a ";"`,
		"option strict a":                           "expected the end of the option",
	} {
		got, err := lang.Format(lang.Source{Text: src})
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v; want %q", src, got, err, want)
		}
	}
}

// folder returns a file system of names and texts, given in turn.
func folder(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		files[namesAndTexts[i]] = &fstest.MapFile{Data: []byte(namesAndTexts[i+1])}
	}
	return files
}

func mustParse(t *testing.T, src lang.Source) *lang.File {
	t.Helper()
	f, err := lang.Parse(src)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestImportDiamond(t *testing.T) {
	files := folder(
		"base.abe", "// é\nattr Age: 0..127\nlet adult = Age >= 18\npolicy own = adult\ntest own allows \"Age=1\"",
		"x/left.abe", `import "../base.abe"; let old = adult and Age > 64`,
		"right.abe", `import "./x/../base.abe"; attr Age: 0..127; let guest = visitor`,
	)
	f := mustParse(t, lang.Source{Name: "x/main.abe", FS: files, Text: `import "left.abe"; import "../right.abe"; policy visitor = old or guest or own`})
	want := "attr Age: 0..127\nlet adult = Age >= 18\nlet old = adult and Age > 64\nlet guest = visitor\npolicy \"visitor\" = old or guest or own\n"
	if got := meaning(f); got != want || len(f.Imports) != 3 {
		t.Errorf("%d imports, and:\n%s", len(f.Imports), got)
	}
	span := f.Lets[0].Expr.Extent()
	if got, want := f.Diagnostic(span, lang.Warning, "", "here", "").String(), "base.abe:3:13: warning: here\n | let adult = Age >= 18\n |             ^~~~~~~~~"; got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	if imp, local := f.Locate(span); f.Excerpt(span) != "Age >= 18" || imp.Text[local.Start.Offset:local.End.Offset] != "Age >= 18" {
		t.Errorf("the span is %v of %s", local, imp.Name)
	}
}

func TestImportErrors(t *testing.T) {
	files := folder(
		"year.abe", "attr Year: 1900..2155\nlet recent = Year > 2020", "short.abe", "\nattr Year: uint8",
		"a.abe", `import "b.abe"`, "b.abe", "\nimport \"a.abe\"", "back.abe", `import "main.abe"`,
		"syntax.abe", "tag A\nlet x = A or", "latin.abe", "M\xe9decin", "sibling.abe", "let y = recent",
		"policy.abe", "policy p = a\nlet q = p", "loose.abe", "let loose = Nurse", "sub/file", "",
		"big.abe", strings.Repeat(" ", lang.MaxSourceSize/2+1), "bigger.abe", strings.Repeat(" ", lang.MaxSourceSize/2+1),
	)
	for i := range 40 {
		files[fmt.Sprint("deep", i)] = &fstest.MapFile{Data: fmt.Appendf(nil, `import "deep%d"`, i+1)}
	}
	goldenErrors(t, "imports", func(text string) error {
		_, err := lang.Parse(lang.Source{Name: "main.abe", Text: text, FS: files})
		return err
	},
		`import "none.abe"; Dept == cardio`, `import "sub"`, `import "/year.abe"`, `import "sub\\file"`, `import ""`,
		`import "main.abe"`, `import "a.abe"`, `import "back.abe"`, `import "deep0"`, `import "big.abe"; import "bigger.abe"`,
		`import "year.abe"; attr Year: date`, `import "year.abe"; attr Year: 1900..2155 as prefix`, `import "year.abe"; import "short.abe"`,
		`import "year.abe"; tag Year`, `import "year.abe"; let recent = a`, `import "year.abe"; policy recent = a`,
		`import "syntax.abe"; x`, `import "latin.abe"`, `import "year.abe"; import "sibling.abe"`, `import "sibling.abe"; let recent = a`,
		`import "policy.abe"`, `import "loose.abe"; tag Doctor`, `import "loose.abe"; option strict`,
	)
	for _, tt := range []struct {
		files      fs.FS
		text, want string
	}{
		{nil, `import "year.abe"`, "no folder to import from"},
		{os.DirFS(t.TempDir()), `import "../year.abe"`, "outside the folder"},
		{files, strings.Repeat(`import "year.abe";`, 1001), "limit of 1000 imports"},
	} {
		if _, err := lang.Parse(lang.Source{Text: tt.text, FS: tt.files}); err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("got %.300v, want %q", err, tt.want)
		}
	}
}

func TestImportLeavesLinkedFolder(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, folder("schema.abe", "attr x: uint4", "real/schema.abe", "attr x: uint8", "real/policies/a.abe", "")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(filepath.Join("real", "policies"), filepath.Join(dir, "link")); err != nil {
		t.Skip("no symbolic links:", err)
	}
	f := mustParse(t, lang.Source{Name: "link/a.abe", Text: `import "../schema.abe"`, FS: os.DirFS(dir)})
	if got := f.Schema.String(); got != "attr x: uint8\n" {
		t.Errorf("got %s", got)
	}
}

func TestSchemaFromOutside(t *testing.T) {
	const base, whole = "attr Age: 0..127\nattr Floor: uint8\nlet adult = Age >= 18\n", "import \"base.abe\"\nlet old = adult and Age > 64\npolicy p = old and n > 1#4"
	files := folder("base.abe", base, "whole.abe", whole)
	schema := mustParse(t, lang.Source{Name: "whole.abe", Text: whole, FS: files})
	for _, tt := range []struct {
		name, text string
		dialect    lang.Dialect
		list       string
	}{
		{"", "old and Floor == 3 and n > 2", lang.Abec, "Age=65|Floor=3|n=3"},
		{"", "Age > 64 and Floor == 3 and Floor < 4#8", lang.OpenABE, "Age=65|Floor=3"},
		{"", "old*a", lang.Formula, "Age=65|a"},
		{"other.abe", `import "base.abe"; import "whole.abe"; old`, lang.Abec, "Age=65"},
		{"whole.abe", whole, lang.Abec, "Age=65|n=2"},
		{"whole.abe", strings.Replace(whole, "64", "20", 1), lang.Abec, "Age=21|n=2"}, // unsaved
		{"base.abe", base + "adult", lang.Abec, "Age=18"},
	} {
		f := mustParse(t, lang.Source{Name: tt.name, Text: tt.text, Dialect: tt.dialect, FS: files, Schema: schema})
		list, err := lang.ParseAttrs(lang.Source{Text: tt.list, Dialect: tt.dialect, Schema: schema}, nil)
		if err != nil || !lang.Eval(f.Policies[0].Expr, list) || len(list.Warnings) > 0 {
			t.Errorf("%q and %q: %v %v %v", tt.text, tt.list, err, f.Warnings, list.Warnings)
		}
	}

	const width = "4 bits wide, but Floor is not"
	if _, err := lang.Parse(lang.Source{Text: "Floor > 5#4", Dialect: lang.OpenABE, Schema: schema}); err == nil || !strings.Contains(err.Error(), width) {
		t.Errorf("policy: %v", err)
	}
	if _, err := lang.ParseAttrs(lang.Source{Text: "Floor=5#4", Dialect: lang.OpenABE}, schema.Schema); err == nil || !strings.Contains(err.Error(), width) {
		t.Errorf("list: %v", err)
	}
	copied := folder("v2/base.abe", "attr Age: uint8\nlet adult = Age >= 18")
	if _, err := lang.Parse(lang.Source{Name: "v2/whole.abe", Text: whole, FS: copied, Schema: schema}); err == nil {
		t.Error("a copy of the schema was allowed other imports")
	}
	// One name in two file systems is two files.
	if _, err := lang.Parse(lang.Source{Name: "base.abe", Text: "attr Age: uint8", Schema: schema}); err == nil || !strings.Contains(err.Error(), "base.abe (schema):1:1") {
		t.Errorf("namesake: %v", err)
	}
	if _, err := lang.Parse(lang.Source{Text: "a", Schema: lang.Analyze(lang.Source{Text: "a or"})}); err == nil {
		t.Error("a schema with errors was taken")
	}
	if f := mustParse(t, lang.Source{Text: "Age > 1", Schema: &lang.File{Schema: schema.Schema}}); !f.Schema.Attribute("Age").Declared {
		t.Error("a schema that was built by hand was ignored")
	}
}

// TestRandomPoliciesSplit moves a policy's declarations and lets to an import,
// and then to a schema, and expects the generator's own verdicts.
func TestRandomPoliciesSplit(t *testing.T) {
	for seed := range uint64(150) {
		c := langtest.Random(seed)
		whole := parse(t, lang.Abec, c.Source)
		span := whole.Policies[0].Span
		policy, rest := whole.Excerpt(span), whole.Text[:span.Start.Offset]+whole.Text[span.End.Offset:]
		for _, src := range []lang.Source{
			{Text: "import \"rest\"\n" + policy, FS: folder("rest", rest)},
			{Text: policy, Schema: mustParse(t, lang.Source{Text: rest})},
		} {
			f := mustParse(t, src)
			for i, list := range c.Lists[:min(len(c.Lists), 10)] {
				if got := lang.Eval(f.Policies[0].Expr, parseList(t, f, list)); got != c.Allows[i] {
					t.Fatalf("seed %d: %s gives %v on:\n%s", seed, list, got, c.Source)
				}
			}
		}
	}
}

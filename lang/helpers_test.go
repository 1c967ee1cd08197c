package lang_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/lang"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := "testdata/" + name + ".golden"
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", path, diff)
	}
}

func parse(t testing.TB, dialect lang.Dialect, text string) *lang.File {
	t.Helper()
	f, err := lang.Parse(lang.Source{Text: text, Dialect: dialect})
	if err != nil {
		t.Fatalf("%.2000s\n%v", text, err)
	}
	return f
}

func parseList(t testing.TB, f *lang.File, text string) lang.Attrs {
	t.Helper()
	attrs, err := lang.ParseAttrs(lang.Source{Text: text, Dialect: f.Dialect}, f.Schema)
	if err != nil {
		t.Fatalf("%.2000s\n%v", text, err)
	}
	return attrs
}

func diagnostics(t testing.TB, input string, err error) lang.Diagnostics {
	t.Helper()
	ds, ok := errors.AsType[lang.Diagnostics](err)
	if !ok || len(ds) == 0 {
		t.Fatalf("%.200q: got error %v, want diagnostics", input, err)
	}
	return ds
}

// meaning describes all of a file but its layout.
func meaning(f *lang.File) string {
	var out strings.Builder
	out.WriteString(f.Schema.String())
	for _, d := range f.Lets {
		fmt.Fprintf(&out, "let %s = %s\n", d.Name, lang.FormatExpr(d.Expr))
	}
	for _, d := range f.Policies {
		fmt.Fprintf(&out, "policy %q = %s\n", d.Name, lang.FormatExpr(d.Expr))
	}
	for _, test := range f.Tests {
		fmt.Fprintf(&out, "test %q %v %s\n", test.Policy.Name, test.Allows, test.Attrs)
	}
	return out.String()
}

// repeat joins n numbered copies of format.
func repeat(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i+1, i)
	}
	return strings.Join(parts, separator)
}

// doublingLets is a policy whose tree has 2^n leaves once its lets are written out.
func doublingLets(n int, connective string) string {
	return "let a0 = x > 5\n" + repeat(n, "let a%[1]d = a%[2]d "+connective+" a%[2]d", "\n") + fmt.Sprintf("\npolicy p = a%d", n)
}

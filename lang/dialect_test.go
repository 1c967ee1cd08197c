package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func TestDialects(t *testing.T) {
	_, unknown := lang.Parse(lang.Source{Text: "a", Dialect: "klingon"})
	extensions := map[string]bool{}
	for _, d := range lang.Dialects() {
		if unknown == nil || !strings.Contains(unknown.Error(), string(d)) {
			t.Errorf("the error for an unknown dialect does not offer %s: %v", d, unknown)
		}
		if ext := d.Extension(); !strings.HasPrefix(ext, ".") || extensions[ext] {
			t.Errorf("%s has the extension %q, which is malformed or taken", d, ext)
		}
		extensions[d.Extension()] = true
		if _, err := lang.ParseAttrs(lang.Source{Dialect: d}, nil); err != nil {
			t.Errorf("%s refuses the empty list: %v", d, err)
		}
		if _, err := lang.Parse(lang.Source{Text: "tag a\na", Dialect: d}); (err != nil) != d.OnePerLine() {
			t.Errorf("%s: OnePerLine is %v, but a declaration gives the error %v", d, d.OnePerLine(), err)
		}
	}
	if first := lang.Dialects()[0]; lang.Dialect("").Extension() != first.Extension() {
		t.Errorf("the zero value is not %s", first)
	}
}

package lint

import (
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var tagAndNumberRule = &rule{
	Rule: Rule{"tag-and-number", lang.Error, "One name is both a tag's prefix and an attribute with a value."},
	runOnNames: func(t *nameTable) {
		for _, tag := range t.all {
			i := strings.LastIndexAny(tag.text, ":=")
			if tag.kind != tagName || i < 0 {
				continue
			}
			prefix, value := tag.text[:i], tag.text[i+1:]
			attr := t.byKey[nameKey{attributeName, prefix}]
			if attr == nil {
				continue
			}
			hint := "write " + source.QuoteName(prefix+" == "+value) + ", or rename one of them"
			if tag.uses == 0 && !tag.declared {
				hint = "a list gives it a value as " + source.QuoteName(prefix+"="+value)
			}
			f := tag.pass.report(tag.span, hint, "%s has nothing to do with %s: a list with one does not satisfy the other", tag, attr)
			f.Related = attr.related()
			if tag.uses == 0 {
				f.Severity = lang.Warning
			}
		}
	},
}

package lint

import (
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var openABEOneNameRule = &rule{
	Rule: Rule{"openabe-one-name", lang.Warning, "What looks like an operator is part of one name in OpenABE."},
	run: func(p *pass) {
		if p.file.Dialect != lang.OpenABE {
			return // elsewhere such a name is in quotes, and so is meant
		}
		each(p, func(e lang.Expr) {
			name, what := "", "attribute"
			if tag, ok := e.(*lang.Tag); ok {
				name, what = tag.Name, "tag"
			} else if attr := lang.Examined(e); attr != nil {
				name = attr.Name
			}
			if sign, hint := falseOperator(name); sign != "" {
				p.report(e.Extent(), hint, "%s is one %s: OpenABE reads '%s' as a character of the name", source.QuoteName(name), what, sign)
			}
		})
	},
}

// falseOperator returns a sign in name that is an operator or a wildcard in
// other languages, and what to write instead. It returns "" if there is none.
func falseOperator(name string) (sign, hint string) {
	if strings.HasSuffix(name, "*") || strings.Contains(name, ":*") {
		return "*", "there are no wildcards; name each tag that it stands for"
	}
	for _, sign := range []string{"&&", "&", "*", ","} {
		parts := strings.FieldsFunc(name, func(r rune) bool { return r == rune(sign[0]) })
		if len(parts) < 2 || !strings.Contains(name, sign) {
			continue
		}
		hint = "to ask for each part, write " + source.Visible(strings.Join(parts, " and "))
		if sign == "," {
			hint += "; for any of them, " + source.Visible(strings.Join(parts, " or "))
		}
		return sign, hint
	}
	return "", ""
}

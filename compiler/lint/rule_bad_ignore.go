package lint

import (
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var badIgnoreRule = &rule{
	Rule: Rule{"bad-ignore", lang.Warning, "An abec:ignore comment names no rule that can be ignored."},
	run: func(p *pass) {
		const hint = "the form is // abec:ignore RULE, RULE -- reason"
		for _, ig := range source.Ignores(p.file) {
			if len(ig.Rules) == 0 {
				p.report(ig.Span, hint, "this comment names no rule, so it ignores nothing")
			}
			for _, name := range ig.Rules {
				if err := checkOptional(name); err != nil {
					p.report(ig.Span, hint, "cannot ignore %s: %v", source.QuoteName(name), err)
				}
			}
		}
	},
}

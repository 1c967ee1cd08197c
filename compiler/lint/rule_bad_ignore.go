package lint

import "github.com/abec/abec/lang"

var badIgnoreRule = &rule{
	Rule: Rule{"bad-ignore", lang.Warning, "An abec:ignore comment names no rule that can be ignored."},
	run: func(p *pass) {
		const hint = "the form is // abec:ignore RULE, RULE -- reason"
		for _, ig := range p.ignores() {
			if len(ig.rules) == 0 {
				p.report(ig.span, hint, "this comment names no rule, so it ignores nothing")
			}
			for _, name := range ig.rules {
				if err := checkOptional(name); err != nil {
					p.report(ig.span, hint, "cannot ignore %s: %v", quoteName(name), err)
				}
			}
		}
	},
}

package lint

import "github.com/abec/abec/lang"

var mixedAndOrRule = &rule{
	Rule: Rule{"mixed-and-or", lang.Warning, "'and' and 'or' are mixed without parentheses."},
	run: func(p *pass) {
		if p.file.Dialect == lang.Formula {
			return // nobody misreads a*b+c
		}
		each(p, func(gate *lang.Gate) {
			for _, arg := range gate.Args {
				if span := arg.Extent(); gate.Kind == lang.Or && isInfix(arg) {
					p.report(span, "other ABE libraries group these differently; add parentheses",
						"'and' is mixed with 'or' without parentheses; here %s is grouped first", p.quote(arg),
					).Fix = p.equivalentFix("add parentheses", insert(span.Start, "("), insert(span.End, ")"))
				}
			}
		})
	},
}

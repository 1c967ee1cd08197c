package lint

import "github.com/abec/abec/lang"

var countedTwiceRule = &rule{
	Rule: Rule{"counted-twice", lang.Warning, "A threshold has the same operand twice."},
	run: func(p *pass) {
		each(p, func(gate *lang.Gate) {
			if gate.Need == 1 || gate.Need == len(gate.Args) {
				return // there the repeat is redundant
			}
			seen := map[string]lang.Expr{}
			for _, arg := range gate.Args {
				text := lang.FormatExpr(unparen(arg))
				first, repeated := seen[text]
				if !repeated {
					seen[text] = arg
					continue
				}
				p.report(arg.Extent(), "if it is meant to weigh more than the others, add // abec:ignore counted-twice",
					"%s counts more than once towards the %d that this threshold needs", p.quote(arg), gate.Need,
				).Related = []Related{p.related(first.Extent(), "it is counted here too")}
			}
		})
	},
}

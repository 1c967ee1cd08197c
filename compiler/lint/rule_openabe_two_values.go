package lint

import (
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var openABETwoValuesRule = &rule{
	Rule: Rule{"openabe-two-values", lang.Error, "A policy or a test counts on two values for one attribute, whose bits OpenABE mixes."},
	run: func(p *pass) {
		if !p.forOpenABE() {
			return
		}
		const hint = "given x=5#4|x=10#4, OpenABE also grants x == 15#4; use one tag for each value, such as x:5"
		// The checker refuses such a list in a test line, for every target.
		for _, d := range p.errors {
			if d.Code == typeRule.Name && strings.Contains(d.Message, " has two values") {
				p.report(d.Span, hint, "OpenABE would accept this second value, and mix its bits with those of the first")
			}
		}
		about := source.Subjects{}
		for _, dead := range p.analyze().Dead {
			attr := about.Of(dead.Cause[0])
			other := slices.ContainsFunc(dead.Cause, func(e lang.Expr) bool { return about.Of(e) != attr })
			if len(dead.Cause) > 1 && attr != nil && attr.Type.Values == nil && !attr.Type.Textual() && !other {
				p.report(dead.Expr.Extent(), hint,
					"only a list with two values for %s satisfies this, and OpenABE mixes their bits into values that the list never had", source.QuoteName(attr.Name))
			}
		}
	},
}

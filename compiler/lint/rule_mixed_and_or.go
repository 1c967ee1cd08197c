package lint

import (
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/lang"
)

var mixedAndOrRule = &rule{
	Rule: Rule{suspect.CodeMixedAndOr, lang.Warning, "'and' and 'or' are mixed without parentheses."},
	run: func(p *pass) {
		each(p, func(gate *lang.Gate) {
			for _, found := range suspect.MixedAndOr(p.file, gate) {
				p.reportSuspect(found).Fix = p.equivalentFix("add parentheses", insert(found.Span.Start, "("), insert(found.Span.End, ")"))
			}
		})
	},
}

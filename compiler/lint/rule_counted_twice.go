package lint

import (
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/lang"
)

var countedTwiceRule = &rule{
	Rule: Rule{suspect.CodeCountedTwice, lang.Warning, "A threshold has the same operand twice."},
	run: func(p *pass) {
		each(p, func(gate *lang.Gate) {
			for _, found := range suspect.CountedTwice(p.file, gate) {
				p.reportSuspect(found).Related = []Related{p.related(found.Earlier, "it is counted here too")}
			}
		})
	},
}

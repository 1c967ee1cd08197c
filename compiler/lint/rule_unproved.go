package lint

import (
	"fmt"
	"slices"

	"github.com/abec/abec/lang"
)

// unprovedRule runs after the rules whose proofs it reports on.
var unprovedRule = &rule{
	Rule: Rule{"unproved", lang.Warning, "A proof ran out of budget, so findings may be missing."},
	run: func(p *pass) {
		if len(p.undecided) == 0 {
			return
		}
		first := slices.MinFunc(p.undecided, func(a, b lang.Expr) int { return a.Extent().Start.Offset - b.Extent().Start.Offset })
		what := p.quote(first)
		if more := len(p.undecided) - 1; more > 0 {
			what += fmt.Sprintf(" or on %d more conditions", more)
		}
		p.report(first.Extent(), "fix the other findings and lint again, or split the policy",
			"the prover ran out of budget, so there may be findings on %s", what)
	},
}

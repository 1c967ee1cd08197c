package lint

import "github.com/abec/abec/lang"

var maxSharesRule = &rule{
	Rule: Rule{"max-shares", lang.Error, "A policy costs more shares than the budget."},
	run: func(p *pass) {
		budget := p.opts.MaxShares
		for _, policy := range p.file.Policies {
			if budget == 0 || p.tooLarge[policy] != nil {
				continue
			}
			shares, refusal := p.shares(policy, p.unoptimized())
			if shares > budget || refusal != nil {
				shares, refusal = p.shares(policy, p.opts.Compile)
			}
			switch {
			case shares > budget:
				p.report(policy.Expr.Extent(), "declare narrower ranges, or try --encoding prefix or ladder",
					"%s costs %d shares, and the budget is %d", title(policy), shares, budget)
			case refusal != nil && refusal[0].Code == limitRule.Name:
				p.report(policy.Expr.Extent(), refusal[0].Hint,
					"%s cannot be held to the budget of %d shares: %s", title(policy), budget, refusal[0].Message)
			}
		}
	},
}

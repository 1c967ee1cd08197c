package lint

import "github.com/abec/abec/lang"

var targetUnsupportedRule = &rule{
	Rule: Rule{"target-unsupported", lang.Error, "The target cannot express something in a policy."},
	run: func(p *pass) {
		seen := map[lang.Diagnostic]bool{} // policies share lets and declarations
		for _, policy := range p.file.Policies {
			if p.opts.Target == nil || p.tooLarge[policy] != nil {
				continue
			}
			// The optimiser is slow, and is only needed where it may remove the obstacle.
			_, refusal := p.shares(policy, p.unoptimized())
			if refusal != nil {
				_, refusal = p.shares(policy, p.opts.Compile)
			}
			for _, d := range refusal {
				if d.Code != neverSatisfiableRule.Name && d.Code != lang.CodeUnresolved && !seen[d] {
					seen[d] = true
					p.add(d)
				}
			}
		}
	},
}

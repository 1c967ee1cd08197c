package lint

import (
	"slices"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/compiler/lint/internal/redundancy"
	"github.com/abec/abec/lang"
)

var neverSatisfiableRule = &rule{
	Rule: Rule{"never-satisfiable", lang.Error, "No attribute list satisfies a policy, a let or a branch."},
	run: func(p *pass) {
		for _, dead := range p.analyze().Dead {
			reportDead(p, dead)
		}
	},
}

func reportDead(p *pass, dead redundancy.Dead) {
	subject := "this branch"
	switch {
	case dead.Expr != dead.Def.Expr:
		if in, ok := source.Unparen(dead.Expr).(*lang.In); ok && !slices.ContainsFunc(in.Ranges, hasValues) {
			return // empty-range says all that there is to say
		}
	case slices.Contains(p.file.Policies, dead.Def):
		subject = title(dead.Def)
	default:
		subject = "the let " + source.QuoteName(dead.Def.Name)
	}

	var quotes []string
	var related []Related
	for _, part := range dead.Cause[:min(len(dead.Cause), mostListed)] {
		quotes = append(quotes, p.quote(part))
		related = append(related, p.related(part.Extent(), p.quote(part)))
	}
	why, hint := quotes[0]+" never holds", ""
	if len(dead.Cause) > 1 {
		why = list(quotes, len(dead.Cause)) + " cannot hold together"
		if p.forOpenABE() { // whose lists may have several
			why += " on a list with one value of each attribute"
		}
		hint = "an attribute holds one value at most; did you mean 'or'?"
	} else if attr, _ := comparison(dead.Cause[0]); attr != nil {
		hint = source.DescribeType(attr)
	}
	p.report(dead.Expr.Extent(), hint, "%s can never be satisfied: %s", subject, why).Related = related
}

package lint

import (
	"github.com/abec/abec/lang"
)

// These rules are the errors of the parser and the type checker, which package
// lang reports under the same names.
var (
	syntaxRule              = checkerRule("syntax", "The text cannot be parsed.")
	encodingRule            = checkerRule("encoding", "The file is neither UTF-8 nor UTF-16.")
	importRule              = checkerRule("import", "An import cannot be read, or closes a cycle.")
	typeRule                = checkerRule("type", "A name or value is used in a way that its type does not allow.")
	outOfRangeRule          = checkerRule("out-of-range", "A constant is outside its attribute's range.")
	reversedRangeRule       = checkerRule("reversed-range", "A range ends before it starts.")
	impossibleThresholdRule = checkerRule("impossible-threshold", "A threshold needs none, or more than all, of its operands.")
)

func checkerRule(name, summary string) *rule {
	return &rule{Rule: Rule{name, lang.Error, summary}, required: true}
}

func isEncodingError(d lang.Diagnostic) bool { return d.Code == encodingRule.Name }

const limitCode = "limit"

// limitRule adds to the parser's limits the one that lets can hide.
var limitRule = &rule{
	Rule:     Rule{limitCode, lang.Error, "The source or a policy is too large to compile."},
	required: true,
	run: func(p *pass) {
		for _, policy := range p.file.Policies {
			if d := p.tooLarge[policy]; d != nil {
				p.report(policy.Expr.Extent(), d.Hint, "%s is too large to compile: %s", title(policy), d.Message)
			}
		}
	},
}

package lint

import (
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var trivialThresholdRule = &rule{
	Rule: Rule{"trivial-threshold", lang.Warning, "A threshold needs just one, or all, of its operands."},
	run: func(p *pass) {
		each(p, func(gate *lang.Gate) {
			if gate.Kind != lang.Threshold || 1 < gate.Need && gate.Need < len(gate.Args) {
				return
			}
			operator, needs := "or", "any one"
			if gate.Need > 1 {
				operator, needs = "and", "every one"
			}
			p.report(gate.Span, "check the number, or write it with '"+operator+"'",
				"%s needs %s of its operands", p.quote(gate), needs,
			).Fix = p.equivalentFix("write it with '"+operator+"'", spellOut(p, gate, operator)...)
		})
	},
}

// spellOut rewrites a threshold with an operator between its operands.
func spellOut(p *pass, gate *lang.Gate, operator string) []Edit {
	var before, after string
	parent := p.parent(gate)
	if _, negated := parent.(*lang.Not); negated || source.IsInfix(parent) {
		before, after = "(", ")"
	}
	var edits []Edit
	from := gate.Span.Start
	for _, arg := range gate.Args {
		left, right := "", ""
		if source.IsInfix(arg) && len(gate.Args) > 1 {
			left, right = "(", ")"
		}
		edits = append(edits, p.replace(from, arg.Extent().Start, before+left))
		if right != "" {
			edits = append(edits, insert(arg.Extent().End, right))
		}
		from, before = arg.Extent().End, " "+operator+" "
	}
	return append(edits, p.replace(from, gate.Span.End, after))
}

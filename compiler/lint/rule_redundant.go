package lint

import (
	"strconv"
	"strings"

	"github.com/abec/abec/compiler/lint/internal/redundancy"
	"github.com/abec/abec/lang"
)

var redundantRule = &rule{
	Rule: Rule{"redundant", lang.Warning, "A branch or condition changes nothing."},
	run: func(p *pass) {
		operands := p.analyze().Redundant
		if len(operands) == 0 {
			return
		}
		parents := p.parents()
		for _, o := range operands {
			reportRedundant(p, o).Fix = p.equivalentFix("delete it", deleteOperand(p, o, parents[o.Gate])...)
		}
	},
}

func reportRedundant(p *pass, o redundancy.Operand) *Finding {
	operand := o.Gate.Args[o.Index]
	subject := p.quote(operand)
	var covers []string
	var related []Related
	for _, c := range o.Cover[:min(len(o.Cover), mostListed)] {
		quote := p.quote(c.Expr)
		if c.Rest {
			quote = "the rest of " + quote
		} else if quote == subject {
			quote = "the other " + quote
		}
		covers = append(covers, quote)
		related = append(related, p.related(c.Expr.Extent(), "covered by "+quote))
	}
	cover := "the rest of the policy"
	if len(covers) > 0 {
		cover = list(covers, len(o.Cover))
	}
	hint := "delete it"
	if o.Counts && o.Gate.Kind == lang.Threshold {
		hint += " and lower the threshold by one"
	}
	f := p.report(operand.Extent(), hint+"; if it was meant to matter, check what covers it",
		"%s changes nothing: it is covered by %s", subject, cover)
	f.Related = related
	return f
}

// deleteOperand takes o away with the operator or comma on one side of it.
func deleteOperand(p *pass, o redundancy.Operand, parent lang.Expr) []Edit {
	gate, args := o.Gate, o.Gate.Args
	if paren, ok := parent.(*lang.Paren); ok && len(args) == 2 && isInfix(gate) && !isInfix(args[1-o.Index]) {
		// What is left needs no parentheses, but may need a space from its neighbours.
		kept := args[1-o.Index].Extent()
		before, after := p.file.Text[:paren.Span.Start.Offset], p.file.Text[paren.Span.End.Offset:]
		if (before == "" || separates(before[len(before)-1])) && (after == "" || separates(after[0])) {
			return []Edit{p.replace(paren.Span.Start, kept.Start, ""), p.replace(kept.End, paren.Span.End, "")}
		}
	}

	var edits []Edit
	if o.Counts && gate.Kind == lang.Threshold {
		text := p.text(gate.Span)
		digits := text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
		edits = append(edits, p.replace(gate.Span.Start, advance(gate.Span.Start, digits), strconv.Itoa(gate.Need-1)))
	}
	if o.Index == 0 {
		return append(edits, p.replace(args[0].Extent().Start, args[1].Extent().Start, ""))
	}
	return append(edits, p.replace(args[o.Index-1].Extent().End, args[o.Index].Extent().End, ""))
}

// separates reports whether c keeps a word beside it from running on.
func separates(c byte) bool { return strings.IndexByte(" \t\r\n(),=*+", c) >= 0 }

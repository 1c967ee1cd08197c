package lint

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/compiler/lint/internal/redundancy"
	"github.com/abec/abec/lang"
)

var redundantRule = &rule{
	Rule: Rule{"redundant", lang.Warning, "A branch or condition changes nothing."},
	run: func(p *pass) {
		for _, o := range p.analyze().Redundant {
			reportRedundant(p, o).Fix = p.equivalentFix("delete it", deleteOperand(p, o)...)
		}
		each(p, func(in *lang.In) { reportCoveredMembers(p, in) })
		each(p, func(m *lang.Match) { reportRepeatedTexts(p, m) })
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

// reportCoveredMembers reports each member of a set that lies within another.
func reportCoveredMembers(p *pass, in *lang.In) {
	if len(in.Ranges) < 2 {
		return
	}
	order := make([]int, len(in.Ranges))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := in.Ranges[i], in.Ranges[j]
		return cmp.Or(a.Lo.Value.Cmp(b.Lo.Value), b.Hi.Value.Cmp(a.Hi.Value))
	})
	furthest := in.Ranges[order[0]]
	for _, i := range order[1:] {
		r := in.Ranges[i]
		if r.Hi.Value.Cmp(furthest.Hi.Value) > 0 {
			furthest = r
			continue
		}
		cover := p.quoteSpan(furthest.Span)
		f := p.report(r.Span, "delete it, unless another value was meant", "%s changes nothing: the set also has %s", p.quoteSpan(r.Span), cover)
		f.Related = []Related{p.related(furthest.Span, "covered by "+cover)}
		f.Fix = p.equivalentFix("delete it", deleteItem(p, i, func(i int) lang.Span { return in.Ranges[i].Span }))
	}
}

func reportRepeatedTexts(p *pass, m *lang.Match) {
	first := map[string]lang.Span{}
	for i, text := range m.Texts {
		earlier, repeated := first[text.Value]
		if !repeated {
			first[text.Value] = text.Span
			continue
		}
		f := p.report(text.Span, "delete it, unless another value was meant", "%s changes nothing: the set has it already", p.quoteSpan(text.Span))
		f.Related = []Related{p.related(earlier, "covered by "+p.quoteSpan(earlier))}
		f.Fix = p.equivalentFix("delete it", deleteItem(p, i, func(i int) lang.Span { return m.Texts[i].Span }))
	}
}

// deleteItem takes away the ith item of a list with the operator or comma on
// one side of it.
func deleteItem(p *pass, i int, item func(int) lang.Span) Edit {
	if i == 0 {
		return p.replace(item(0).Start, item(1).Start, "")
	}
	return p.replace(item(i-1).End, item(i).End, "")
}

// deleteOperand takes o away, and adjusts what is around it.
func deleteOperand(p *pass, o redundancy.Operand) []Edit {
	gate, args := o.Gate, o.Gate.Args
	if paren, ok := p.parent(gate).(*lang.Paren); ok && len(args) == 2 && source.IsInfix(gate) && !source.IsInfix(args[1-o.Index]) {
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
	return append(edits, deleteItem(p, o.Index, func(i int) lang.Span { return args[i].Extent() }))
}

// separates reports whether c keeps a word beside it from running on.
func separates(c byte) bool { return strings.IndexByte(" \t\r\n(),=*+", c) >= 0 }

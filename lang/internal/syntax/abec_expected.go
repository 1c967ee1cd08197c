package syntax

import (
	"slices"

	"github.com/abec/abec/lang/internal/text"
)

const rangesHint = "write a range as 2..5, which includes both ends, and a set as {2, 5}"

// expectedInAbec names what should have stood at token at, in the statement
// that starts at token start, and guesses at the mistake.
func (p *parser) expectedInAbec(start, at int) fault {
	want := p.expectedInHead(start, at)
	if want.message == "" {
		want = p.expectedInExpression(start, at)
	}
	if t := p.at(at); want.hint == "" && isReserved(t.kind) && isNameStart(firstRune(p.text(t))) && !endsOperand(p.at(at-1).kind) {
		want.hint = "to use a keyword as a name, quote it: " + cite(p.text(t))
	}
	return want
}

// expectedInHead covers all but the expression of a statement.
func (p *parser) expectedInHead(start, at int) fault {
	prev := p.at(at - 1).kind
	if at == start+1 && startsStatement(prev) {
		return fault{message: "a name"}
	}
	switch p.at(start).kind {
	case tImport:
		return fault{"the end of the import", importHint}
	case tOption:
		return fault{"the end of the option", optionHint}
	case tAttr:
		return p.expectedInAttr(start, at)
	case tTag:
		if endsOperand(prev) {
			return fault{message: `"," or a new line`}
		}
		return fault{message: "a name"}
	case tTest:
		switch {
		case prev == tVerdict:
			return fault{"an attribute list in quotes", testHint}
		case p.at(at-2).kind == tVerdict:
			return fault{"the end of the test", testHint}
		}
		return fault{`"allows" or "denies"`, testHint}
	case tLet, tPolicy:
		if at-start <= 2 {
			return fault{`"="`, "a definition reads: " + lowerKeyword(p.text(p.at(start))) + " NAME = CONDITION"}
		}
	}
	return fault{}
}

func (p *parser) expectedInAttr(start, at int) fault {
	_, inside := p.opener(start, at)
	switch prev := p.at(at - 1).kind; {
	case at-start <= 2:
		return fault{`":"`, "a declaration reads: attr Year: 1900..2155"}
	case prev == tAs:
		return fault{message: `"bits" or "prefix"`}
	case prev == tEnum:
		return fault{`"("`, typesHint}
	case inside && endsOperand(prev):
		return fault{message: `"," or ")"`}
	case inside:
		return fault{message: "a name"}
	case prev == tDots:
		return fault{message: "the end of the range"}
	case prev == tColon:
		return fault{"a type", typesHint}
	}
	return fault{"the end of the declaration", typesHint}
}

func (p *parser) expectedInExpression(start, at int) fault {
	prev, t := p.at(at-1), p.at(at)
	opener := p.openerIndex(start, at)
	within, inSet := p.at(opener-1).kind, p.at(opener).kind == tOpenSet
	defining := startsStatement(p.at(start).kind) && at == start+3
	switch {
	case at == start || defining:
	case prev.kind == tIn:
		return fault{"a range or a set", rangesHint}
	case prev.kind == tOf:
		return fault{`"("`, "a threshold reads: 2 of (a, b, c)"}
	case within == tIn && !inSet:
		return fault{"a range such as (2-5), which excludes its ends", rangesHint}
	case inSet && endsOperand(prev.kind):
		return fault{message: `"," or "}"`}
	case inSet, prev.kind == tCompare, prev.kind == tDots:
		return fault{message: "a value"}
	case !endsOperand(prev.kind):
	case within == tOf:
		return fault{`"and", "or", "," or ")"`, p.guess(start, prev, t)}
	case opener >= 0:
		return fault{`"and", "or" or ")"`, p.guess(start, prev, t)}
	default:
		return fault{`"and" or "or"`, p.guess(start, prev, t)}
	}
	return fault{message: "a condition"}
}

// guess explains why t may have been written straight after the operand prev.
func (p *parser) guess(start int, prev, t token) string {
	keywords := []string{"attr", "tag", "let", "policy", "test"}
	if prev == p.at(start) && prev.kind == tName {
		if word := text.Nearest(p.text(prev), slices.Values(keywords)); word != "" && t.kind != tColon {
			return "did you mean " + cite(word) + ", followed by a name?"
		}
	}
	switch {
	case t.kind == tNumber && prev.kind == tNumber:
		return "write a number without spaces"
	case prev.kind == tNumber && month(p.text(t)) != 0:
		return dateHint
	case t.kind == tMinus || t.kind == tDots:
		return rangesHint + "; a date is year-month-day"
	case t.kind == tCompare:
		return "a chain has at most two comparisons, as in 18 <= Age < 65"
	case t.kind == tColon:
		return "a colon in a tag has no spaces round it, as in Dept:cardio; otherwise quote the tag"
	case t.kind == tComma:
		return "commas belong in a threshold, as in 2 of (a, b, c)"
	case t.kind == tName && t.first:
		if word := text.Nearest(p.text(t), slices.Values(keywords)); word != "" {
			return "did you mean " + cite(word) + ", followed by a name?"
		}
	case t.kind == tName && prev.kind == tName:
		return "quote a name that holds spaces"
	}
	return ""
}

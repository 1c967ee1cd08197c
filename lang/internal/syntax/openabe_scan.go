package syntax

import "strings"

const onlyInAbec = "the abec dialect has it"

var openABESymbols = []symbol{
	{spelling: "#", kind: tHash},
	{"!=", tBad, fault{`OpenABE has no "!="`, onlyInAbec}},
	{"≠", tBad, fault{`OpenABE has no "≠"`, onlyInAbec}},
}

func isOpenABENameStart(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || strings.ContainsRune(`/\.[]$~`, r)
}

func isOpenABENamePart(r rune) bool {
	return isOpenABENameStart(r) || isDigit(r) || strings.ContainsRune(`_,*-:!&#@%^{}`, r)
}

func scanOpenABE(s *scanner) {
	rest := s.rest()
	switch r := firstRune(rest); {
	case isOpenABENameStart(r):
		s.openABEWord(rest[:run(rest, isOpenABENamePart)])
	case isDigit(r):
		s.openABEDigits()
	case s.symbol(openABESymbols), s.symbol(policySymbols):
	case isQuote(r):
		n, _ := stringLength(rest)
		s.fail(n, fault{"OpenABE has no quoting", onlyInAbec})
	default:
		s.stray("OpenABE cannot spell it there; the abec dialect can, in quotes")
	}
}

func (s *scanner) openABEWord(word string) {
	switch {
	case word == "and" || word == "AND":
		s.emit(tAnd, len(word))
	case word == "or" || word == "OR":
		s.emit(tOr, len(word))
	case word == "in" || word == "IN":
		s.emit(tIn, len(word))
	case strings.Contains(word, "expint"):
		s.fail(len(word), fault{`OpenABE refuses a name that contains "expint"`, "it keeps that word for the bits of numbers"})
	case word == "[0]:" || word == "[1]:":
		s.fail(len(word), fault{"OpenABE keeps " + cite(word) + " for itself", ""})
	default:
		s.emit(tName, len(word))
	}
}

// openABEDigits names the cause where a number is written in a way that
// OpenABE's grammar would refuse a token later.
func (s *scanner) openABEDigits() {
	rest := s.rest()
	n := run(rest, isDigit)
	if s.last().kind != tCompare || n+1 >= len(rest) || !strings.ContainsRune("-/.,", rune(rest[n])) || !isDigit(rune(rest[n+1])) {
		s.emit(tNumber, n)
		return
	}
	switch k, length, f := scanConstant(rest); {
	case k == tNumber:
		s.emit(tNumber, n)
	case k == tDate, k == tTime:
		s.fail(length, fault{cite(rest[:length]) + " is not how OpenABE writes a date", openABEDateHint})
	case rest[n] == '-' || rest[n] == '/':
		s.fail(length, fault{f.message, openABEDateHint})
	default:
		s.fail(length, fault{f.message, "write a whole number in plain digits"})
	}
}

const openABEDateHint = "OpenABE writes a date as May 1, 2016"

func expectedInOpenABE(p *parser, at int) fault {
	if want := p.expectedInOpenABEValue(at); want.message != "" {
		return want
	}
	prev, t := p.at(at-1), p.at(at)
	opener := p.openerIndex(0, at)
	switch word := lowerKeyword(p.text(t)); {
	case prev.kind == tIn || p.at(opener-1).kind == tIn:
		return fault{"a range", "OpenABE writes (2-5) without its ends and {2-5} with them"}
	case !endsOperand(prev.kind) && t.kind == tNumber:
		return fault{"a name", "OpenABE has no thresholds, puts the name first in a comparison, and starts no name with a digit"}
	case !endsOperand(prev.kind):
		return fault{message: `a name or "("`}
	case word == "and" || word == "or" || word == "in":
		return fault{`"and" or "or"`, "OpenABE's keywords are all in lower case or all in upper case"}
	case lowerKeyword(p.text(prev)) == "not":
		return fault{`"and" or "or"`, `OpenABE has no "not"`}
	}
	return fault{message: `"and" or "or"`}
}

func expectedInOpenABEList(p *parser, at int) fault {
	if want := p.expectedInOpenABEValue(at); want.message != "" {
		return want
	}
	return fault{message: expectedInList(p, at).message}
}

// expectedInOpenABEValue covers an error inside the value after an operator.
func (p *parser) expectedInOpenABEValue(at int) fault {
	switch p.at(at - 1).kind {
	case tCompare:
		return fault{"a number or a date", "OpenABE's numbers run from 1 to 4294967294"}
	case tHash:
		return fault{"a width", "OpenABE's widths are #4, #8, #16 and #32"}
	}
	i, hasYear := at-1, false
	for ; p.at(i).kind == tNumber || p.at(i).kind == tMinus || p.at(i).kind == tComma; i-- {
		hasYear = hasYear || p.at(i).kind == tComma && p.at(i+1).kind == tNumber
	}
	if hasYear || p.at(i).kind != tName || p.at(i-1).kind != tCompare {
		return fault{}
	}
	return fault{"the rest of a date", "OpenABE compares only numbers and dates such as May 1, 2016; write other values as tags, such as Dept:cardio"}
}

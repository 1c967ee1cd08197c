package syntax

import (
	"fmt"
	"strings"
)

var abecSymbols = []symbol{
	{spelling: "..", kind: tDots}, {spelling: ":", kind: tColon}, {spelling: ";", kind: tSemicolon},
	{spelling: "!=", kind: tCompare}, {spelling: "≠", kind: tCompare}, {spelling: "=\u0338", kind: tCompare},
	{spelling: "!", kind: tNot},
	{"<>", tBad, fault{`"<>" is not an operator`, `write "!="`}},
	{"∧", tBad, fault{`"∧" is not an operator`, `write "and"`}},
	{"∨", tBad, fault{`"∨" is not an operator`, `write "or"`}},
	{"¬", tBad, fault{`"¬" is not an operator`, `write "not"`}},
}

func scanAbec(s *scanner) {
	rest := s.rest()
	switch r := firstRune(rest); {
	case isNameStart(r):
		s.word()
	case isDigit(r):
		s.digits()
	case r == ')' || r == '}':
		s.dropTrailingComma()
		s.symbol(policySymbols)
	case r == '(':
		s.emit(tOpen, 1)
	case strings.HasPrefix(rest, "//"):
		s.comment()
	case r == '{' && s.last().kind != tIn && startsObject(rest), len(s.tokens) == 0 && startsArray(rest):
		s.foreignTree()
	case s.startsNegative():
		s.take(scanConstant(rest))
	case s.symbol(abecSymbols), s.symbol(policySymbols):
	case isQuote(r):
		n, f := stringLength(rest)
		s.take(tString, n, f)
	default:
		s.foreign()
	}
}

func (s *scanner) word() {
	rest := s.rest()
	n := nameLength(rest)
	if k := reserved(rest[:n]); k != tName {
		s.emit(k, n)
		return
	}
	// In "attr Year:1900..2155" the colon ends the name.
	if colon := strings.IndexByte(rest[:n], ':'); colon >= 0 && !s.first && lowerKeyword(s.text(s.last())) == string(AttrKeyword) &&
		!strings.HasPrefix(strings.TrimLeftFunc(rest[n:], isBlank), ":") {
		n = colon
	} else if s.foreignName(n) {
		return
	}
	s.take(scanNamedDate(rest, n))
}

func (s *scanner) digits() {
	midRun := s.pos >= 2 && s.src[s.pos-1] == ',' && isDigit(rune(s.src[s.pos-2]))
	if n, f := scanThousands(s.rest(), midRun); f != nil {
		s.fail(n, *f)
		return
	}
	k, n, f := scanNumber(s.rest())
	if suspect := f != nil || strings.HasPrefix(s.rest()[n:], "@"); !suspect || !s.foreignGate() && !s.foreignAddress() {
		s.take(k, n, f)
	}
}

// startsNegative tells the sign in "x > -5" from the dash in "x in {2-5}".
// In "{2 -5}" it is a sign, so that a lost comma is an error and not a range.
func (s *scanner) startsNegative() bool {
	sign := minusLength(s.rest())
	return sign > 0 && isDigit(firstRune(s.rest()[sign:])) && (s.last().End < s.pos || !endsOperand(s.last().kind))
}

// dropTrailingComma lets every list in brackets end with a comma.
func (s *scanner) dropTrailingComma() {
	if n := len(s.tokens); s.last().kind == tComma && endsOperand(s.at(n-2).kind) {
		s.tokens = s.tokens[:n-1]
	}
}

// comment reads to the end of the line. Characters that end a line in only
// some editors are refused: what follows one could pass for either a comment
// or part of the policy.
func (s *scanner) comment() {
	rest := s.rest()
	n := lineLength(rest)
	// Taken for a comment, the slashes in "a//.b and c" would drop the "and c".
	if last, next := s.last(), firstRune(rest[len("//"):]); last.End == s.pos && n > len("//") && !isBlank(next) {
		switch {
		case last.kind == tName:
			s.fail(n, fault{`this "//" could be part of the name, or start a comment`, "quote the name, or put a space before the comment"})
			return
		case last.kind == tNumber && isDigit(next):
			s.fail(n, fault{`this "//" could divide, or start a comment`, "there is no arithmetic; put a space before a comment"})
			return
		}
	}
	doubtful := strings.IndexAny(rest[:n], "\v\f\u0085\u2028\u2029")
	if after := strings.TrimLeft(rest[n:], "\r"); len(after) < len(rest)-n && after != "" && after[0] != '\n' && s.hasLineFeed() {
		doubtful = n
	}
	if doubtful >= 0 {
		s.fail(n, fault{fmt.Sprintf("this comment holds %U, which only some editors show as the end of a line", firstRune(rest[doubtful:])), "replace it with a plain line ending"})
		return
	}
	s.comments = append(s.comments, Span{s.pos, s.pos + n})
	s.checkLimits(Span{s.pos, s.pos + n})
	s.pos += n
}

func (s *scanner) hasLineFeed() bool {
	if s.lineFeed == nil {
		s.lineFeed = new(strings.Contains(s.src, "\n"))
	}
	return *s.lineFeed
}

// foreign reports what belongs to another language.
func (s *scanner) foreign() {
	rest := s.rest()
	word := rest[:wordLength(rest)]
	comments := fault{"this is not how a comment is written", "a comment runs from // to the end of its line"}
	switch {
	case strings.HasPrefix(rest, "/*"):
		n := len(rest)
		if end := strings.Index(rest, "*/"); end >= 0 {
			n = end + len("*/")
		}
		s.fail(n, comments)
	case rest[0] == '#' && (s.first || s.last().End < s.pos):
		s.fail(lineLength(rest), comments)
	case rest[0] == '[':
		n := run(rest, func(r rune) bool { return r != ']' && r != '\n' && r != '\r' })
		if strings.HasPrefix(rest[n:], "]") {
			n++
		}
		s.fail(n, fault{"square brackets have no meaning here", "write a range as 2..5 and a set as {2, 5}"})
	case strings.HasPrefix(rest, markdownFence):
		s.fail(lineLength(rest), fault{"this line is a Markdown fence", "delete it"})
	case rest[0] == '*' && word != "" && !endsOperand(s.last().kind) && s.last().kind != tBad:
		s.wildcard(word)
	case rest[0] == '*' || rest[0] == '+':
		s.stray(`quote a name that holds it, as in "a+b"; a formula such as a*b+c needs the formula dialect (--from formula)`)
	case strings.ContainsFunc(word, isNamePart) && !isNamePart(firstRune(word)) && (s.last().End < s.pos || !isValue(s.last().kind)):
		s.fail(len(word), fault{"a bare name cannot start with " + cite(string(firstRune(word))), quoteHint(word)})
	default:
		s.stray("quote a name that holds it")
	}
}

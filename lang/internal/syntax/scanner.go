package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/text"
)

type kind uint8

const (
	tEnd kind = iota
	tBad      // already reported
	tName
	tString
	tNumber
	tDate
	tTime
	tDays // May 1-10, 2016
	tAnd
	tOr
	tNot
	tNotIn // the "not" of "not in"
	tIn
	tOf
	tCompare
	tOpen
	tClose
	tOpenSet
	tCloseSet
	tComma
	tColon
	tSemicolon
	tDots
	tMinus
	tHash
	tBar
	tAttr
	tImport
	tOption
	tTag
	tLet
	tPolicy
	tTest
	tWord // a name in a place where it is a keyword: see [scanner.isWord]
	kinds // how many there are
)

type token struct {
	Span
	kind kind
	// first is set where the token is the first on its line.
	first bool
}

// A symbol is a fixed spelling of a token, or of a common mistake.
type symbol struct {
	spelling string
	kind     kind
	mistake  fault
}

// policySymbols are the symbols that the abec and OpenABE dialects share. As
// in every such table, a spelling comes before its prefixes.
var policySymbols = []symbol{
	{spelling: "(", kind: tOpen}, {spelling: ")", kind: tClose}, {spelling: ",", kind: tComma},
	{spelling: "{", kind: tOpenSet}, {spelling: "}", kind: tCloseSet},
	{"=<", tBad, fault{`"=<" is not an operator`, `write "<=" for "at most"`}},
	{"=>", tBad, fault{`"=>" is not an operator`, `write ">=" for "at least"`}},
	{spelling: "<=", kind: tCompare}, {spelling: ">=", kind: tCompare}, {spelling: "==", kind: tCompare},
	{spelling: "<", kind: tCompare}, {spelling: ">", kind: tCompare}, {spelling: "=", kind: tCompare},
	{spelling: "≤", kind: tCompare}, {spelling: "≥", kind: tCompare},
	{spelling: "&&", kind: tAnd}, {spelling: "||", kind: tOr},
	{"&", tBad, fault{`"&" is not an operator`, `write "and"`}},
	{"|", tBad, fault{`"|" is not an operator in a policy`, `write "or"; bars separate the items of an attribute list`}},
	{spelling: "-", kind: tMinus}, {spelling: "−", kind: tMinus}, {spelling: "–", kind: tMinus},
}

// A scanner splits a text into tokens. It holds what all grammars share; each
// supplies the function that reads one token.
type scanner struct {
	src      string
	pos      int
	tokens   []token
	comments []Span
	problems *Problems
	depth    int // of parentheses
	nots     int // in a row
	first    bool
	stopped  bool
	lineFeed *bool // whether src has one, once that is known
}

// scan calls next at the start of each token. It ends the tokens with tEnd,
// or returns nil if a limit stopped it.
func scan(src string, problems *Problems, next func(*scanner)) *scanner {
	s := &scanner{src: src, problems: problems, first: true, tokens: make([]token, 0, min(len(src)/2+2, 1<<12))}
	for s.skipSpace(); s.pos < len(src); s.skipSpace() {
		next(s)
		if s.stopped || problems.Full() {
			return nil
		}
	}
	end := s.last().End
	s.tokens = append(s.tokens, token{Span{end, end}, tEnd, true})
	return s
}

func (s *scanner) rest() string { return s.src[s.pos:] }

func (s *scanner) text(t token) string { return s.src[t.Start:t.End] }

// last returns the latest token, or a tEnd if there is none.
func (s *scanner) last() token { return s.at(len(s.tokens) - 1) }

// at returns token i, or a tEnd if there is none.
func (s *scanner) at(i int) token {
	if i < 0 || i >= len(s.tokens) {
		return token{}
	}
	return s.tokens[i]
}

func (s *scanner) skipSpace() {
	for s.pos < len(s.src) {
		r, n := utf8.DecodeRuneInString(s.rest())
		if r == '\n' || r == '\r' {
			s.first = true
		} else if !isBlank(r) {
			return
		}
		s.pos += n
	}
}

// emit takes the next n bytes as a token.
func (s *scanner) emit(k kind, n int) {
	span := Span{s.pos, s.pos + n}
	if len(s.tokens) == cap(s.tokens) {
		s.tokens = slices.Grow(s.tokens, len(s.tokens)) // append would grow it by only a quarter
	}
	s.tokens = append(s.tokens, token{span, k, s.first})
	s.pos, s.first = span.End, false
	if s.nots++; k != tNot {
		s.nots = 0
	}
	switch k {
	case tOpen:
		s.depth++
	case tClose:
		s.depth = max(0, s.depth-1)
	}
	s.checkLimits(span)
}

// checkLimits stops the scan before the parser can run out of stack or memory.
func (s *scanner) checkLimits(latest Span) {
	switch {
	case len(s.tokens)+len(s.comments) > MaxTokens:
		s.problems.Add(latest, CodeLimit, fmt.Sprintf("the text has more than the limit of %d tokens and comments", MaxTokens), "")
	case s.depth+s.nots > MaxNesting:
		s.problems.TooDeep(latest)
	default:
		return
	}
	s.stopped = true
}

// fail reports the next n bytes. Of faults that touch, only the first is news.
func (s *scanner) fail(n int, f fault) {
	if last := s.last(); last.kind != tBad || last.End != s.pos {
		s.problems.Add(Span{s.pos, s.pos + n}, CodeSyntax, f.message, f.hint)
	}
	s.emit(tBad, n)
}

// take emits a token of kind k, or fails if there is a fault.
func (s *scanner) take(k kind, n int, f *fault) {
	if f != nil {
		s.fail(n, *f)
	} else {
		s.emit(k, n)
	}
}

// symbol takes the first symbol of table that the text goes on with.
func (s *scanner) symbol(table []symbol) bool {
	rest := s.rest()
	for i := range table {
		sym := &table[i]
		if sym.spelling[0] != rest[0] || !strings.HasPrefix(rest, sym.spelling) {
			continue
		}
		if sym.kind == tBad {
			s.fail(len(sym.spelling), sym.mistake)
		} else {
			s.emit(sym.kind, len(sym.spelling))
		}
		return true
	}
	return false
}

// stray reports the next character, which starts no token.
func (s *scanner) stray(hint string) {
	r, n := utf8.DecodeRuneInString(s.rest())
	if text.Visible(r) {
		s.fail(n, fault{"unexpected character " + cite(string(r)), hint})
	} else {
		s.fail(n, fault{fmt.Sprintf("unexpected invisible character %U", r), "delete it"})
	}
}

// isBlank reports whether r is a space within a line. A byte-order mark is one
// because joining files leaves it at the start of a line.
func isBlank(r rune) bool {
	return r == ' ' || r == '\t' || r == '\f' || r == '\uFEFF' || r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// run returns the length of the longest prefix of s whose characters pass ok.
func run(s string, ok func(rune) bool) int {
	for i, r := range s {
		if !ok(r) {
			return i
		}
	}
	return len(s)
}

// lineLength returns the length of s up to its first line ending.
func lineLength(s string) int {
	return run(s, func(r rune) bool { return r != '\n' && r != '\r' })
}

// firstRune returns utf8.RuneError for an empty string.
func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

// cite shows a piece of input in a message.
func cite(s string) string { return `"` + text.Safe(text.Clip(s, 40)) + `"` }

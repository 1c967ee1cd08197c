package syntax

import (
	"fmt"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
)

// A parser turns a grammar's structs into the tree. After it reports an error
// it goes on with nil in the place of a term; such a tree is thrown away.
type parser struct {
	*scanner
	nesting int
	// base is the first token of the tree that is being turned.
	base int
}

func (p *parser) errorAt(span Span, message, hint string) {
	p.problems.Add(span, CodeSyntax, message, hint)
}

// unexpected reports token at, in a statement that starts at token start.
// want.message names what should have stood there.
func (p *parser) unexpected(start, at int, want fault) {
	t := p.at(at)
	if t.kind == tBad {
		return
	}
	found := cite(p.text(t))
	switch t.kind {
	case tEnd:
		found = "the end of the text"
	case tString:
		found = "a quoted string"
	}
	open, inside := p.opener(start, at)
	switch {
	case inside && endsStatement(t.kind) && endsOperand(p.at(at-1).kind):
		p.errorAt(open.Span, "this "+cite(p.text(open))+" is never closed", "")
	case !inside && t.kind == tClose && endsOperand(p.at(at-1).kind):
		p.errorAt(t.Span, "this "+cite(p.text(t))+" closes nothing", "")
	default:
		p.errorAt(t.Span, "expected "+want.message+", found "+found, want.hint)
	}
}

// opener returns the innermost bracket that is open at token at.
func (p *parser) opener(start, at int) (token, bool) {
	i := p.openerIndex(start, at)
	return p.at(i), i >= 0
}

func (p *parser) openerIndex(start, at int) int {
	depth := 0
	for i := at - 1; i >= start; i-- {
		switch p.tokens[i].kind {
		case tClose, tCloseSet:
			depth++
		case tOpen, tOpenSet:
			if depth--; depth < 0 {
				return i
			}
		}
	}
	return -1
}

func isValue(k kind) bool { return tName <= k && k <= tDays }

func endsOperand(k kind) bool { return isValue(k) || k == tClose || k == tCloseSet }

func isReserved(k kind) bool { return tAnd <= k && k <= tOf }

func startsStatement(k kind) bool { return tAttr <= k && k <= tTest }

func endsStatement(k kind) bool { return k == tEnd || k == tSemicolon || startsStatement(k) }

// name returns a tName or tString token as a name in NFC.
func (p *parser) name(t token) *Term {
	term := p.value(t)
	if term != nil && term.Text == "" {
		p.errorAt(t.Span, "a name cannot be empty", "")
		return nil
	}
	return term
}

// value is name for a token that may be a string, and so may be empty.
func (p *parser) value(t token) *Term { return p.valueWith(t, noBreakSpaces) }

// valueWith is value, given the characters to read as a space within quotes.
func (p *parser) valueWith(t token, spaces string) *Term {
	term := &Term{Span: t.Span, Kind: Bare, Text: p.text(t)}
	if t.kind == tString {
		var f *fault
		if term.Text, f = unquoteWith(term.Text, spaces); f != nil {
			p.errorAt(t.Span, f.message, f.hint)
			return nil
		}
		term.Kind = Quoted
	}
	const joiner = "\u034F" // which NFC inserts after 30 marks in a row
	written := term.Text
	switch term.Text = norm.NFC.String(written); {
	case term.Text != written && strings.Count(term.Text, joiner) > strings.Count(written, joiner):
		p.problems.Add(t.Span, CodeLimit, "this name has more than the limit of 30 combining marks in a row", "")
	case len(term.Text) > MaxName:
		p.problems.Add(t.Span, CodeLimit, fmt.Sprintf("this name is longer than the limit of %d bytes", MaxName), "")
	default:
		return term
	}
	return nil
}

// operator returns the plain spelling of a tCompare token.
func (s *scanner) operator(t token) string {
	switch op := s.text(t); op {
	case "=":
		return "=="
	case "≤":
		return "<="
	case "≥":
		return ">="
	case "≠", "=\u0338":
		return "!="
	default:
		return op
	}
}

// token returns the scanner's token for one that participle captured.
func (p *parser) token(captured *lexer.Token) token { return p.tokens[p.base+index(captured)] }

func (p *parser) span(first, last int) Span { return p.tokens[first].To(p.tokens[last].Span) }

func (p *parser) between(first, last *lexer.Token) Span { return p.token(first).To(p.token(last).Span) }

// A production is a struct of a grammar that knows its first and last tokens.
type production interface {
	tokens() (first, last *lexer.Token)
}

func outermost(tokens []lexer.Token) (first, last *lexer.Token) {
	return &tokens[0], &tokens[len(tokens)-1]
}

func ends[P production](parts []P) (first, last *lexer.Token) {
	first, _ = parts[0].tokens()
	_, last = parts[len(parts)-1].tokens()
	return first, last
}

// gate builds args, and joins them if there are several.
func gate[P production](p *parser, and bool, args []P, build func(P) Node) Node {
	if len(args) == 1 {
		return build(args[0])
	}
	g := &Gate{p.between(ends(args)), and, make([]Node, len(args))}
	for i, arg := range args {
		g.Args[i] = build(arg)
	}
	return g
}

// bare returns a file that holds one expression, or none if it had errors.
func (p *parser) bare(x Node) *File {
	if p.problems.Count > 0 {
		return &File{}
	}
	return &File{Statements: []Node{&Definition{Span: x.Extent(), Keyword: PolicyKeyword, X: x}}}
}

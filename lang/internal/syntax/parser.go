package syntax

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
)

// classes names the sets of tokens that a grammar tells apart. Giving several
// kinds one name spares participle a branch for each.
type classes map[string][]kind

// Symbols implements lexer.Definition.
func (c classes) Symbols() map[string]lexer.TokenType {
	symbols := map[string]lexer.TokenType{"EOF": lexer.EOF}
	for name, members := range c {
		symbols[name] = lexer.TokenType(members[0])
	}
	return symbols
}

// Lex implements lexer.Definition. Tokens reach participle through a feed.
func (classes) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// A grammar is a participle parser of the struct G.
type grammar[G any] struct {
	parser *participle.Parser[G]
	types  [kinds]lexer.TokenType
}

// lazyGrammar builds a grammar on first use, so that a process pays only for
// the dialects that it reads. Every grammar is LL(1): with no backtracking,
// time is linear and an error is at the first token that cannot be right.
func lazyGrammar[G any](c classes) func() *grammar[G] {
	return sync.OnceValue(func() *grammar[G] {
		g := &grammar[G]{parser: participle.MustBuild[G](participle.Lexer(c), participle.UseLookahead(0))}
		for k := range g.types {
			g.types[k] = lexer.TokenType(k)
		}
		g.types[tEnd] = lexer.EOF
		for _, members := range c {
			for _, k := range members {
				g.types[k] = lexer.TokenType(members[0])
			}
		}
		return g
	})
}

// A feed hands scanned tokens to participle, each with its index as its offset.
type feed struct {
	tokens []token
	types  *[kinds]lexer.TokenType
	next   int
}

// Next implements lexer.Lexer.
func (f *feed) Next() (lexer.Token, error) {
	t := lexer.Token{Type: f.types[f.tokens[f.next].kind], Pos: lexer.Position{Offset: f.next}}
	f.next++
	return t, nil
}

// index returns the place among the scanner's tokens of one that participle captured.
func index(t *lexer.Token) int { return t.Pos.Offset }

func (g *grammar[G]) open(s *scanner) *lexer.PeekingLexer {
	tokens, _ := lexer.Upgrade(&feed{tokens: s.tokens, types: &g.types}) // a feed never fails
	return tokens
}

// parse reads one G and leaves what follows. On an error it returns nil and
// the index of the token at fault.
func (g *grammar[G]) parse(tokens *lexer.PeekingLexer) (*G, int) {
	tree, err := g.parser.ParseFromLexer(tokens, participle.AllowTrailing(true))
	if err == nil {
		return tree, index(tokens.Peek())
	}
	if located, ok := errors.AsType[participle.Error](err); ok {
		return nil, located.Position().Offset
	}
	return nil, index(tokens.Peek())
}

// parseAll scans src and reads all of it as one G. On an error it returns nil,
// after asking expected what should have stood at the token at fault.
func (g *grammar[G]) parseAll(src string, problems *Problems, next func(*scanner), expected func(p *parser, at int) fault) (*parser, *G) {
	s := scan(src, problems, next)
	if s == nil {
		return nil, nil
	}
	p := &parser{scanner: s}
	tree, at := g.parse(g.open(s))
	if tree == nil || p.at(at).kind != tEnd {
		p.unexpected(0, at, expected(p, at))
		return nil, nil
	}
	return p, tree
}

// A parser turns a grammar's structs into the tree. After it reports an error
// it goes on with nil in the place of a term; such a tree is thrown away.
type parser struct {
	*scanner
	nesting int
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
		p.errorAt(t.Span, `this ")" closes nothing`, "")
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

func endsOperand(k kind) bool {
	return tName <= k && k <= tDays || k == tClose || k == tCloseSet
}

func isReserved(k kind) bool { return tAnd <= k && k <= tOf }

func startsStatement(k kind) bool { return tAttr <= k && k <= tTest }

func endsStatement(k kind) bool { return k == tEnd || k == tSemicolon || startsStatement(k) }

// name returns a tName or tString token as a name in NFC.
func (p *parser) name(t token) *Term {
	term := &Term{Span: t.Span, Kind: Bare, Text: p.text(t)}
	if t.kind == tString {
		var f *fault
		if term.Text, f = unquote(term.Text); f != nil {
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
	case term.Text == "":
		p.errorAt(t.Span, "a name cannot be empty", "")
	case len(term.Text) > MaxName:
		p.problems.Add(t.Span, CodeLimit, fmt.Sprintf("this name is longer than the limit of %d bytes", MaxName), "")
	default:
		return term
	}
	return nil
}

// operator returns the plain spelling of a tCompare token.
func (p *parser) operator(t token) string {
	switch op := p.text(t); op {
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

// A stretch is an expression with the indices of its first and last tokens.
type stretch struct {
	node        Node
	first, last int
}

func (p *parser) span(first, last int) Span { return p.tokens[first].To(p.tokens[last].Span) }

// paren puts inner in the parentheses that stand round it.
func (p *parser) paren(inner stretch) stretch {
	first, last := inner.first-1, inner.last+1
	return stretch{&Paren{p.span(first, last), inner.node}, first, last}
}

// connect joins operands by the connectives between them, "and" before "or".
// Grammars read them as one flat list, which costs participle the least.
func (p *parser) connect(operand func(i int) stretch) stretch {
	i := 0
	return p.gate(tOr, func() stretch {
		return p.gate(tAnd, func() stretch {
			i++
			return operand(i - 1)
		})
	})
}

// gate takes arguments from next for as long as connective follows them.
func (p *parser) gate(connective kind, next func() stretch) stretch {
	s := next()
	if p.tokens[s.last+1].kind != connective {
		return s
	}
	args := append(make([]Node, 0, 4), s.node)
	for p.tokens[s.last+1].kind == connective {
		arg := next()
		args, s.last = append(args, arg.node), arg.last
	}
	s.node = &Gate{p.span(s.first, s.last), connective == tAnd, args}
	return s
}

// bare returns a file that holds one expression, or none if it had errors.
func (p *parser) bare(s stretch) *File {
	if p.problems.Count > 0 {
		return &File{}
	}
	return &File{Statements: []Node{&Definition{Span: p.span(s.first, s.last), Keyword: PolicyKeyword, X: s.node}}}
}

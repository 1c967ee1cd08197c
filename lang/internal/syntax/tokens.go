package syntax

import (
	"cmp"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// TokenKind is as much of a token's kind as a tool that shows text needs.
type TokenKind uint8

// The kinds of token, which package lang documents.
const (
	BadToken TokenKind = iota
	CommentToken
	StatementToken
	KeywordToken
	NameToken
	QuotedToken
	ConstantToken
	SymbolToken
)

// Token is a token or a comment.
type Token struct {
	Span
	Kind TokenKind
	Text string
}

// Tokens splits abec source as [ParseAbec] does, and goes on past any number of errors.
func Tokens(src string) []Token {
	s := scanTolerantly(src, scanAbec)
	s.markKeywords()
	return s.export()
}

// ListTokens is [Tokens] for a list with bars. It has none for JSON.
func ListTokens(src string) []Token {
	if IsJSON(src) {
		return nil
	}
	return scanTolerantly(src, listScanner(scanList)).export()
}

// scanTolerantly forgets each error. If a limit stops it, the rest is one bad token.
func scanTolerantly(src string, next func(*scanner)) *scanner {
	s := &scanner{}
	scan(src, &Problems{}, func(running *scanner) {
		s = running
		next(s)
		*s.problems = Problems{}
	})
	if s.stopped {
		s.tokens = append(s.tokens, token{Span: Span{s.pos, len(src)}, kind: tBad})
	}
	return s
}

func (s *scanner) export() []Token {
	all := make([]Token, 0, len(s.tokens)+len(s.comments))
	for _, t := range s.tokens {
		if t.End > t.Start {
			kind, text := s.describe(t)
			all = append(all, Token{t.Span, kind, text})
		}
	}
	for _, c := range s.comments {
		all = append(all, Token{c, CommentToken, s.src[c.Start:c.End]})
	}
	slices.SortFunc(all, func(a, b Token) int { return cmp.Compare(a.Start, b.Start) })
	return all
}

func (s *scanner) describe(t token) (TokenKind, string) {
	switch written := s.text(t); {
	case t.kind == tBad:
		return BadToken, written
	case t.kind == tName:
		return NameToken, norm.NFC.String(written)
	case t.kind == tString:
		if text, f := unquote(written); f == nil {
			return QuotedToken, norm.NFC.String(text)
		}
		return BadToken, written
	case isValue(t.kind):
		return ConstantToken, written
	case startsStatement(t.kind):
		return StatementToken, s.literal(t)
	case t.kind == tWord || isReserved(t.kind):
		return KeywordToken, s.literal(t)
	case t.kind == tCompare:
		return SymbolToken, s.operator(t)
	default:
		return SymbolToken, cmp.Or(s.literal(t), written)
	}
}

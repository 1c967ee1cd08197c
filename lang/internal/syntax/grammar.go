package syntax

import (
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// classes names the sets of tokens that a grammar tells apart. Giving several
// kinds one name spares participle a branch for each. A token that has one
// meaning needs no class, since a grammar can write its [scanner.literal].
type classes map[string][]kind

// A vocabulary is the lexer.Definition of some classes.
type vocabulary map[string]lexer.TokenType

// Symbols implements lexer.Definition.
func (v vocabulary) Symbols() map[string]lexer.TokenType { return v }

// Lex implements lexer.Definition. Tokens reach participle through a feed.
func (vocabulary) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// A grammar is a participle parser of the struct G.
type grammar[G any] struct {
	parser  *participle.Parser[G]
	classes classes
	types   [kinds]lexer.TokenType
	// productions reads the grammar back, which only an error needs.
	productions func() (map[string]pattern, string)
}

// lazyGrammar builds a grammar on first use, so that a process pays only for
// the dialects that it reads. Every grammar is LL(1): with no backtracking,
// time is linear and an error is at the first token that cannot be right.
func lazyGrammar[G any](c classes) func() *grammar[G] {
	return sync.OnceValue(func() *grammar[G] {
		g, symbols := &grammar[G]{classes: c}, vocabulary{"EOF": lexer.EOF}
		for k := range g.types {
			g.types[k] = lexer.TokenType(k)
		}
		g.types[tEnd] = lexer.EOF
		for name, members := range c {
			symbols[name] = lexer.TokenType(members[0])
			for _, k := range members {
				g.types[k] = symbols[name]
			}
		}
		g.parser = participle.MustBuild[G](participle.Lexer(symbols), participle.UseLookahead(0))
		g.productions = sync.OnceValues(func() (map[string]pattern, string) { return readEBNF(g.parser.String()) })
		return g
	})
}

// literals holds how grammars write the tokens that have one meaning, however
// the text spells them.
var literals = [kinds]string{
	tAnd: "and", tOr: "or", tNot: "not", tNotIn: "not", tIn: "in", tOf: "of",
	tOpen: "(", tClose: ")", tOpenSet: "{", tCloseSet: "}", tComma: ",", tColon: ":", tDots: "..", tMinus: "-", tHash: "#", tBar: "|",
}

// literal returns the literal of a grammar that t matches, or "".
func (s *scanner) literal(t token) string {
	switch {
	case t.kind == tWord || startsStatement(t.kind):
		return lowerKeyword(s.text(t))
	case t.kind == tCompare && s.operator(t) == "==":
		return "="
	}
	return literals[t.kind]
}

// A feed hands a run of scanned tokens to participle, each with its index in the
// run as its offset.
type feed struct {
	*scanner
	types *[kinds]lexer.TokenType
	run   []token
	next  int
}

// Next implements lexer.Lexer.
func (f *feed) Next() (lexer.Token, error) {
	t := token{kind: tEnd}
	if f.next < len(f.run) {
		t = f.run[f.next]
	}
	f.next++
	return lexer.Token{Type: f.types[t.kind], Value: f.literal(t), Pos: lexer.Position{Offset: f.next - 1}}, nil
}

// index returns the place in its run of a token that participle captured.
func index(t *lexer.Token) int { return t.Pos.Offset }

// predict returns what could stand at token at, in a G that starts at token start.
func (g *grammar[G]) predict(s *scanner, start, at int, wordings map[string]wording) *prediction {
	members := map[string][]kind{}
	for name, kinds := range g.classes {
		members["<"+strings.ToLower(name)+">"] = kinds
	}
	productions, root := g.productions()
	w := &prediction{productions: productions, wordings: wordings, next: start, stop: at}
	w.matches = func(terminal string, i int) bool {
		if kinds, isClass := members[terminal]; isClass {
			return slices.Contains(kinds, s.tokens[i].kind)
		}
		return strings.Trim(terminal, `"`) == s.literal(s.tokens[i])
	}
	w.symbol(root, wording{})
	return w
}

// parse reads one G from the tokens from start up to stop, and returns it with the
// index of the next token. On an error it returns nil and that of the token at fault.
func (g *grammar[G]) parse(s *scanner, start, stop int) (*G, int) {
	tokens, _ := lexer.Upgrade(&feed{scanner: s, types: &g.types, run: s.tokens[start:stop]}) // a feed never fails
	tree, err := g.parser.ParseFromLexer(tokens, participle.AllowTrailing(true))
	if err == nil {
		return tree, start + index(tokens.Peek())
	}
	if located, ok := errors.AsType[participle.Error](err); ok {
		return nil, start + located.Position().Offset
	}
	return nil, start + index(tokens.Peek())
}

// parseAll scans src and reads all of it as one G. On an error it returns nil,
// after asking expected what should have stood at the token at fault.
func (g *grammar[G]) parseAll(src string, problems *Problems, next func(*scanner), expected func(p *parser, at int) fault, memo *shapes[G]) (*parser, *G) {
	s := scan(src, problems, next)
	if s == nil {
		return nil, nil
	}
	p := &parser{scanner: s}
	tree, at := memo.parse(g, s, 0, len(s.tokens)-1)
	if tree == nil || p.at(at).kind != tEnd {
		p.unexpected(0, at, expected(p, at))
		return nil, nil
	}
	return p, tree
}

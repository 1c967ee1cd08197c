package editor

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang"
)

// Class is the part that a piece of text plays.
type Class string

// The classes.
const (
	Comment  Class = "comment"
	Keyword  Class = "keyword"
	Operator Class = "operator"
	Type     Class = "type"     // a word such as date, an encoding or an option
	Constant Class = "constant" // a number, a date or a time
	String   Class = "string"

	Attribute Class = "attribute"
	Value     Class = "value" // of an enum
	Tag       Class = "tag"
	Let       Class = "let"
	Policy    Class = "policy"
)

// A symbol is what a name stands for.
type symbol struct {
	class Class
	name  string
	// of is the attribute that a Value belongs to.
	of string
}

type token struct {
	Range
	kind lang.TokenKind
	// symbol.name is the token's [lang.Token.Text]. Punctuation has no class.
	symbol
	defines bool
}

// is reports whether t is one of some keywords or symbols.
func (t token) is(words ...string) bool {
	return (t.kind == lang.KeywordToken || t.kind == lang.SymbolToken) && slices.Contains(words, t.name)
}

func (t token) isName() bool { return t.kind == lang.NameToken || t.kind == lang.QuotedToken }

func (t token) isSymbol() bool {
	return t.class == Attribute || t.class == Value || t.class == Tag || t.class == Let || t.class == Policy
}

func (t token) compares() bool { return t.is("==", "!=", "<", "<=", ">", ">=") }

func (t token) endsOperand() bool {
	return t.isName() || t.kind == lang.ConstantToken || t.is(")", "}")
}

// A statement is a run of tokens, which need not parse.
type statement struct {
	// keyword is "" for a bare expression.
	keyword string
	tokens  []token
	// list is the attribute list of a test line, whose own tokens end tokens.
	list Range
}

func (s statement) extent() Range { return Range{s.tokens[0].Start, s.tokens[len(s.tokens)-1].End} }

// at returns token i, or one that is nothing.
func at(tokens []token, i int) token {
	if i < 0 || i >= len(tokens) {
		return token{}
	}
	return tokens[i]
}

// An outline is a text split into statements.
type outline struct {
	*Text
	statements []statement
	comments   []Range
}

func newOutline(text *Text) *outline {
	o := &outline{Text: text}
	scanned := lang.Tokens(text.Content)
	tokens := make([]token, 0, len(scanned))
	for _, t := range scanned {
		if t.Kind == lang.CommentToken {
			o.comments = append(o.comments, Range{t.Start, t.End})
		} else {
			tokens = append(tokens, newToken(t, 0))
		}
	}
	for len(tokens) > 0 {
		n := o.statementLength(tokens)
		s := statement{tokens: tokens[:n:n]}
		if tokens[0].kind == lang.StatementToken {
			s.keyword = tokens[0].name
		}
		if s.keyword == "test" {
			o.openList(&s)
		}
		o.statements, tokens = append(o.statements, s), tokens[n:]
	}
	return o
}

func newToken(scanned lang.Token, base int) token {
	t := token{Range: Range{base + scanned.Start, base + scanned.End}, kind: scanned.Kind, symbol: symbol{name: scanned.Text}}
	switch t.kind {
	case lang.StatementToken, lang.KeywordToken:
		t.class = Keyword
	case lang.ConstantToken:
		t.class = Constant
	case lang.QuotedToken:
		t.class = String
	case lang.SymbolToken:
		if t.compares() || t.is("..", "-") {
			t.class = Operator
		}
	case lang.BadToken, lang.CommentToken, lang.NameToken:
	}
	return t
}

// statementLength counts the tokens of the first statement. A bare expression
// has no keyword: it starts where a new line cannot go on with what is before.
func (o *outline) statementLength(tokens []token) int {
	depth := 0
	for i := 1; i < len(tokens); i++ {
		prev, t := tokens[i-1], tokens[i]
		switch {
		case t.kind == lang.StatementToken, prev.is(";"):
			return i
		case prev.is("(", "{"):
			depth++
		case prev.is(")", "}"):
			depth--
		}
		startsOperand := t.isName() || t.kind == lang.ConstantToken || t.is("(") || t.is("not") && !at(tokens, i+1).is("in")
		if depth <= 0 && startsOperand && prev.endsOperand() && strings.ContainsAny(o.Content[prev.End:t.Start], "\r\n") {
			return i
		}
	}
	return len(tokens)
}

// openList puts the tokens of a test line's list between its quotes. A list with
// escapes stays one string, since they shift the places inside.
func (o *outline) openList(s *statement) {
	i := slices.IndexFunc(s.tokens, func(t token) bool { return t.is("allows", "denies") }) + 1
	list := at(s.tokens, i)
	if i == 0 || list.kind != lang.QuotedToken {
		return
	}
	_, opening := utf8.DecodeRuneInString(o.excerpt(list.Range))
	_, closing := utf8.DecodeLastRuneInString(o.excerpt(list.Range))
	inside := Range{list.Start + opening, list.End - closing}
	scanned := lang.ListTokens(o.excerpt(inside))
	if len(scanned) == 0 || strings.Contains(o.excerpt(inside), `\`) {
		return
	}
	quote := func(r Range) token { return token{Range: r, kind: lang.SymbolToken, symbol: symbol{class: String}} }
	tokens := make([]token, 0, len(s.tokens)+len(scanned)+1)
	tokens = append(append(tokens, s.tokens[:i]...), quote(Range{list.Start, inside.Start}))
	for _, t := range scanned {
		tokens = append(tokens, newToken(t, inside.Start))
	}
	s.list, s.tokens = inside, append(append(tokens, quote(Range{inside.End, list.End})), s.tokens[i+1:]...)
}

// statementAt returns the last statement that starts at or before an offset.
func (o *outline) statementAt(offset int) statement {
	i := sort.Search(len(o.statements), func(i int) bool { return o.statements[i].tokens[0].Start > offset })
	if i == 0 {
		return statement{}
	}
	return o.statements[i-1]
}

// tokenAt returns the token under a cursor, or else the name that ends at it.
func (o *outline) tokenAt(offset int) (token, bool) {
	tokens := o.statementAt(offset).tokens
	i := sort.Search(len(tokens), func(i int) bool { return tokens[i].Start > offset }) - 1
	if prev := at(tokens, i-1); !at(tokens, i).isName() && prev.isName() && prev.End == offset {
		i--
	}
	t := at(tokens, i)
	return t, i >= 0 && (offset < t.End || offset == t.End && t.isName())
}

// tokens yields each token with its statement.
func (o *outline) tokens(yield func(statement, token) bool) {
	for _, s := range o.statements {
		for _, t := range s.tokens {
			if !yield(s, t) {
				return
			}
		}
	}
}

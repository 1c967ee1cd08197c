package lang

import "github.com/abec/abec/lang/internal/syntax"

// TokenKind says what a [Token] is.
type TokenKind uint8

// The kinds of token.
const (
	BadToken       = TokenKind(syntax.BadToken)       // text that makes no token
	CommentToken   = TokenKind(syntax.CommentToken)   // with its slashes
	StatementToken = TokenKind(syntax.StatementToken) // a word where it starts a statement
	KeywordToken   = TokenKind(syntax.KeywordToken)   // any other word where it is a keyword
	NameToken      = TokenKind(syntax.NameToken)      // a bare name
	QuotedToken    = TokenKind(syntax.QuotedToken)    // a name, a path or a list in quotes
	ConstantToken  = TokenKind(syntax.ConstantToken)  // such as a number or a date
	SymbolToken    = TokenKind(syntax.SymbolToken)    // a comparison's operator, or punctuation
)

// Token is a piece of a text, for tools that show the text while it has errors.
type Token struct {
	// Start and End count bytes.
	Start, End int
	Kind       TokenKind
	// Text is a name in NFC, without quotes or escapes, or the usual spelling of
	// a keyword or a symbol: "and" for &&, and "==" for =.
	Text string
}

// Tokens splits abec source, such as a [File.Text], as the parser does. It goes
// on past any error. It leaves out blanks, and a comma that ends a list.
func Tokens(text string) []Token { return tokens(syntax.Tokens(text)) }

// ListTokens is [Tokens] for an attribute list with bars. It has none for JSON.
func ListTokens(text string) []Token { return tokens(syntax.ListTokens(text)) }

func tokens(scanned []syntax.Token) []Token {
	all := make([]Token, len(scanned))
	for i, t := range scanned {
		all[i] = Token{t.Start, t.End, TokenKind(t.Kind), t.Text}
	}
	return all
}

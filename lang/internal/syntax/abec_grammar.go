package syntax

import "github.com/alecthomas/participle/v2/lexer"

// This file is the one description of the abec language. The parser, the
// "expected ..." of errors and the EBNF in docs/language.md all come from it.
//
// To add a construct, add its production here, build its node from the captures
// in abec.go or abec_expr.go, and run "go test ./lang/internal/syntax -update".
// The grammar must stay LL(1). A new word, which must stay usable as a name,
// also needs a case in [scanner.isWord] that says where it is a keyword.
//
// participle fills a field named Tokens with all that its production matched.
// That costs far less than a capture, so the commonest productions take their
// first and last tokens from it.

type statement struct {
	Attr       *declaration `parser:"  @@"`
	Tags       *tags        `parser:"| @@"`
	Test       *testLine    `parser:"| @@"`
	Definition *definition  `parser:"| @@"`
	Import     *importLine  `parser:"| @@"`
	Option     *optionLine  `parser:"| @@"`
	Bare       *expression  `parser:"| @@"`
}

type definition struct {
	Let  bool         `parser:"('policy' | @'let')"`
	Name *lexer.Token `parser:"@Name '='"`
	X    *expression  `parser:"@@"`
}

type declaration struct {
	Name     *lexer.Token `parser:"'attr' @Name ':'"`
	Type     *attrType    `parser:"@@"`
	Encoding *encoding    `parser:"('as' @@)?"`
}

type encoding struct {
	Word   *lexer.Token `parser:"  @Name"`
	Digits *lexer.Token `parser:"| 'ladder' '(' @Digits ')'"`
}

type attrType struct {
	// Without a Word, a type is a range, or one word such as date.
	Tokens []lexer.Token `parser:"  Value ('..' Value)?"`
	Word   string        `parser:"| @('enum' | 'ordered')"`
	Values *names        `parser:"  '(' @@ ')'"`
	SetOf  *memberType   `parser:"| 'set' 'of' @@"`
}

type memberType struct {
	Word   *lexer.Token `parser:"  @Name"`
	Values *names       `parser:"| 'enum' '(' @@ ')'"`
}

type tags struct {
	Names *names `parser:"'tag' @@"`
}

type names struct {
	Tokens []lexer.Token `parser:"Name (',' Name)*"`
}

type testLine struct {
	Policy *lexer.Token `parser:"'test' @Name?"`
	Allows bool         `parser:"(@'allows' | 'denies')"`
	List   *lexer.Token `parser:"@List"`
}

type importLine struct {
	Path *lexer.Token `parser:"'import' @Path"`
}

type optionLine struct {
	Name *lexer.Token `parser:"'option' @Name"`
}

type expression struct {
	Args []*conjunction `parser:"@@ ('or' @@)*"`
}

type conjunction struct {
	Args []*operand `parser:"@@ ('and' @@)*"`
}

// An operand spells out what may follow its head, since a production for each
// would cost every tag an attempt at all of them.
type operand struct {
	Tokens    []lexer.Token
	Op        *lexer.Token `parser:"  Value ( @Operator"`
	Second    *lexer.Token `parser:"    @Value"`
	ChainOp   *lexer.Token `parser:"    (@Operator"`
	Third     *lexer.Token `parser:"    @Value)?"`
	In        *members     `parser:"  | 'in' @@"`
	NotIn     *members     `parser:"  | 'not':NotIn 'in' @@"`
	Has       *inclusion   `parser:"  | 'has' @@"`
	Threshold *arguments   `parser:"  | 'of' @@ )?"`
	Group     *expression  `parser:"| '(' @@ ')'"`
	Negation  *negation    `parser:"| @@"`
}

// A negation takes all its nots at once, so that no run of them can exhaust the stack.
type negation struct {
	Nots []lexer.Token `parser:"@('not':Not+)"`
	X    *operand      `parser:"@@"`
}

type members struct {
	Tokens []lexer.Token
	Set    *set       `parser:"Value ('..' Value)? | @@"`
	Open   *openRange `parser:"| @@"`
}

type set struct {
	Members []*member `parser:"'{' @@ (',' @@)* '}'"`
}

type inclusion struct {
	All     bool          `parser:"('any' | @'all')"`
	Other   *lexer.Token  `parser:"( @Name"`
	Members []lexer.Token `parser:"| '{' (@(Value (',' Value)*))? '}' )"`
}

type member struct {
	Tokens []lexer.Token `parser:"Value (('..' | '-') Value)?"`
}

type openRange struct {
	Lo *lexer.Token `parser:"'(' @Value '-'"`
	Hi *lexer.Token `parser:"@Value ')'"`
}

type arguments struct {
	Args []*expression `parser:"'(' @@ (',' @@)* ')'"`
}

// values are the tokens that name or measure something. The grammar takes any
// of them wherever one may stand, since the code that builds the tree can
// better say why a number is no name.
var values = []kind{tName, tString, tNumber, tDate, tTime, tDays}

var abecGrammar = lazyGrammar[statement](classes{
	"Value": values, "Name": values, "List": values, "Path": values, "Digits": values,
	"Operator": {tCompare}, "Not": {tNot}, "NotIn": {tNotIn},
})

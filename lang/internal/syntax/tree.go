// Package syntax holds the grammars: the dialects of policy, and the
// forms of attribute list. Each has a hand-written scanner that feeds
// participle, and all give the same untyped tree, which package lang checks.
package syntax

import "math/big"

// Span is a range of byte offsets.
type Span struct{ Start, End int }

// Extent returns s, so that every node that embeds a Span is a [Node].
func (s Span) Extent() Span { return s }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// Node is a statement or an expression.
type Node interface{ Extent() Span }

// File is a parsed source.
type File struct {
	// Statements holds *Import, *Option, *AttrDecl, *TagDecl, *Definition, *Test and *Broken.
	Statements []Node
	Comments   []Span
}

// TermKind says how a [Term] was written.
type TermKind uint8

// The kinds of term.
const (
	Bare TermKind = iota + 1
	Quoted
	Number
	Date
	Time
)

// Term is a name or a constant. As an expression it is a tag or a let.
type Term struct {
	Span
	Kind TermKind
	// Text is a name or a string, without quotes or escapes, or a time as it was written.
	Text string
	// Verbatim is Text with its no-break spaces, for a JSON string that has any.
	Verbatim string
	// N is a number, a date's days since 1970, or a time's seconds.
	N *big.Int
	// Width is the N of a number's #N, or 0.
	Width int
}

// IsName reports whether t is a name rather than a constant.
func (t *Term) IsName() bool { return t.Kind == Bare || t.Kind == Quoted }

// Comparison is two terms with an operator, or a chain of three with two.
type Comparison struct {
	Span
	Terms []*Term
	Ops   []string // == != < <= > >=
}

// Label is tkn20's "Name: Value".
type Label struct {
	Span
	Name, Value *Term
}

// Brackets says what encloses the ranges of a [Membership].
type Brackets uint8

// The kinds of brackets.
const (
	NoBrackets Brackets = iota // x in 2..5
	Braces                     // x in {1, 2..5}
	Parens                     // x in (2-5), which excludes its ends
)

// Membership is "Name in Ranges" or "Name not in Ranges".
type Membership struct {
	Span
	Name     *Term
	Negated  bool
	Brackets Brackets
	Ranges   []Range
}

// Element is "X in Set" or "X not in Set", where Set is a name.
type Element struct {
	Span
	X       *Term
	Negated bool
	Set     *Term
}

// Inclusion is "Set has any Other" or, with All, "Set has all Other". Where Other
// is nil, Members stand in braces in its place.
type Inclusion struct {
	Span
	Set     *Term
	All     bool
	Other   *Term
	Members []*Term
}

// Range is two ends. For a single value they are the same pointer.
type Range struct {
	Span
	Lo, Hi *Term
}

// Not is "not X".
type Not struct {
	Span
	X Node
}

// Paren is "(X)".
type Paren struct {
	Span
	X Node
}

// Gate is two or more expressions joined by one connective.
type Gate struct {
	Span
	And  bool
	Args []Node
}

// Threshold is "Need of (Args)".
type Threshold struct {
	Span
	Need *Term
	Args []Node
}

// Import is 'import "Path"'.
type Import struct {
	Span
	// Path is as written, without quotes or escapes. It is not normalised,
	// because file systems tell Unicode's forms apart.
	Path     string
	PathSpan Span
}

// Strict is the one name that an [Option] may have.
const Strict = "strict"

// Option is "option Name".
type Option struct {
	Span
	// Name is in lower case.
	Name string
}

// AttrDecl is "attr Name: type", where the type is a Word, a Word with Values,
// or a Range.
type AttrDecl struct {
	Span
	Name *Term
	// Word is in lower case.
	Word   string
	Values []*Term
	Range  Range
	// Encoding is what follows "as", such as "prefix" or "ladder(3)", or "".
	Encoding string
}

// TagDecl is "tag Names".
type TagDecl struct {
	Span
	Names []*Term
}

// Keyword is a word that starts a statement.
type Keyword string

// The keywords that start statements.
const (
	ImportKeyword Keyword = "import"
	OptionKeyword Keyword = "option"
	AttrKeyword   Keyword = "attr"
	TagKeyword    Keyword = "tag"
	LetKeyword    Keyword = "let"
	PolicyKeyword Keyword = "policy"
	TestKeyword   Keyword = "test"
)

// Definition is a let or a policy. A bare expression is a policy with no Name.
type Definition struct {
	Span
	Keyword Keyword
	Name    *Term
	X       Node
}

// Test is a test line. Policy is nil where the line names none.
type Test struct {
	Span
	Policy *Term
	Allows bool
	// List is the attribute list, without quotes or escapes.
	List     string
	ListSpan Span
}

// Broken stands for a statement with a syntax error, so that uses of what it
// defines give no further errors. Name is "" where it could not be read.
type Broken struct {
	Span
	Keyword Keyword
	Name    string
}

// Item is an entry of an attribute list: a tag, or a name with a Value or an Array.
type Item struct {
	Name *Term
	// Value holds text wherever the schema decides its meaning: see [Constant].
	Value *Term
	// Array is the place of a JSON array, which holds Members, or nil.
	Array   *Span
	Members []*Term
	// Absent is set for JSON's false. It is also set for an empty object, whose
	// Name ends in a dot.
	Absent bool
	// Within is the name of the nested JSON object that holds the item, if any.
	Within string
}

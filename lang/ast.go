package lang

import (
	"math/big"

	"github.com/abec/abec/lang/internal/text"
)

// File is a parsed and type-checked source. Callers must not change it.
type File struct {
	Name    string
	Dialect Dialect
	// Text is the source as UTF-8. Spans index it, except those of what was
	// imported: [File.Excerpt] and [File.Diagnostic] take both.
	Text string
	// Schema and Lets include what was imported.
	Schema  *Schema
	Lets    []*Definition
	Imports []*Import
	// Policies holds one policy with an empty name for a bare expression, and
	// none for a source of declarations alone.
	Policies []*Definition
	Tests    []*Test
	// Comments holds the span of each comment, its slashes included.
	Comments []Span

	// Warnings holds the slips in the definitions and the test lines.
	Warnings Diagnostics
	// Faulty holds the lets and policies that [Analyze] left out for an error,
	// with their names and places but no Expr.
	Faulty []*Definition

	// modules holds what the File offers as a schema: its own schema, then itself.
	modules []*module
	index   *text.Index
	errors  Diagnostics
}

// Definition is a let or a policy.
type Definition struct {
	Span     Span
	Name     string
	NameSpan Span
	Expr     Expr
	// Unfolded is set on a policy that given values were folded into. It is the
	// policy as its author wrote it.
	Unfolded *Definition
	// Unpruned goes with it. It is Expr with the conditions that only the
	// declarations make needless, which matter on a list that nothing has checked.
	Unpruned Expr
}

// Test is a line such as: test archive allows "Year=2021".
type Test struct {
	Span   Span
	Policy *Definition
	Allows bool
	Attrs  Attrs
}

// Expr is a condition: one of *[Tag], *[Compare], *[In], *[Not], *[Gate],
// *[Paren], *[Ref], *[Match] and *[Relation]. The last two occur only where a
// source has a string or a set, or relates two attributes.
//
//sumtype:decl
type Expr interface {
	// Extent returns the expression's place in the source.
	Extent() Span
	isExpr()
}

// Tag holds when the attribute list has the tag.
type Tag struct {
	Span Span
	Name string
}

// Op is a comparison operator.
type Op string

// The comparison operators.
const (
	Equal        Op = "=="
	NotEqual     Op = "!="
	Less         Op = "<"
	LessEqual    Op = "<="
	Greater      Op = ">"
	GreaterEqual Op = ">="
)

// Constant is a value in a policy, as the number that its [Kind] gives it.
type Constant struct {
	Span  Span
	Value *big.Int
}

// Compare holds when Attr is present and "Attr Op Value" is true. The source
// may have the operands the other way round: 25 < Age is Age > 25.
type Compare struct {
	Span  Span
	Attr  *Attribute
	Op    Op
	Value Constant
}

// In holds when Attr is present and lies in one of Ranges. It stands for
// ranges, sets, and chains such as 18 <= Age < 65.
type In struct {
	Span   Span
	Attr   *Attribute
	Ranges []Range
}

// Range is the values from Lo to Hi. A single value has Lo equal to Hi.
type Range struct {
	Span   Span
	Lo, Hi Constant
	// OpenLo and OpenHi exclude that end.
	OpenLo, OpenHi bool
}

// Match holds when Attr, a string or a set, is present and has one of Texts or,
// with All, every one. It stands for s == "a", s in {"a", "b"}, "a" in S,
// S has any {"a", "b"} and S has all {"a", "b"}. Only a set has All, or no Texts.
type Match struct {
	Span  Span
	Attr  *Attribute
	All   bool
	Texts []Text
}

// Text is a constant of a [Match]: a string, or the name of an enum's value.
type Text struct {
	Span  Span
	Value string
}

// Relation holds when two attributes are present and "Left Op Right" is true.
// If Left is a set, Op is empty, and Left must have one of Right's values or,
// with All, every one: x in S has S on the left.
type Relation struct {
	Span  Span
	Left  *Attribute
	Op    Op
	All   bool
	Right *Attribute
}

// Not holds when Attr is present and X does not hold. X examines Attr alone.
// Only in the dialect [TKN20] can Attr be a string, and X is then a [Match].
type Not struct {
	Span Span
	Attr *Attribute
	X    Expr
}

// GateKind says how a [Gate] was written.
type GateKind uint8

// The kinds of gate.
const (
	And GateKind = iota + 1
	Or
	Threshold
)

// Gate holds when at least Need of Args hold: all for And, one for Or.
type Gate struct {
	Span Span
	Kind GateKind
	Need int
	Args []Expr
}

// Paren is an expression in parentheses.
type Paren struct {
	Span Span
	X    Expr
}

// Ref is a use of a let. Definitions form no cycle, but a walk that follows
// every Ref without remembering results can take exponential time.
type Ref struct {
	Span Span
	Def  *Definition
}

// Examined returns the attribute of a [Compare], an [In], a [Match] or a [Not],
// and nil for any other expression.
func Examined(e Expr) *Attribute {
	switch e := e.(type) {
	case *Compare:
		return e.Attr
	case *In:
		return e.Attr
	case *Match:
		return e.Attr
	case *Not:
		return e.Attr
	case *Tag, *Gate, *Paren, *Ref, *Relation:
	}
	return nil
}

// Operands returns both attributes of a [Relation], or else the one, if any,
// that [Examined] does.
func Operands(e Expr) []*Attribute {
	if r, ok := e.(*Relation); ok {
		return []*Attribute{r.Left, r.Right}
	}
	if attr := Examined(e); attr != nil {
		return []*Attribute{attr}
	}
	return nil
}

// Extent implements [Expr].
func (e *Tag) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Compare) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *In) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Match) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Relation) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Not) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Gate) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Paren) Extent() Span { return e.Span }

// Extent implements [Expr].
func (e *Ref) Extent() Span { return e.Span }

func (*Tag) isExpr()      {}
func (*Compare) isExpr()  {}
func (*In) isExpr()       {}
func (*Match) isExpr()    {}
func (*Relation) isExpr() {}
func (*Not) isExpr()      {}
func (*Gate) isExpr()     {}
func (*Paren) isExpr()    {}
func (*Ref) isExpr()      {}

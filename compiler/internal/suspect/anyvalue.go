package suspect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// AnyValue finds the conditions that hold for every value of their attribute.
type AnyValue struct {
	// Undecided holds the expressions whose proofs ran out of budget, and Err is
	// the first other failure.
	Undecided []lang.Expr
	Err       error

	ctx      context.Context
	file     *lang.File
	subjects source.Subjects
	found    []Finding
}

// NewAnyValue returns the rule for the definitions of one file.
func NewAnyValue(ctx context.Context, f *lang.File) *AnyValue {
	return &AnyValue{ctx: ctx, file: f, subjects: source.Subjects{}}
}

// Find returns the outermost such conditions in e. It does not enter lets.
func (c *AnyValue) Find(e lang.Expr) []Finding {
	c.found = nil
	c.visit(e)
	return c.found
}

// visit also reports whether e itself is one.
func (c *AnyValue) visit(e lang.Expr) bool {
	if _, isRef := source.Unparen(e).(*lang.Ref); isRef {
		return false // it is reported where it is defined
	}
	if attr := c.subjects.Of(e); attr != nil && c.always(attr, e) {
		c.report(attr, e.Extent(), source.Quote(c.file, e)+" holds")
		return true
	}
	// The branches of an "or" may cover a range between them, whatever else it has.
	var order []*lang.Attribute
	branches := map[*lang.Attribute][]lang.Expr{}
	for _, child := range source.Children(source.Unparen(e)) {
		if attr := c.subjects.Of(child); !c.visit(child) && attr != nil {
			if branches[attr] == nil {
				order = append(order, attr)
			}
			branches[attr] = append(branches[attr], child)
		}
	}
	if gate, ok := source.Unparen(e).(*lang.Gate); ok && gate.Need == 1 {
		for _, attr := range order {
			args := branches[attr]
			if len(args) > 1 && len(args) < len(gate.Args) && c.always(attr, &lang.Gate{Span: gate.Span, Kind: lang.Or, Need: 1, Args: args}) {
				span := lang.Span{Start: args[0].Extent().Start, End: args[len(args)-1].Extent().End}
				c.report(attr, span, "one of these branches holds")
			}
		}
	}
	return false
}

func (c *AnyValue) report(attr *lang.Attribute, span lang.Span, what string) {
	c.found = append(c.found, Finding{
		Span: span, Hint: source.DescribeType(attr) + "; if its presence is all that you ask for, add // abec:ignore " + CodeAnyValue,
		Message: fmt.Sprintf("%s for every value of %s, so it only asks that the list has one", what, source.QuoteName(attr.Name)),
	})
}

// always reports whether e, which examines attr alone, holds for all its values.
func (c *AnyValue) always(attr *lang.Attribute, e lang.Expr) bool {
	holdsAt := func(n *big.Int) bool { return lang.Eval(e, lang.Attrs{Values: []lang.Value{{Attr: attr, N: n}}}) }
	switch {
	case attr.Type.IsSet(): // what holds for the empty set holds for all
		return lang.Eval(e, lang.Attrs{Texts: []lang.TextValue{{Attr: attr}}})
	case attr.Type.Textual(): // only a negated label can hold for every string
		if !lang.Eval(e, lang.Attrs{Texts: []lang.TextValue{{Attr: attr, Values: []string{""}}}}) {
			return false
		}
	case !holdsAt(attr.Type.Min) || !holdsAt(attr.Type.Max):
		return false
	}
	m := model.New()
	var present *circuit.Node
	if attr.Type.Textual() {
		present = circuit.Or(m.Has(attr, ""), m.HasOther(attr, ""))
	} else {
		present = m.Circuit(&lang.Compare{Attr: attr, Op: lang.GreaterEqual, Value: lang.Constant{Value: attr.Type.Min}})
	}
	counter, err := prove.New(m.Space, 0).Implies(c.ctx, present, m.Circuit(e))
	if errors.Is(err, prove.ErrBudget) {
		c.Undecided = append(c.Undecided, e)
	} else {
		c.Err = cmp.Or(c.Err, err)
	}
	return counter == nil && err == nil
}

package lang

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// other returns the attribute that t names where a value of a could stand, or
// nil if t is a constant. A name that could be either is a constant, so that
// declaring an attribute never changes what a constant means.
func (c *checker) other(a *Attribute, t *syntax.Term) *Attribute {
	isString := t.Kind == syntax.Quoted && a.Type.Textual() && !a.Type.lists()
	if !t.IsName() || isString || c.enumIndex(a, t.Text) >= 0 {
		return nil
	}
	return c.attrs[t.Text]
}

// notConstant reports the attribute t in a range, a chain or braces of a.
func (c *checker) notConstant(a *Attribute, t *syntax.Term) {
	name, other := syntax.Cite(a.Name), syntax.Cite(t.Text)
	hint := fmt.Sprintf("relate two attributes in a condition of their own, as in %s == %s", name, other)
	switch {
	case a.Type.IsSet():
		hint = fmt.Sprintf("relate two attributes in a condition of their own, as in %s in %s", other, name)
	case a.Type.IsOrdered():
		hint = fmt.Sprintf("relate two attributes in a condition of their own, as in %s <= %s", name, other)
	}
	c.typeError(t.Span, "only a constant can stand here, and "+other+" is an attribute", hint)
}

// relation completes r, if its attributes can be compared.
func (c *checker) relation(span syntax.Span, r *Relation) (Expr, traits) {
	left, right := syntax.Cite(r.Left.Name), syntax.Cite(r.Right.Name)
	switch {
	case !r.Left.Declared || !r.Right.Declared:
		c.typeError(span, fmt.Sprintf("%s and %s can be compared only if both are declared", left, right), "declare their types, as in: attr "+right+": uint32")
	case r.Left == r.Right:
		c.typeError(span, left+" is compared with itself", "")
	case r.Right.Type.IsSet() && !r.Left.Type.IsSet():
		c.typeError(span, right+" is a set, so it cannot be compared as one value", fmt.Sprintf("write %s in %s", left, right))
	case !c.compatible(r.Left, r.Right):
		c.typeError(span, fmt.Sprintf("%s and %s cannot be compared: one is %s, and the other %s", left, right, r.Left.Type.brief(), r.Right.Type.brief()),
			"both must hold numbers, dates, times or strings; or the same ordered(...); or enums of which one has all the other's values")
	default:
		r.Span = c.span(span)
		t := traits{attr: r.Left, other: r.Right}
		if r.Left.Type.Textual() {
			t.textual = r.Left
		}
		return r, t
	}
	return nil, traits{}
}

// negatedRelation returns "not x" if x is one relation of values, or else nil.
// Like any other "not", it needs the attributes to be present: not a < b is a >= b.
func negatedRelation(span Span, x Expr) *Relation {
	if p, ok := x.(*Paren); ok {
		return negatedRelation(span, p.X)
	}
	r, ok := x.(*Relation)
	if !ok {
		return nil
	}
	return &Relation{Span: span, Left: r.Left, Op: opposite[r.Op], Right: r.Right}
}

var opposite = map[Op]Op{Equal: NotEqual, NotEqual: Equal, Less: GreaterEqual, GreaterEqual: Less, Greater: LessEqual, LessEqual: Greater}

// missingOther reports t if it is no value of a, and looks meant for an attribute.
func (c *checker) missingOther(a *Attribute, t *syntax.Term) bool {
	if !a.Declared || t.Kind != syntax.Bare || !strings.Contains(t.Text, ".") || c.enumIndex(a, t.Text) >= 0 {
		return false
	}
	hint := c.suggest(t.Text, maps.Keys(c.attrs), "")
	if hint == "" && a.Type.Named() {
		return false // as likely a misspelled value
	}
	name := syntax.Cite(t.Text)
	c.typeError(t.Span, name+" is neither an attribute nor a value of "+syntax.Cite(a.Name),
		cmp.Or(hint, "to relate the two, declare it: attr "+name+": "+a.Type.String()))
	return true
}

// compatible reports whether the values, or the members, of a and b can be compared.
func (c *checker) compatible(a, b *Attribute) bool {
	valueKind := func(a *Attribute) Kind { return cmp.Or(a.Type.Kind.row().member, a.Type.Kind) }
	switch kind := valueKind(a); {
	case kind != valueKind(b):
		return false
	case kind == Ordered:
		return slices.Equal(a.Type.Values, b.Type.Values)
	case len(a.Type.Values) > len(b.Type.Values):
		a, b = b, a
	}
	return !slices.ContainsFunc(a.Type.Values, func(name string) bool { return c.enumIndex(b, name) < 0 })
}

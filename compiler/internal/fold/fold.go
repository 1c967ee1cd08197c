// Package fold puts the values of some attributes into a policy, and returns the
// policy that is left for the others: partial evaluation.
//
// It builds trees and never text, so no value can change a policy's shape.
package fold

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// Given is a list that fixes some attributes and tags.
type Given struct {
	list lang.Attrs
	// scopes holds each prefix that the list names, with its dot, and each of its
	// names that has none.
	scopes map[string]bool
	attrs  map[string]*lang.Attribute
	// values holds the numbered values. texts holds those of strings, sets and enums, sorted.
	values map[string]*big.Int
	texts  map[string][]string
}

// NewGiven indexes a checked list.
func NewGiven(list lang.Attrs) *Given {
	g := &Given{list, map[string]bool{}, map[string]*lang.Attribute{}, map[string]*big.Int{}, map[string][]string{}}
	for _, name := range slices.Concat(list.Tags, list.Omitted) {
		g.scopes[scope(name)] = true
	}
	for _, attr := range list.Attributes() {
		g.scopes[scope(attr.Name)], g.attrs[attr.Name] = true, attr
	}
	for _, v := range list.Values {
		if g.values[v.Attr.Name] = v.N; v.Attr.Type.Named() {
			g.texts[v.Attr.Name] = v.Attr.Type.Values[v.N.Int64():][:1]
		}
	}
	for _, t := range list.Texts {
		g.texts[t.Attr.Name] = t.Values
	}
	return g
}

// scope returns a name up to and including its first dot, or all of it.
func scope(name string) string {
	if i := strings.IndexByte(name, '.'); i >= 0 {
		return name[:i+1]
	}
	return name
}

// Fixes reports whether a tag or attribute is given, be it as missing.
func (g *Given) Fixes(name string) bool { return g.scopes[scope(name)] }

// Agrees reports whether list says of all that is given just what g does.
func (g *Given) Agrees(list lang.Attrs) bool {
	return list.Only(g.Fixes).String() == g.list.String()
}

// CheckType returns an error if g has a value for attr that was read with another declaration.
func (g *Given) CheckType(attr *lang.Attribute) error {
	const remedy = "read the list with the policy's schema"
	if _, isTag := slices.BinarySearch(g.list.Tags, attr.Name); isTag {
		return fmt.Errorf("%s is given as a tag, but is %s in the policy; %s", lang.Quote(attr.Name), attr.Type, remedy)
	}
	if own := g.attrs[attr.Name]; own != nil && own != attr && !own.Type.Equal(attr.Type) {
		return fmt.Errorf("%s is given as %s, but is %s in the policy; %s", lang.Quote(attr.Name), own.Type, attr.Type, remedy)
	}
	return nil
}

// Fold returns what is left of e, which has no relation with neither side given.
// If that is a constant, it returns nil and its value. A relation that is left
// has no monotone equal. unpruned is the same on every list that the declarations
// admit, but still has the given values that those make needless.
func (g *Given) Fold(e lang.Expr) (left, unpruned lang.Expr, always bool) {
	derived := map[lang.Expr]bool{}
	x := rewrite(e, func(e lang.Expr) rest {
		x := rest{expr: e}
		if r, ok := e.(*lang.Relation); ok {
			x = g.relation(r)
			derived[x.expr] = true
		}
		if tag, ok := e.(*lang.Tag); ok && g.Fixes(tag.Name) {
			_, has := slices.BinarySearch(g.list.Tags, tag.Name)
			return rest{always: has}
		}
		if attr := lang.Examined(x.expr); attr != nil && g.Fixes(attr.Name) {
			return rest{always: g.attrs[attr.Name] != nil && g.holds(attr, x.expr)}
		}
		return x
	})
	if x.expr == nil {
		return nil, nil, x.always
	}
	pruned := prune(x.expr, derived)
	// If pruning has dropped a relation, it decides nothing, and false is the safe value.
	x = rewrite(x.expr, func(e lang.Expr) rest {
		if _, ok := e.(*lang.Relation); ok {
			return rest{}
		}
		return rest{expr: e}
	})
	return pruned.expr, x.expr, pruned.always
}

// holds judges a condition on attr alone, which is present.
func (g *Given) holds(attr *lang.Attribute, e lang.Expr) bool {
	if m, ok := e.(*lang.Match); ok {
		has := func(t lang.Text) bool { _, found := slices.BinarySearch(g.texts[attr.Name], t.Value); return found }
		if m.All {
			return !slices.ContainsFunc(m.Texts, func(t lang.Text) bool { return !has(t) })
		}
		return slices.ContainsFunc(m.Texts, has)
	}
	if not, ok := e.(*lang.Not); ok && attr.Type.Textual() {
		return !g.holds(attr, not.X)
	}
	return model.Holds(e, attr, g.values[attr.Name])
}

// relation puts the value of one side into r.
func (g *Given) relation(r *lang.Relation) rest {
	open, fixed, op := r.Left, r.Right, r.Op
	if !g.Fixes(fixed.Name) {
		open, fixed, op = fixed, open, model.Mirror(op)
	}
	switch {
	case g.attrs[fixed.Name] == nil:
		return rest{}
	case r.All && open == r.Right:
		// Even a set that has all of today's enum must not allow every list: the
		// enum may gain a value, and the key cannot be recalled.
		return rest{expr: r}
	case open.Type.IsOrdered():
		return compare(r.Span, open, op, g.values[fixed.Name])
	case open.Type.Textual():
		return match(r.Span, open, r.All, g.texts[fixed.Name])
	}
	return among(r.Span, open, op, g.texts[fixed.Name])
}

// compare returns "attr op n", where n may lie outside attr's type.
func compare(span lang.Span, attr *lang.Attribute, op lang.Op, n *big.Int) rest {
	below, above := n.Cmp(attr.Type.Min) < 0, n.Cmp(attr.Type.Max) > 0
	if !below && !above {
		return rest{expr: &lang.Compare{Span: span, Attr: attr, Op: op, Value: lang.Constant{Span: span, Value: n}}}
	}
	// Every value of the type will do. Keep the bound that lies towards n, for a
	// list that goes beyond it.
	first, last := lang.Constant{Span: span, Value: attr.Type.Min}, lang.Constant{Span: span, Value: attr.Type.Max}
	switch {
	case below && (op == lang.Greater || op == lang.GreaterEqual || op == lang.NotEqual):
		return rest{expr: &lang.Compare{Span: span, Attr: attr, Op: lang.GreaterEqual, Value: first}}
	case above && (op == lang.Less || op == lang.LessEqual || op == lang.NotEqual):
		return rest{expr: &lang.Compare{Span: span, Attr: attr, Op: lang.LessEqual, Value: last}}
	}
	return rest{}
}

// present returns "attr has a value", for a type with an order.
func present(span lang.Span, attr *lang.Attribute) rest {
	return compare(span, attr, lang.GreaterEqual, attr.Type.Min)
}

// match returns "the string or set attr has any, or all, of texts".
func match(span lang.Span, attr *lang.Attribute, all bool, texts []string) rest {
	m, names := &lang.Match{Span: span, Attr: attr, All: all}, slices.Sorted(slices.Values(attr.Type.Values))
	for _, text := range texts {
		if _, admitted := slices.BinarySearch(names, text); admitted || attr.Type.Kind != lang.EnumSet {
			m.Texts = append(m.Texts, lang.Text{Span: span, Value: text})
		} else if all {
			return rest{}
		}
	}
	if len(m.Texts) == 0 && !all {
		return rest{}
	}
	return rest{expr: m}
}

// among returns "the enum attr is one of names" or, for "!=", "is none of them".
func among(span lang.Span, attr *lang.Attribute, op lang.Op, names []string) rest {
	in := &lang.In{Span: span, Attr: attr}
	for i, name := range attr.Type.Values {
		if _, found := slices.BinarySearch(names, name); found != (op == lang.NotEqual) {
			value := lang.Constant{Span: span, Value: big.NewInt(int64(i))}
			in.Ranges = append(in.Ranges, lang.Range{Span: span, Lo: value, Hi: value})
		}
	}
	switch len(in.Ranges) {
	case 0:
		return rest{}
	case 1:
		return compare(span, attr, lang.Equal, in.Ranges[0].Lo.Value)
	}
	return rest{expr: in}
}

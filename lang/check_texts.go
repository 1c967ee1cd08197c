package lang

import (
	"fmt"
	"maps"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// This file checks the conditions on strings and sets.

func clip(source string) string { return text.Clip(source, 60) }

// setUsage says how the set a is examined.
func setUsage(a *Attribute) string {
	return fmt.Sprintf("write %[1]s in %[2]s, %[2]s has any {%[1]s} or %[2]s has all {%[1]s}", a.Type.example(), syntax.Cite(a.Name))
}

// negatedText reports an operator that would ask for a string or a member to be absent.
func (c *checker) negatedText(span syntax.Span, operator string, a *Attribute) {
	name := syntax.Cite(a.Name)
	if a.Type.IsSet() {
		c.typeError(span, fmt.Sprintf("%s cannot apply to the set %s: no condition may ask that a member be absent", operator, name),
			monotone+"\ngive everyone one value of an enum instead: attr Status: enum(excluded, other)")
		return
	}
	c.typeError(span, fmt.Sprintf("%s cannot apply to the string %s", operator, name),
		fmt.Sprintf("a policy must name each value that it allows, and the other strings are endless\ndeclare the values as an enum: attr %s: enum(a, b, other)", name))
}

// match checks the constants that the string or the set a is asked for.
func (c *checker) match(span syntax.Span, a *Attribute, all bool, terms ...*syntax.Term) (Expr, traits) {
	m, before := &Match{Span: c.span(span), Attr: a, All: all}, c.problems.Count
	for _, t := range terms {
		switch {
		case c.problems.Full():
			return nil, traits{}
		case !t.IsName():
			c.wrongKind(a, t)
		case c.other(a, t) != nil:
			c.notConstant(a, t)
		case a.Type.lists():
			c.enumValue(a, t)
		case t.Kind == syntax.Bare:
			c.typeError(t.Span, syntax.Cite(t.Text)+" is neither an attribute nor a string in quotes",
				c.suggest(t.Text, c.otherAttributes(a.Name), "write a string in quotes: "+clip(syntax.Quote(t.Text))))
		case c.attrs[t.Text] != nil && c.attrs[t.Text] != a && c.attrs[t.Text].Type.Kind == String:
			c.warnings.Add(t.Span, CodeQuotedAttribute, clip(syntax.Quote(t.Text))+" is that text, not the attribute of that name",
				"to mean the attribute, write it without quotes; a string whose name needs them cannot be related to another")
		}
		m.Texts = append(m.Texts, Text{c.span(t.Span), t.Text})
	}
	if c.problems.Count > before {
		return nil, traits{}
	}
	return m, traits{attr: a, textual: a}
}

// stringIn checks: a in {"x", "y"}.
func (c *checker) stringIn(n *syntax.Membership, a *Attribute) (Expr, traits) {
	if n.Negated {
		c.negatedText(n.Span, `"not in"`, a)
		return nil, traits{}
	}
	terms := make([]*syntax.Term, len(n.Ranges))
	for i, r := range n.Ranges {
		terms[i] = r.Lo
	}
	return c.match(n.Span, a, false, terms...)
}

// set returns the set that name stands for, or nil. hint is for an attribute that is none.
func (c *checker) set(name *syntax.Term, hint string) *Attribute {
	cited := syntax.Cite(name.Text)
	switch a := c.attrs[name.Text]; {
	case c.broken[name.Text]:
	case a != nil && a.Type.IsSet():
		return a
	case a != nil:
		c.typeError(name.Span, fmt.Sprintf("%s holds %s, not a set", cited, a.Type.Kind.row().noun), hint)
	case !c.incomplete:
		c.typeError(name.Span, cited+" is not declared as a set",
			c.suggest(name.Text, maps.Keys(c.attrs), fmt.Sprintf("declare it, as in: attr %s: set of string\nor put constants in braces: {%s}", cited, clip(syntax.Quote(name.Text)))))
	}
	return nil
}

// element checks: X in S.
func (c *checker) element(n *syntax.Element) (Expr, traits) {
	set := c.set(n.Set, "compare two values with ==")
	if set == nil || n.X.IsName() && c.broken[n.X.Text] {
		return nil, traits{}
	}
	switch x := c.other(set, n.X); {
	case n.Negated:
		c.negatedText(n.Span, `"not in"`, set)
	case x == nil:
		return c.match(n.Span, set, false, n.X)
	case x.Type.IsSet():
		c.typeError(n.X.Span, syntax.Cite(x.Name)+" is a set, so it cannot be a member of one",
			fmt.Sprintf("write %[1]s has any %[2]s, or %[1]s has all %[2]s", syntax.Cite(set.Name), syntax.Cite(x.Name)))
	default:
		return c.relation(n.Span, &Relation{Left: set, Right: x})
	}
	return nil, traits{}
}

// inclusion checks: S has any T, and S has all T.
func (c *checker) inclusion(n *syntax.Inclusion) (Expr, traits) {
	set := c.set(n.Set, "for one value, write "+syntax.Cite(n.Set.Text)+" in {a, b}")
	switch {
	case set == nil:
	case n.Other == nil:
		return c.match(n.Span, set, n.All, n.Members...)
	default:
		if other := c.set(n.Other, fmt.Sprintf("write %s in %s", syntax.Cite(n.Other.Text), syntax.Cite(set.Name))); other != nil {
			return c.relation(n.Span, &Relation{Left: set, All: n.All, Right: other})
		}
	}
	return nil, traits{}
}

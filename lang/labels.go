package lang

import (
	"slices"

	"github.com/abec/abec/lang/internal/syntax"
)

// This file gives the dialect [TKN20] its meaning. A label is a string, unless a
// schema declares it as an enum. Only here can a [Not] examine a string.

// IsLabel reports whether a policy in the dialect [TKN20] can have word as a label
// or a value: it is in [A-Za-z0-9_]+, and is none of "and", "or" and "not".
func IsLabel(word string) bool { return syntax.IsLabel(word) }

// inferLabel returns the attribute of a label that the schema lacks, or nil.
func (s *scope) inferLabel(name *syntax.Term, span Span) *Attribute {
	a := &Attribute{Name: name.Text, Type: wordType("string"), Span: span}
	if s.tags[a.Name] != nil {
		s.typeError(name.Span, syntax.Cite(a.Name)+" is declared as a tag, and a label holds a value", "declare it as a string or an enum")
		return nil
	}
	if (s.strict || len(s.folded) > 0) && s.undeclaredAttribute(name, a.Type) {
		return nil
	}
	return a
}

// label checks: label: value.
func (c *checker) label(n *syntax.Label) (Expr, traits) {
	if name := n.Name.Text; c.attrs[name] == nil && !c.broken[name] {
		if a := c.inferLabel(n.Name, c.span(n.Name.Span)); a != nil {
			c.addAttribute(a)
		} else {
			c.broken[name] = true
		}
	}
	span, at := c.span(n.Span), c.span(n.Value.Span)
	switch a := c.attrs[n.Name.Text]; {
	case c.broken[n.Name.Text]:
	case a.Type.Kind == String:
		return &Match{Span: span, Attr: a, Texts: []Text{{at, n.Value.Text}}}, traits{attr: a}
	case !a.Type.Named():
		c.typeError(n.Name.Span, "a label is a string or an enum, and "+origin(a), "declare it as one, or write the policy in abec's own syntax")
	default:
		if value := c.enumValue(a, n.Value); value != nil {
			return &Compare{span, a, Equal, Constant{at, value}}, traits{attr: a}
		}
	}
	return nil, traits{}
}

// pushNot returns "not e" as circl reads it: "and" and "or" trade places, and each
// label is negated, and so must still be present. The result stands at span.
func pushNot(span Span, e Expr) Expr {
	inner := e
	for paren, ok := inner.(*Paren); ok; paren, ok = inner.(*Paren) {
		inner = paren.X
	}
	if not, ok := inner.(*Not); ok {
		return &Paren{span, not.X}
	} else if attr := Examined(inner); attr != nil {
		return &Not{span, attr, inner}
	}
	var dual Expr
	if paren, ok := e.(*Paren); ok {
		dual = &Paren{paren.Span, pushNot(paren.X.Extent(), paren.X)}
	} else {
		g := e.(*Gate)
		args := make([]Expr, len(g.Args))
		for i, arg := range g.Args {
			args[i] = pushNot(arg.Extent(), arg)
		}
		dual = &Gate{g.Span, And + Or - g.Kind, len(args) - g.Need + 1, args}
	}
	if span != e.Extent() {
		return &Paren{span, dual}
	}
	return dual
}

// label reads an item of a list of labels, whose name no declaration has.
func (r *listReader) label(item syntax.Item) {
	if item.Value == nil {
		r.typeError(item.Name.Span, "the label "+syntax.Cite(item.Name.Text)+" needs one string as its value",
			`write "true" or "false" in quotes, and leave out a label that is missing`)
		return
	}
	if held := r.texts[item.Name.Text]; held != nil {
		r.textual(held.Attr, item)
	} else if a := r.inferLabel(item.Name, r.place(item.Name.Span)); a != nil {
		if !IsLabel(a.Name) {
			r.warnings.Add(item.Name.Span, CodeUndeclared, "no tkn20 policy can name the label "+syntax.Cite(a.Name), "its labels have only ASCII letters, digits and _")
		}
		r.textual(a, item)
	}
}

// convertLabels returns the policy of f, which is in the dialect [TKN20], as abec
// source that declares the labels that no schema does.
func (f *File) convertLabels() (string, error) {
	policy := f.Policies[0].Expr
	var refusal Diagnostics
	Walk(policy, func(e Expr) bool {
		if not, ok := e.(*Not); ok && not.Attr.Type.Kind == String && refusal == nil {
			name := Quote(not.Attr.Name)
			refusal = Diagnostics{f.Diagnostic(not.Span, Error, syntax.CodeType,
				"this negates the label "+name+", which abec's own syntax allows only for an enum",
				"keep the policy in tkn20's syntax, or list every value in a file for --schema: attr "+name+": enum(...)")}
		}
		return refusal == nil
	})
	if refusal != nil {
		return "", refusal
	}
	labels := &Schema{Attributes: slices.DeleteFunc(slices.Clone(f.Schema.Attributes), func(a *Attribute) bool { return a.Declared || a.Type.Kind != String })}
	return Format(Source{Name: f.Name, Text: labels.String() + "\n" + FormatExpr(idiomatic(policy))})
}

// idiomatic returns a policy of labels without its parentheses, of which
// [FormatExpr] puts back those that help, and with != for a negated enum.
func idiomatic(e Expr) Expr {
	switch e := e.(type) {
	case *Paren:
		return idiomatic(e.X)
	case *Not:
		c := *e.X.(*Compare)
		c.Op = NotEqual
		return &c
	case *Gate:
		g := &Gate{Kind: e.Kind, Need: e.Need}
		for _, arg := range e.Args {
			g.Args = append(g.Args, idiomatic(arg))
		}
		return g
	case *Compare, *In, *Match, *Ref, *Relation, *Tag:
	}
	return e
}

package lang

import (
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// infer gives a type to each undeclared attribute under node. It runs before
// any expression is checked, because a #N anywhere sets the width everywhere.
func (c *checker) infer(node syntax.Node) {
	var children []syntax.Node
	switch n := node.(type) {
	case *syntax.Comparison:
		subject := n.Terms[c.subject(n)]
		for _, t := range n.Terms {
			c.observe(subject, t)
		}
	case *syntax.Membership:
		for _, r := range n.Ranges {
			c.observe(n.Name, r.Lo)
			c.observe(n.Name, r.Hi)
		}
	case *syntax.Not:
		c.infer(n.X)
	case *syntax.Paren:
		c.infer(n.X)
	case *syntax.Gate:
		children = n.Args
	case *syntax.Threshold:
		children = n.Args
	}
	for _, child := range children {
		c.infer(child)
	}
}

// observe notes that the attribute name is compared with t.
func (c *checker) observe(name, t *syntax.Term) {
	if !name.IsName() || name.Text == "" || t.IsName() || c.broken[name.Text] || c.tags[name.Text] != nil || c.isLet(name.Text) {
		return
	}
	a := c.attrs[name.Text]
	if a == nil {
		a = &Attribute{Name: name.Text, Type: inferredType(t), Span: c.span(name.Span)}
		c.addAttribute(a)
		// Lists that are read against the given schema have the type that it inferred.
		if inferred := c.given[a.Name]; inferred != nil && !c.strict {
			a.Type, c.sized[a] = inferred.Type, true
		} else if c.declares || c.strict {
			c.broken[a.Name] = c.undeclaredAttribute(name, a.Type)
		}
	}
	if !a.Declared && a.Type.Kind == Number && !c.sized[a] && (t.Width != 0 || c.typesFromText() && t.Kind == syntax.Number) {
		a.Type, c.sized[a] = inferredType(t), true
	}
}

// typesFromText is [Dialect.TypesFromText] for the current part. Imports are in abec.
func (c *checker) typesFromText() bool { return c.part.base == 0 && c.file.Dialect.TypesFromText() }

func (c *checker) isLet(name string) bool {
	d := c.definitions[name]
	return d != nil && d.keyword == syntax.LetKeyword
}

// subject returns which term of a comparison is the attribute.
func (c *checker) subject(n *syntax.Comparison) int {
	left, right := n.Terms[0], n.Terms[1]
	if len(n.Terms) == 3 || !left.IsName() {
		return 1
	}
	// Beside a string, what is in quotes is text, whatever it spells.
	if a := c.attrs[right.Text]; left.Kind == syntax.Quoted && right.Kind == syntax.Bare && a != nil && a.Type.Kind == String {
		return 1
	} else if a := c.attrs[left.Text]; a != nil && a.Type.Kind == String {
		return 0
	}
	// "secret <= Level" has two names, and only the declarations tell which is the value.
	takes := func(attr, value *syntax.Term) bool { return c.enumIndex(c.attrs[attr.Text], value.Text) >= 0 }
	declared := func(t *syntax.Term) bool {
		return c.broken[t.Text] || c.attrs[t.Text] != nil && c.attrs[t.Text].Declared
	}
	if right.IsName() && declared(right) && (!declared(left) || !takes(left, right) && takes(right, left)) {
		return 1
	}
	return 0
}

// attribute returns the attribute that name stands for where operator compares
// it with value, or nil.
func (c *checker) attribute(span syntax.Span, name, value *syntax.Term, operator string) *Attribute {
	switch a := c.attrs[name.Text]; {
	case !name.IsName():
		c.typeError(span, "this comparison has no attribute where one belongs", "write Age > 25, 25 < Age or 18 <= Age < 65")
	case name.Text == "":
		c.problems.Add(name.Span, syntax.CodeSyntax, "a name cannot be empty", "")
	case c.broken[name.Text]:
	case a != nil && a.Type.IsSet():
		c.typeError(span, syntax.Cite(a.Name)+" is a set, so it cannot be compared as one value", setUsage(a))
	case a != nil && a.Type.Kind == String && strings.ContainsAny(operator, "<>"):
		c.typeError(span, syntax.Cite(a.Name)+" is a string, and strings have no order", `use == or a set such as {"a", "b"}; or declare it with ordered(...)`)
	case a != nil && !a.Type.IsOrdered() && strings.ContainsAny(operator, "<>"):
		c.typeError(span, "the values of "+syntax.Cite(a.Name)+" have no order", "use ==, != or a set such as {a, b}; or declare it with ordered(...) instead of enum(...)")
	case a != nil:
		return a
	case c.tags[name.Text] != nil:
		c.typeError(name.Span, syntax.Cite(name.Text)+" is declared as a tag, so it has no value to compare", "")
	case c.isLet(name.Text):
		c.typeError(name.Span, syntax.Cite(name.Text)+" is a let, so it has no value to compare", "")
	default:
		c.needsEnum(span, name.Text, value.Text, operator)
	}
	return nil
}

// constant returns t as a value of a. Its Value is nil if it has an error.
func (c *checker) constant(a *Attribute, t *syntax.Term) Constant {
	switch {
	case c.other(a, t) != nil:
		c.notConstant(a, t)
	case c.typesFromText() && !a.Declared && t.Kind == syntax.Number && t.Width == 0 && a.Type.Kind == Number && a.Type.Width != defaultWidth:
		c.wrongWidth(a, t.Span, defaultWidth)
	default:
		return Constant{c.span(t.Span), c.value(a, t)}
	}
	return Constant{}
}

func (c *checker) comparison(n *syntax.Comparison) (Expr, traits) {
	if len(n.Terms) == 3 {
		return c.chain(n)
	}
	i, op := c.subject(n), n.Ops[0]
	a := c.attribute(n.Span, n.Terms[i], n.Terms[1-i], op)
	if a == nil {
		return nil, traits{}
	}
	if i == 1 {
		op = mirror.Replace(op)
	}
	switch t := n.Terms[1-i]; {
	case t.IsName() && c.broken[t.Text] && c.enumIndex(a, t.Text) < 0:
		return nil, traits{}
	case a.Type.Kind == String && Op(op) == NotEqual:
		c.negatedText(n.Span, `"!="`, a)
		return nil, traits{}
	case c.other(a, t) != nil:
		return c.relation(n.Span, &Relation{Left: a, Op: Op(op), Right: c.other(a, t)})
	case a.Type.Kind == String:
		return c.match(n.Span, a, false, t)
	case c.missingOther(a, t):
		return nil, traits{}
	}
	value := c.constant(a, n.Terms[1-i])
	if value.Value == nil {
		return nil, traits{}
	}
	return &Compare{c.span(n.Span), a, Op(op), value}, traits{attr: a}
}

var mirror = strings.NewReplacer("<", ">", ">", "<")

func (c *checker) chain(n *syntax.Comparison) (Expr, traits) {
	direction := n.Ops[0][0]
	if direction != n.Ops[1][0] || direction != '<' && direction != '>' {
		c.typeError(n.Span, "both comparisons of a chain must point the same way", `write 18 <= Age < 65, or join two comparisons with "and"`)
		return nil, traits{}
	}
	a := c.attribute(n.Span, n.Terms[1], n.Terms[0], "<")
	if a == nil {
		return nil, traits{}
	}
	lo, hi := 0, 1
	if direction == '>' {
		lo, hi = hi, lo
	}
	r, ok := c.valueRange(a, syntax.Range{Span: n.Span, Lo: n.Terms[2*lo], Hi: n.Terms[2*hi]})
	if !ok {
		return nil, traits{}
	}
	r.OpenLo, r.OpenHi = !strings.HasSuffix(n.Ops[lo], "="), !strings.HasSuffix(n.Ops[hi], "=")
	return &In{r.Span, a, []Range{r}}, traits{attr: a}
}

func (c *checker) valueRange(a *Attribute, n syntax.Range) (Range, bool) {
	r := Range{Span: c.span(n.Span), Lo: c.constant(a, n.Lo)}
	if r.Hi = r.Lo; n.Hi != n.Lo {
		r.Hi = c.constant(a, n.Hi)
	}
	if r.Lo.Value == nil || r.Hi.Value == nil {
		return r, false
	}
	if r.Lo.Value.Cmp(r.Hi.Value) > 0 {
		c.reversed(n.Span, a.Type, r.Lo.Value, r.Hi.Value)
		return r, false
	}
	return r, true
}

func (c *checker) membership(n *syntax.Membership) (Expr, traits) {
	operator := "=="
	if slices.ContainsFunc(n.Ranges, func(r syntax.Range) bool { return r.Lo != r.Hi }) {
		operator = "<="
	}
	a := c.attribute(n.Span, n.Name, n.Ranges[0].Lo, operator)
	if a == nil {
		return nil, traits{}
	}
	if a.Type.Kind == String {
		return c.stringIn(n, a)
	}
	in, valid := &In{c.span(n.Span), a, make([]Range, len(n.Ranges))}, true
	for i, written := range n.Ranges {
		r, ok := c.valueRange(a, written)
		r.OpenLo, r.OpenHi = n.Brackets == syntax.Parens, n.Brackets == syntax.Parens
		in.Ranges[i], valid = r, valid && ok
	}
	switch {
	case !valid:
		return nil, traits{}
	case n.Negated:
		return c.not(n.Span, in, traits{attr: a})
	}
	return in, traits{attr: a}
}

package lang

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// traits are what the checker must know of an expression without walking it again.
type traits struct {
	// depth is the nesting, counted through lets.
	depth int
	// tag is one of its tags; attr and other are two of its attributes.
	tag         *Tag
	attr, other *Attribute
	// textual is one of its strings and sets.
	textual *Attribute
}

func (t traits) with(u traits) traits {
	t.depth, t.tag, t.attr = max(t.depth, u.depth), cmp.Or(t.tag, u.tag), cmp.Or(t.attr, u.attr)
	t.textual = cmp.Or(t.textual, u.textual)
	if t.other == nil && u.attr != t.attr {
		t.other = u.attr
	}
	t.other = cmp.Or(t.other, u.other)
	return t
}

// expr returns nil if the expression, or a definition that it uses, has an error.
func (c *checker) expr(node syntax.Node) (Expr, traits) {
	if c.problems.Full() {
		return nil, traits{}
	}
	switch n := node.(type) {
	case *syntax.Term:
		return c.name(n)
	case *syntax.Comparison:
		return c.comparison(n)
	case *syntax.Membership:
		return c.membership(n)
	case *syntax.Element:
		return c.element(n)
	case *syntax.Inclusion:
		return c.inclusion(n)
	case *syntax.Label:
		return c.label(n)
	case *syntax.Not:
		x, t := c.expr(n.X)
		if x != nil && c.part.base == 0 && c.file.Dialect.row().labels {
			return pushNot(c.span(n.Span), x), t
		}
		return c.not(n.Span, x, t)
	case *syntax.Paren:
		if x, t := c.expr(n.X); x != nil {
			return c.deeper(n.Span, &Paren{c.span(n.Span), x}, t)
		}
	case *syntax.Gate:
		return c.gate(n)
	case *syntax.Threshold:
		return c.threshold(n)
	}
	return nil, traits{}
}

// deeper counts e as one more level of nesting.
func (c *checker) deeper(span syntax.Span, e Expr, t traits) (Expr, traits) {
	if t.depth++; t.depth > syntax.MaxNesting {
		c.problems.TooDeep(span)
		return nil, t
	}
	return e, t
}

// args returns nil if any of them has an error, but checks them all.
func (c *checker) args(nodes []syntax.Node) ([]Expr, traits) {
	args, all, ok := make([]Expr, len(nodes)), traits{}, true
	for i, n := range nodes {
		var t traits
		args[i], t = c.expr(n)
		all, ok = all.with(t), ok && args[i] != nil
	}
	if !ok {
		return nil, all
	}
	return args, all
}

func (c *checker) gate(n *syntax.Gate) (Expr, traits) {
	switch args, t := c.args(n.Args); {
	case args == nil:
		return nil, t
	case n.And:
		return &Gate{c.span(n.Span), And, len(args), args}, t
	default:
		return &Gate{c.span(n.Span), Or, 1, args}, t
	}
}

func (c *checker) threshold(n *syntax.Threshold) (Expr, traits) {
	args, t := c.args(n.Args)
	need, count := n.Need.N, len(n.Args)
	hint := fmt.Sprintf("the count must be from 1 to %d", count)
	switch {
	case need.Sign() <= 0:
		c.problems.Add(n.Span, syntax.CodeThreshold, fmt.Sprintf("%s of %d would hold for everyone", need, count), hint)
	case need.Cmp(big.NewInt(int64(count))) > 0:
		c.problems.Add(n.Span, syntax.CodeThreshold, fmt.Sprintf("%s of %d can never hold", need, count), hint)
	case args != nil:
		return c.deeper(n.Span, &Gate{c.span(n.Span), Threshold, int(need.Int64()), args}, t)
	}
	return nil, t
}

// name checks a name that stands alone: a tag or a use of a let.
func (c *checker) name(n *syntax.Term) (Expr, traits) {
	d, a := c.definitions[n.Text], c.attrs[n.Text]
	if d != nil && d.keyword == syntax.PolicyKeyword && c.elsewhere(d.span) {
		d = nil // an import knows nothing of its importer's policies
	}
	if d == nil && n.Kind == syntax.Bare && c.part.base != 0 && c.part.policies[n.Text] {
		d = &definition{keyword: syntax.PolicyKeyword}
	}
	// Within "policy admin = admin", a declared tag can mean nothing else.
	if d != nil && n.Kind == syntax.Bare && (d != c.current || c.tags[n.Text] == nil) {
		return c.ref(n, d)
	}
	switch {
	case c.broken[n.Text]:
	case a != nil:
		name := syntax.Cite(n.Text)
		hint := fmt.Sprintf("compare it, as in %s == %s", name, a.Type.example())
		if a.Type.IsSet() {
			hint = setUsage(a)
		}
		c.typeError(n.Span, name+" holds a value, so it cannot also be a tag", hint)
	case !c.undeclaredTag(n, c.tagsAndLets, " == ", c.part.base == 0 && c.file.Dialect.OnePerLine()):
		tag := &Tag{c.span(n.Span), n.Text}
		return tag, traits{tag: tag}
	}
	return nil, traits{}
}

func (c *checker) tagsAndLets(yield func(string) bool) {
	for name, d := range c.definitions {
		if d.keyword == syntax.LetKeyword && !yield(name) {
			return
		}
	}
	maps.Keys(c.tags)(yield)
}

func (c *checker) ref(n *syntax.Term, d *definition) (Expr, traits) {
	visible := slices.ContainsFunc(d.parts, func(p *part) bool { return p == c.part || c.part.sees[p] })
	if d.checked != nil && d.keyword == syntax.LetKeyword && visible {
		return c.deeper(n.Span, &Ref{c.span(n.Span), d.checked}, d.traits)
	}
	name, quote := syntax.Cite(n.Text), "; to mean a tag of that name, quote it: "+syntax.Quote(n.Text)
	switch {
	case d == c.current:
		c.typeError(n.Span, name+" is used in its own definition", "a definition cannot refer to itself"+quote)
	case d.keyword == syntax.PolicyKeyword:
		c.typeError(n.Span, name+" is a policy, and only a let can be used in a condition", "move what the policies share into a let"+quote)
	case !visible:
		c.typeError(n.Span, name+" is a let in a file that this one does not import", c.file.show(d.span)+"\nimport that file here"+quote)
	case !d.reached:
		c.typeError(n.Span, fmt.Sprintf("%s is used before its definition on line %d", name, d.span.Start.Line), "move the let above this line"+quote)
	}
	return nil, traits{}
}

const monotone = "ABE policies are monotone: they can require an attribute, never its absence, because whoever holds one can leave it out"

func (c *checker) not(span syntax.Span, x Expr, t traits) (Expr, traits) {
	switch {
	case x == nil:
	case t.tag != nil:
		attr, value, _ := strings.Cut(t.tag.Name, ":")
		if attr == "" || value == "" {
			attr, value = "Role", t.tag.Name
		}
		attr, value = syntax.Cite(attr), syntax.Cite(value)
		c.typeError(span, `"not" cannot apply to the tag `+syntax.Cite(t.tag.Name),
			fmt.Sprintf("%s\ngive everyone one value of an enum instead: attr %s: enum(%s, other)\nand write: %s != %s", monotone, attr, value, attr, value))
	case t.textual != nil:
		c.negatedText(span, `"not"`, t.textual)
	case t.other != nil:
		if r := negatedRelation(c.span(span), x); r != nil {
			return c.deeper(span, r, t)
		}
		c.typeError(span, fmt.Sprintf(`"not" applies to one attribute, but this examines both %s and %s`, syntax.Cite(t.attr.Name), syntax.Cite(t.other.Name)),
			monotone+"\nnegate each comparison, which still requires its attribute: not (x > 1 and y > 2) becomes x <= 1 or y <= 2"+
				"\nor give everyone one value of an enum: attr Status: enum(excluded, other)")
	default:
		return c.deeper(span, &Not{c.span(span), t.attr, x}, t)
	}
	return nil, t
}

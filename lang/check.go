package lang

import (
	"fmt"
	"maps"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/syntax"
)

// A checker turns the untyped tree into a [File].
type checker struct {
	*scope
	file *File
	// definitions holds every let and policy from the start, so that a use ahead
	// of its definition is not taken for a tag. A bare expression is under "".
	definitions map[string]*definition
	current     *definition
	// policies holds every policy, those with errors too.
	policies []*definition
	// sized holds the inferred attributes whose width some #N has fixed.
	sized map[*Attribute]bool
	// testItems counts the attributes in the test lines so far.
	testItems int
}

type definition struct {
	node    syntax.Node
	keyword syntax.Keyword
	line    int
	reached bool
	// checked stays nil if the definition, or one that it uses, has an error.
	checked *Definition
	traits  traits
}

func check(f *File, tree *syntax.File, problems *syntax.Problems) {
	c := &checker{scope: newScope(nil, problems), file: f, definitions: map[string]*definition{}, sized: map[*Attribute]bool{}}
	for _, comment := range tree.Comments {
		f.Comments = append(f.Comments, f.span(comment))
	}
	each(tree, func(s *syntax.Import) { c.typeError(s.Span, "this statement is not supported", "") })
	each(tree, func(s *syntax.Option) { c.typeError(s.Span, "this statement is not supported", "") })
	each(tree, c.declareAttr)
	each(tree, c.declareTags)
	each(tree, c.declareDefinition)
	each(tree, func(d *syntax.Definition) { c.infer(d.X) })
	each(tree, c.define)
	each(tree, c.test)
}

// each calls visit for the statements of type T, in order.
func each[T syntax.Node](tree *syntax.File, visit func(T)) {
	for _, s := range tree.Statements {
		if s, ok := s.(T); ok {
			visit(s)
		}
	}
}

// unique reports an error unless name is still free as an attribute and a tag.
func (c *checker) unique(name *syntax.Term) bool {
	switch a, t := c.attrs[name.Text], c.tags[name.Text]; {
	case a != nil:
		c.duplicate(name, "an attribute", a.Span.Start.Line)
	case t != nil:
		c.duplicate(name, "a tag", t.Span.Start.Line)
	default:
		return true
	}
	return false
}

func (c *checker) duplicate(name *syntax.Term, what string, line int) {
	c.typeError(name.Span, fmt.Sprintf("%s is already %s, on line %d", syntax.Cite(name.Text), what, line), "")
}

func (c *checker) declareAttr(d *syntax.AttrDecl) {
	if !c.unique(d.Name) {
		return
	}
	before := c.problems.Count
	t := c.declaredType(d)
	if c.problems.Count > before {
		c.broken[d.Name.Text] = true
		return
	}
	c.addAttribute(&Attribute{Name: d.Name.Text, Type: t, Encoding: Encoding(d.Encoding), Declared: true, Span: c.file.span(d.Span)})
}

func (c *checker) addAttribute(a *Attribute) {
	c.add(a)
	c.file.Schema.Attributes = append(c.file.Schema.Attributes, a)
}

func (c *checker) declaredType(d *syntax.AttrDecl) Type {
	switch d.Word {
	case "":
		return c.rangeType(d.Range)
	case "date":
		return dateType()
	case "enum":
		return enumType(Enum, c.distinct(d.Values))
	case "ordered":
		return enumType(Ordered, c.distinct(d.Values))
	}
	return uintType(syntax.UintWidth(d.Word))
}

func (c *checker) distinct(values []*syntax.Term) []string {
	names, seen := make([]string, len(values)), make(map[string]bool, len(values))
	for i, v := range values {
		if seen[v.Text] {
			c.typeError(v.Span, "the value "+syntax.Cite(v.Text)+" is listed twice", "")
		}
		names[i], seen[v.Text] = v.Text, true
	}
	return names
}

func (c *checker) rangeType(r syntax.Range) Type {
	t := Type{Kind: Number, Min: r.Lo.N, Max: r.Hi.N}
	if r.Lo.Kind == syntax.Date {
		t.Kind = Date
	}
	switch {
	case r.Lo.IsName() || r.Lo.Kind != r.Hi.Kind:
		c.typeError(r.Span, "the ends of a range must be two numbers or two dates", "names in order are written ordered(low, middle, high)")
	case r.Lo.Width != 0 || r.Hi.Width != 0:
		c.typeError(r.Span, "the ends of a declared range have no width", "to fix a width, declare a type such as uint8")
	case t.Min.Cmp(t.Max) > 0:
		c.reversed(r.Span, t, t.Min, t.Max)
	case !new(big.Int).Sub(t.Max, t.Min).IsUint64():
		c.problems.Add(r.Span, syntax.CodeLimit, "this range has more than the limit of 2^64 values", "")
	}
	return t
}

func (c *checker) reversed(span syntax.Span, t Type, lo, hi *big.Int) {
	c.problems.Add(span, syntax.CodeReversed, fmt.Sprintf("this range is reversed: %s is above %s", t.Format(lo), t.Format(hi)),
		"swap its ends; a range never wraps round")
}

func (c *checker) declareTags(d *syntax.TagDecl) {
	for _, name := range d.Names {
		if c.unique(name) {
			tag := &Tag{Span: c.file.span(name.Span), Name: name.Text}
			c.tags[name.Text], c.file.Schema.Tags = tag, append(c.file.Schema.Tags, tag)
		}
	}
}

func (c *checker) declareDefinition(node syntax.Node) {
	line, _ := c.file.index.Position(node.Extent().Start)
	switch d := node.(type) {
	case *syntax.Definition:
		if c.mayDefine(d) {
			c.register(nameOf(d.Name), &definition{node: d, keyword: d.Keyword, line: line})
		}
	case *syntax.Broken:
		switch d.Keyword {
		case syntax.AttrKeyword:
			c.broken[d.Name] = true
		case syntax.TagKeyword:
			c.tagsUnknown = true
		case syntax.LetKeyword, syntax.PolicyKeyword:
			if c.definitions[d.Name] == nil {
				c.register(d.Name, &definition{keyword: d.Keyword, line: line, reached: true})
			}
		case syntax.TestKeyword, syntax.ImportKeyword, syntax.OptionKeyword:
		}
	}
}

func (c *checker) register(name string, d *definition) {
	c.definitions[name] = d
	if d.keyword == syntax.PolicyKeyword {
		c.policies = append(c.policies, d)
	}
}

func nameOf(t *syntax.Term) string {
	if t == nil {
		return ""
	}
	return t.Text
}

func (c *checker) mayDefine(d *syntax.Definition) bool {
	const hint = `name each policy, as in: policy NAME = CONDITION; or join this to the line before with "and" or "or"`
	bare, earlier := c.definitions[""], c.definitions[nameOf(d.Name)]
	switch {
	case d.Name == nil && len(c.policies) > 0:
		if c.policies[0].node != nil {
			c.typeError(d.Span, "a bare expression must be the only policy in its source", hint)
		}
	case d.Keyword == syntax.PolicyKeyword && bare != nil && bare.node != nil:
		c.typeError(d.Name.Span, fmt.Sprintf("a named policy cannot join the bare expression on line %d", bare.line), "name each policy, as in: policy NAME = CONDITION")
	case d.Name == nil:
		return true
	case earlier != nil:
		c.duplicate(d.Name, "a "+string(earlier.keyword), earlier.line)
	default:
		return d.Keyword == syntax.PolicyKeyword || c.unique(d.Name)
	}
	return false
}

func (c *checker) define(d *syntax.Definition) {
	c.current = c.definitions[nameOf(d.Name)]
	if c.current == nil || c.current.node != d {
		return
	}
	e, traits := c.expr(d.X)
	if c.current.reached = true; e == nil {
		return
	}
	def := &Definition{Span: c.file.span(d.Span), Expr: e}
	def.NameSpan = Span{def.Span.Start, def.Span.Start}
	if d.Name != nil {
		def.Name, def.NameSpan = d.Name.Text, c.file.span(d.Name.Span)
	}
	c.current.checked, c.current.traits = def, traits
	if d.Keyword == syntax.LetKeyword {
		c.file.Lets = append(c.file.Lets, def)
	} else {
		c.file.Policies = append(c.file.Policies, def)
	}
}

func (c *checker) test(t *syntax.Test) {
	if c.problems.Full() || c.testItems > syntax.MaxTestItems {
		return
	}
	policy := c.tested(t)
	attrs, ok := c.testList(t)
	if c.testItems += len(attrs.Tags) + len(attrs.Values); c.testItems > syntax.MaxTestItems {
		c.problems.Add(t.Span, syntax.CodeLimit, fmt.Sprintf("the test lines have more than the limit of %d attributes in all", syntax.MaxTestItems), "")
	}
	if ok && policy != nil && policy.checked != nil {
		c.file.Tests = append(c.file.Tests, &Test{Span: c.file.span(t.Span), Policy: policy.checked, Allows: t.Allows, Attrs: attrs})
	}
}

// tested returns the policy that a test line is about, or nil.
func (c *checker) tested(t *syntax.Test) *definition {
	d := c.definitions[nameOf(t.Policy)]
	switch {
	case t.Policy == nil && len(c.policies) == 1:
		return c.policies[0]
	case t.Policy == nil:
		c.typeError(t.Span, fmt.Sprintf("this test names no policy, and the source has %d", len(c.policies)), `a test reads: test NAME allows "Doctor|Year=2021"`)
	case d == nil:
		c.typeError(t.Policy.Span, "there is no policy named "+syntax.Cite(t.Policy.Text), c.suggest(t.Policy.Text, maps.Keys(c.definitions), ""))
	case d.keyword != syntax.PolicyKeyword:
		c.typeError(t.Policy.Span, syntax.Cite(t.Policy.Text)+" is a let, and only a policy can be tested", "")
	default:
		return d
	}
	return nil
}

// testList reads the list of a test line, and moves its errors into the file.
func (c *checker) testList(t *syntax.Test) (Attrs, bool) {
	inner := *c.scope
	inner.problems = &syntax.Problems{}
	whole := c.file.span(t.ListSpan)
	attrs, ok := inner.list(t.List, Abec, func(syntax.Span) Span { return whole })
	_, quote := utf8.DecodeRuneInString(c.file.Text[t.ListSpan.Start:])
	start := t.ListSpan.Start + quote
	for _, p := range inner.problems.List {
		span := t.ListSpan // escapes shift the places inside
		if strings.HasPrefix(c.file.Text[start:], t.List[:p.End]) {
			span = syntax.Span{Start: start + p.Start, End: start + p.End}
		}
		c.problems.Add(span, p.Code, p.Message, p.Hint)
	}
	return attrs, ok
}

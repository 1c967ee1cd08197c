package lang

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/syntax"
)

// A checker turns the untyped tree into a [File].
type checker struct {
	*scope
	file *File
	// parts holds the source and its imports, and part the one being checked.
	parts []*part
	part  *part
	// given holds the attributes of the schema from outside, or is nil.
	given map[string]*Attribute
	// declares says that some attribute is declared, so that others are slips.
	declares bool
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
	span    Span
	// parts holds the one that defines it, then those that repeat it word for word.
	parts   []*part
	reached bool
	// checked stays nil if the definition, or one that it uses, has an error.
	checked *Definition
	traits  traits
}

func check(src Source, f *File, tree *syntax.File, problems *syntax.Problems) {
	loaded := load(src, f, tree, problems)
	c := &checker{scope: newScope(nil, problems), file: f, parts: loaded.parts, definitions: map[string]*definition{}, sized: map[*Attribute]bool{}}
	c.memo, c.importedPolicies = src.Memo, map[string]string{}
	for _, p := range c.parts {
		if p != loaded.root {
			for name := range p.policies {
				c.importedPolicies[name] = cmp.Or(p.name, "the schema")
			}
		}
	}
	if src.Schema != nil && loaded.adopted[src.Schema.module()] != loaded.root {
		c.given = newScope(src.Schema.Schema, nil).attrs
	}
	for _, comment := range tree.Comments {
		f.Comments = append(f.Comments, f.span(comment))
	}
	c.incomplete, c.strict = loaded.failed, src.Strict || src.Schema != nil && src.Schema.Schema != nil && src.Schema.Schema.Strict
	each(c, func(*syntax.Option) { c.strict = true })
	f.Schema.Strict = c.strict

	each(c, c.declareAttr)
	each(c, c.declareTags)
	each(c, c.declareDefinition)
	c.declares = len(c.attrs) > 0 || c.given != nil
	each(c, func(d *syntax.Definition) { c.infer(d.X) })
	each(c, c.define)
	each(c, c.test)
	f.Warnings = f.diagnostics(c.warnings, Warning)
}

// each calls visit for the statements of type T, in order, imports first.
func each[T syntax.Node](c *checker, visit func(T)) {
	all := func() {
		for _, s := range c.part.statements {
			if s, ok := s.(T); ok {
				visit(s)
			}
		}
	}
	for _, c.part = range c.parts {
		c.part.own(c.problems, func() { c.part.own(c.warnings, all) })
	}
}

// span returns the place in the File of a span of the current part.
func (c *checker) span(s syntax.Span) Span {
	return c.file.span(syntax.Span{Start: c.part.base + s.Start, End: c.part.base + s.End})
}

// elsewhere reports whether span lies in another part than the current one.
func (c *checker) elsewhere(span Span) bool {
	offset := span.Start.Offset - c.part.base
	return offset < 0 || offset > len(c.part.text)
}

func (c *checker) declareDefinition(node syntax.Node) {
	switch d := node.(type) {
	case *syntax.Definition:
		if c.mayDefine(d) {
			c.register(nameOf(d.Name), &definition{node: d, keyword: d.Keyword, span: c.span(d.Span)})
		}
	case *syntax.Broken:
		switch d.Keyword {
		case syntax.AttrKeyword:
			c.broken[d.Name] = true
		case syntax.TagKeyword:
			c.tagsUnknown = true
		case syntax.LetKeyword, syntax.PolicyKeyword:
			if c.definitions[d.Name] == nil {
				c.register(d.Name, &definition{keyword: d.Keyword, span: c.span(d.Span), reached: true})
				c.faulty(d.Name, d.Span, syntax.Span{Start: d.Start, End: d.Start})
			}
		case syntax.TestKeyword, syntax.ImportKeyword, syntax.OptionKeyword:
		}
	}
}

func (c *checker) register(name string, d *definition) {
	c.definitions[name], d.parts = d, []*part{c.part}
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
		c.typeError(d.Name.Span, fmt.Sprintf("a named policy cannot join the bare expression on line %d", bare.span.Start.Line), "name each policy, as in: policy NAME = CONDITION")
	case d.Name == nil:
		return true
	case earlier != nil && c.elsewhere(earlier.span) && c.file.Excerpt(earlier.span) == c.part.text[d.Start:d.End]:
		earlier.parts = append(earlier.parts, c.part)
	case earlier != nil:
		c.duplicate(d.Name, "a "+string(earlier.keyword), earlier.span)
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
	if whole, ok := d.X.(*syntax.Term); ok && e != nil && d.Keyword == syntax.PolicyKeyword {
		c.quotedCondition(whole)
	}
	name := syntax.Span{Start: d.Start, End: d.Start}
	if d.Name != nil {
		name = d.Name.Span
	}
	if c.current.reached = true; e == nil {
		c.faulty(nameOf(d.Name), d.Span, name)
		return
	}
	def := &Definition{Span: c.current.span, Name: nameOf(d.Name), NameSpan: c.span(name), Expr: e}
	c.current.checked, c.current.traits = def, traits
	if d.Keyword == syntax.LetKeyword {
		c.file.Lets = append(c.file.Lets, def)
	} else {
		c.file.Policies = append(c.file.Policies, def)
	}
}

func (c *checker) faulty(name string, whole, nameSpan syntax.Span) {
	c.file.Faulty = append(c.file.Faulty, &Definition{Span: c.span(whole), Name: name, NameSpan: c.span(nameSpan)})
}

func (c *checker) test(t *syntax.Test) {
	if c.problems.Full() || c.testItems > syntax.MaxTestItems {
		return
	}
	policy := c.tested(t)
	attrs, ok := c.testList(t)
	if c.testItems += attrs.Len(); c.testItems > syntax.MaxTestItems {
		c.problems.Add(t.Span, syntax.CodeLimit, fmt.Sprintf("the test lines have more than the limit of %d attributes in all", syntax.MaxTestItems), "")
	}
	if ok && policy != nil && policy.checked != nil {
		c.file.Tests = append(c.file.Tests, &Test{Span: c.span(t.Span), Policy: policy.checked, Allows: t.Allows, Attrs: attrs})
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

// testList reads the list of a test line, and moves its errors and warnings into the file.
func (c *checker) testList(t *syntax.Test) (Attrs, bool) {
	problems, warnings := c.problems, c.warnings
	inner, slips := &syntax.Problems{}, &syntax.Problems{}
	c.problems, c.warnings = inner, slips
	whole := c.span(t.ListSpan)
	attrs, ok := c.list(t.List, Abec, func(syntax.Span) Span { return whole })
	c.problems, c.warnings = problems, warnings

	_, quote := utf8.DecodeRuneInString(c.file.Text[t.ListSpan.Start:])
	start := t.ListSpan.Start + quote
	move := func(from, to *syntax.Problems) {
		for i, p := range from.List {
			span := t.ListSpan // escapes shift the places inside
			if strings.HasPrefix(c.file.Text[start:], t.List[:p.End]) {
				span = syntax.Span{Start: start + p.Start, End: start + p.End}
			}
			from.List[i].Span = span
			to.Add(span, p.Code, p.Message, p.Hint)
		}
	}
	move(inner, problems)
	move(slips, warnings)
	attrs.Warnings = c.file.diagnostics(slips, Warning)
	return attrs, ok
}

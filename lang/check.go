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

// unique reports an error unless name is still free as an attribute and a tag.
func (c *checker) unique(name *syntax.Term) bool {
	switch a, t := c.attrs[name.Text], c.tags[name.Text]; {
	case a != nil:
		c.duplicate(name, "an attribute", a.Span)
	case t != nil:
		c.duplicate(name, "a tag", t.Span)
	default:
		return true
	}
	return false
}

func (c *checker) duplicate(name *syntax.Term, what string, first Span) {
	message := syntax.Cite(name.Text) + " is already " + what
	if c.elsewhere(first) {
		c.typeError(name.Span, message+", defined differently in another file", c.file.show(first))
	} else {
		c.typeError(name.Span, fmt.Sprintf("%s, on line %d", message, first.Start.Line), "")
	}
}

func (c *checker) declareAttr(d *syntax.AttrDecl) {
	old := c.attrs[d.Name.Text]
	if (old == nil || !c.elsewhere(old.Span)) && !c.unique(d.Name) {
		return
	}
	before := c.problems.Count
	a := &Attribute{Name: d.Name.Text, Type: c.declaredType(d), Encoding: Encoding(d.Encoding), Declared: true, Span: c.span(d.Span)}
	switch {
	case c.problems.Count > before:
		c.broken[a.Name] = true
	case old == nil:
		c.addAttribute(a)
	case !old.Type.Equal(a.Type) || old.Encoding != a.Encoding: // two files may agree
		c.duplicate(d.Name, "an attribute", old.Span)
	}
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
		if old := c.tags[name.Text]; (old == nil || !c.elsewhere(old.Span)) && c.unique(name) {
			tag := &Tag{Span: c.span(name.Span), Name: name.Text}
			c.tags[name.Text], c.file.Schema.Tags = tag, append(c.file.Schema.Tags, tag)
		}
	}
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
	if c.testItems += len(attrs.Tags) + len(attrs.Values); c.testItems > syntax.MaxTestItems {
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

package lang

import (
	"fmt"
	"math/big"

	"github.com/abec/abec/lang/internal/syntax"
)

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
	if a.Type.Textual() && a.Encoding != "" {
		c.typeError(d.Span, "a string or a set has no encoding: each of its values is one attribute", `leave out "as `+d.Encoding+`"`)
	} else if c.problems.Count == before {
		if message, hint := a.Encoding.misfit(a.Type); message != "" {
			c.typeError(d.Span, syntax.Cite(a.Name)+" has "+message, hint)
		}
	}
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
	switch {
	case d.Word == "":
		return c.rangeType(d.Range)
	case d.Values != nil:
		return enumType(findKind(func(k *kind) bool { return k.listWord == d.Word }), c.distinct(d.Values))
	}
	return wordType(d.Word)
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
	t := Type{Kind: literalKind(r.Lo), Min: r.Lo.N, Max: r.Hi.N}
	switch {
	case r.Lo.IsName() || r.Lo.Kind != r.Hi.Kind:
		c.typeError(r.Span, "the ends of a range must be two numbers, two dates or two times", "names in order are written ordered(low, middle, high)")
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

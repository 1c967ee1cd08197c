package lint

import (
	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

type nameKind string

const (
	tagName       nameKind = "tag"
	attributeName nameKind = "attribute"
	letName       nameKind = "let"
)

type nameKey struct {
	kind nameKind
	text string
}

// name is what a source does with one name.
type name struct {
	nameKey
	// pass and span give its declaration, or else its first use.
	pass     *pass
	span     lang.Span
	declared bool
	// uses counts the mentions in definitions, and tests those in test lines.
	uses, tests int
	// let is the definition of a let.
	let *lang.Definition
}

// nameTable holds the names of a source, the declared ones first.
type nameTable struct {
	passes []*pass
	all    []*name
	byKey  map[nameKey]*name
	pairs  []lookalike.Pair
	// paired says that pairs has been computed.
	paired bool
}

func collectNames(passes []*pass) *nameTable {
	t := &nameTable{passes: passes, byKey: map[nameKey]*name{}}
	for _, p := range passes {
		t.declare(p)
		each(p, func(e lang.Expr) { t.use(p, e) })
		for _, let := range p.file.Lets {
			if p.imported(let.Span) {
				lang.Walk(let.Expr, func(e lang.Expr) bool { t.use(p, e); return true })
			}
		}
		for _, test := range p.file.Tests {
			for _, tag := range test.Attrs.Tags {
				t.mention(p, tagName, tag, test.Span).tests++
			}
			for _, attr := range test.Attrs.Attributes() {
				t.mention(p, attributeName, attr.Name, test.Span).tests++
			}
		}
	}
	return t
}

func (t *nameTable) declare(p *pass) {
	for _, attr := range p.file.Schema.Attributes {
		if attr.Declared {
			t.mention(p, attributeName, attr.Name, attr.Span).declared = true
		}
	}
	for _, tag := range p.file.Schema.Tags {
		t.mention(p, tagName, tag.Name, tag.Span).declared = true
	}
	for _, let := range p.file.Lets {
		n := t.mention(p, letName, let.Name, let.NameSpan)
		n.declared, n.let = true, let
	}
}

func (t *nameTable) use(p *pass, e lang.Expr) {
	switch e := e.(type) {
	case *lang.Tag:
		t.mention(p, tagName, e.Name, e.Span).uses++
	case *lang.Compare, *lang.In, *lang.Match, *lang.Relation:
		for _, attr := range lang.Operands(e) {
			span := e.Extent()
			if !p.imported(attr.Span) {
				span = attr.Span
			}
			t.mention(p, attributeName, attr.Name, span).uses++
		}
	case *lang.Ref:
		t.mention(p, letName, e.Def.Name, e.Span).uses++
	case *lang.Gate, *lang.Not, *lang.Paren:
	}
}

func (t *nameTable) mention(p *pass, kind nameKind, text string, span lang.Span) *name {
	key := nameKey{kind, text}
	if t.byKey[key] == nil {
		t.byKey[key] = &name{nameKey: key, pass: p, span: span}
		t.all = append(t.all, t.byKey[key])
	}
	return t.byKey[key]
}

// lookalikes visits each pair of names that may be two spellings of one, with
// the likelier mistake as odd.
func (t *nameTable) lookalikes(visit func(odd, usual *name, d lookalike.Difference)) {
	if !t.paired {
		t.paired = true
		// A tag can be mistaken for a let, but neither for an attribute.
		t.pair(func(n *name) bool { return n.kind == attributeName })
		t.pair(func(n *name) bool { return n.kind != attributeName })
	}
	for _, pair := range t.pairs {
		usual, odd := t.all[pair.A], t.all[pair.B]
		if !usual.declared && odd.uses+odd.tests > usual.uses+usual.tests && odd.uses > 0 {
			odd, usual = usual, odd
		}
		if odd.imported() && !usual.imported() {
			odd, usual = usual, odd // only this source can be changed from here
		}
		visit(odd, usual, pair.Difference)
	}
}

func (t *nameTable) pair(among func(*name) bool) {
	var texts []string
	var indexes []int
	for i, n := range t.all {
		if among(n) {
			texts, indexes = append(texts, n.text), append(indexes, i)
		}
	}
	if len(texts) < 2 {
		return
	}
	for _, pair := range lookalike.Pairs(texts) {
		if texts[pair.A] != texts[pair.B] {
			pair.A, pair.B = indexes[pair.A], indexes[pair.B]
			t.pairs = append(t.pairs, pair)
		}
	}
}

func (n *name) imported() bool { return n.pass.imported(n.span) }

// String describes the name in a message.
func (n *name) String() string { return "the " + string(n.kind) + " " + source.QuoteName(n.text) }

// related points to n from a finding about another name.
func (n *name) related() []Related { return []Related{n.pass.related(n.span, n.String())} }

// rename suggests spelling n as text, if n is a tag with a single use.
func (n *name) rename(text string) *Fix {
	if n.kind != tagName || n.declared || n.uses != 1 {
		return nil
	}
	if !n.pass.file.Dialect.OnePerLine() {
		text = lang.Quote(text)
	}
	return &Fix{Message: "write " + source.Visible(text), Edits: []Edit{{n.span, text}}}
}

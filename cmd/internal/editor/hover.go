package editor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/abec/abec/lang"
)

// Hover is what to show for a place.
type Hover struct {
	Range
	// Sections is not empty.
	Sections []Section
}

// Section is some abec source with plain text about it. Either may be empty.
type Section struct{ Code, Text string }

// maxShown bounds the characters of source in a section.
const maxShown = 400

// Hover describes what is at an offset: a name's declaration and the comment above
// it, what the innermost condition there costs, and why a test line's verdict is
// what it is. When ctx ends, the cost is the best so far.
func (d *Document) Hover(ctx context.Context, offset int, m *Meter) (Hover, bool) {
	x := d.index()
	t, ok := x.own.tokenAt(offset)
	if !ok {
		return Hover{}, false
	}
	h := Hover{Range: t.Range}
	if t.isSymbol() {
		h.Sections = x.describe(t.symbol)
	}
	def := d.definitionAt(t.Start)
	switch {
	case t.class == Let || t.class == Policy:
		if sites := x.sites[t.symbol]; sites != nil {
			if def := d.definitionOf(t.symbol, sites[0]); def != nil {
				h.Sections = append(h.Sections, Section{Text: m.Cost(ctx, d, def).String()})
			}
		}
	case t.is("allows", "denies"):
		if i := slices.IndexFunc(d.File.Tests, func(test *lang.Test) bool { return rangeOf(test.Span).Touches(t.Range) }); i >= 0 {
			h.Sections = []Section{{Text: strings.Join(lang.Explain(d.File.Tests[i].Policy.Expr, d.File.Tests[i].Attrs), "\n")}}
		}
	case def != nil:
		if e := innermost(def.Expr, t.Range); e != nil {
			cost := m.Cost(ctx, d, &lang.Definition{Span: e.Extent(), NameSpan: e.Extent(), Expr: e})
			if _, isTag := e.(*lang.Tag); isTag {
				h.Sections = append(h.Sections, Section{Text: cost.String()})
			} else {
				h.Range, h.Sections = rangeOf(e.Extent()), append(h.Sections, Section{clip(lang.FormatExpr(e), maxShown), cost.String()})
			}
		}
	}
	return h, len(h.Sections) > 0
}

// describe returns a symbol's declaration, if it has or needs one.
func (x *index) describe(sym symbol) []Section {
	name, sites := lang.Quote(sym.name), x.sites[sym]
	switch {
	case sites != nil:
		s := Section{clip(sites[0].Text.excerpt(sites[0].statement.extent()), maxShown), commentAbove(sites[0])}
		if sym.class == Tag {
			s.Code = "tag " + name
		}
		return []Section{s}
	case sym.class == Tag:
		return []Section{{"tag " + name, "not declared"}}
	case sym.class == Attribute && x.attrs[sym.name] != nil:
		return []Section{{fmt.Sprintf("attr %s: %s", name, x.typeOf(sym.name)), "not declared: the type comes from its uses"}}
	}
	return nil
}

// commentAbove returns the text of the comment lines just above a definition.
func commentAbove(s site) string {
	var lines []string
	for n := s.Text.line(s.statement.extent().Start) - 1; n >= 0; n-- {
		line, ok := strings.CutPrefix(strings.TrimSpace(s.Text.excerpt(s.Text.lineRange(n))), "//")
		if !ok {
			break
		}
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "abec:ignore") {
			lines = append(lines, line)
		}
	}
	slices.Reverse(lines)
	return clip(strings.Join(lines, " "), maxShown)
}

// definitionAt returns the let or policy of d's own that holds an offset and has no error.
func (d *Document) definitionAt(offset int) *lang.Definition {
	for _, def := range slices.Concat(d.File.Lets, d.File.Policies) {
		if def.Span.Start.Offset <= offset && offset < def.Span.End.Offset {
			return def
		}
	}
	return nil
}

// definitionOf returns the let or policy that is defined at a site.
func (d *Document) definitionOf(sym symbol, s site) *lang.Definition {
	for _, def := range slices.Concat(d.File.Lets, d.File.Policies, d.File.Faulty) {
		if _, span := d.File.Locate(def.Span); def.Name == sym.name && span.Start.Offset == s.statement.extent().Start {
			return def
		}
	}
	return nil
}

// innermost returns the smallest part of e that holds r, or nil.
func innermost(e lang.Expr, r Range) (found lang.Expr) {
	lang.Walk(e, func(e lang.Expr) bool {
		whole := rangeOf(e.Extent())
		// "x not in {a}" is a Not around an In of the same extent, which is not what it says.
		inside := whole.Start <= r.Start && r.End <= whole.End && (found == nil || whole != rangeOf(found.Extent()))
		if inside {
			found = e
		}
		return inside
	})
	return found
}

// clip shortens s to some number of characters.
func clip(s string, most int) string {
	for i := range s {
		if most--; most < 0 {
			return s[:i] + "…"
		}
	}
	return s
}

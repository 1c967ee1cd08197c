// Package format prints a syntax tree in the one style of abec fmt.
package format

import (
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// File returns the tree of src as abec source. With convert set, src is in
// another dialect, and ranges take abec's own forms.
func File(tree *syntax.File, src string, convert bool) string {
	p := &printer{src: src, comments: readComments(src, tree.Comments), flat: flat{convert: convert}}
	p.statements(tree.Statements)
	out := p.finish()
	if p.moved {
		// A comment from inside a comparison has gone to the end of its line, where
		// it may no longer force that line to break.
		return File(syntax.ParseAbec(out, &syntax.Problems{}), out, false)
	}
	return out
}

func (p *printer) statements(all []syntax.Node) {
	for i, s := range all {
		p.startStatement(s.Extent().Start)
		switch s := s.(type) {
		case *syntax.Import:
			p.write("import " + syntax.Quote(s.Path))
		case *syntax.Option:
			p.write("option " + s.Name)
		case *syntax.AttrDecl:
			if i >= p.alignedUntil {
				p.alignAttrs(all, i)
			}
			p.attr(s)
		case *syntax.TagDecl:
			p.write("tag ")
			p.fill(p.names(s.Names), 1)
		case *syntax.Definition:
			p.definition(s)
		case *syntax.Test:
			p.test(s)
		}
		p.passed = s.Extent().End
		p.moved = p.moved || p.commentBefore(p.passed)
	}
	p.startStatement(len(p.src))
}

// alignAttrs finds the column for the types of the run of declarations that
// starts at all[first] and ends at a blank line or another kind of statement.
func (p *printer) alignAttrs(all []syntax.Node, first int) {
	const longest = 32 // one odd name must not push the rest aside
	p.nameWidth = 0
	for i := first; i < len(all); i++ {
		d, ok := all[i].(*syntax.AttrDecl)
		if !ok || i > first && hasBlankLine(p.src[all[i-1].Extent().End:d.Start]) {
			break
		}
		if w := text.Width(p.flat.term(d.Name)); w <= longest {
			p.nameWidth = max(p.nameWidth, w)
		}
		p.alignedUntil = i + 1
	}
}

func (p *printer) attr(d *syntax.AttrDecl) {
	name := p.flat.term(d.Name)
	p.write("attr " + name + ": " + strings.Repeat(" ", max(0, p.nameWidth-text.Width(name))) + d.Word)
	var encoding string
	if d.Encoding != "" {
		encoding = " as " + d.Encoding
	}
	switch {
	case d.Values != nil:
		p.bracketed("(", p.names(d.Values), ")"+encoding, d.End, 0)
	case d.Word == "":
		p.write(p.flat.valueRange(d.Range) + encoding)
	default:
		p.write(encoding)
	}
}

func (p *printer) definition(d *syntax.Definition) {
	if d.Name == nil {
		p.expr(d.X, 0)
		return
	}
	p.write(string(d.Keyword) + " " + p.flat.term(d.Name) + " =")
	if line, ok := p.fitsAfter(d.X, d.Start, 1); ok {
		p.write(" " + line)
		return
	}
	p.newline(d.X.Extent().Start, 1)
	p.expr(d.X, 1)
}

func (p *printer) test(t *syntax.Test) {
	p.write("test ")
	if t.Policy != nil {
		p.write(p.flat.term(t.Policy) + " ")
	}
	verdict := "denies "
	if t.Allows {
		verdict = "allows "
	}
	p.write(verdict + syntax.Quote(t.List))
}

// expr prints e on the current line if it fits there, and otherwise breaks it
// at its outermost operators. level is the indentation of the current line.
func (p *printer) expr(e syntax.Node, level int) {
	if line, ok := p.fits(e); ok {
		p.write(line)
		p.passed = e.Extent().End
		return
	}
	switch e := e.(type) {
	case *syntax.Gate:
		p.gate(e, level, level)
	case *syntax.Paren:
		p.block("(", []syntax.Node{e.X}, e.End, level)
	case *syntax.Threshold:
		p.block(p.flat.term(e.Need)+" of (", e.Args, e.End, level)
	case *syntax.Not:
		p.write("not ")
		p.expr(e.X, level)
	default:
		p.condition(e, level)
	}
	p.passed = e.Extent().End
}

func (p *printer) condition(e syntax.Node, level int) {
	if n, ok := e.(*syntax.Inclusion); ok && len(n.Members) > 0 {
		p.bracketed(p.flat.inclusionHead(n)+"{", p.names(n.Members), "}", n.End, level)
		return
	}
	m, ok := e.(*syntax.Membership)
	if !ok || !p.flat.isSet(m) {
		line, _ := p.flat.expr(e, unlimited)
		p.write(line)
		p.moved = p.moved || p.commentBefore(e.Extent().End)
		return
	}
	items := make([]item, len(m.Ranges))
	for i, r := range m.Ranges {
		items[i] = item{r.Span, p.flat.valueRange(r)}
	}
	p.bracketed(p.flat.membershipHead(m)+"{", items, "}", m.End, level)
}

// gate puts each operand on a line of its own, with the connective in front.
// An "and" inside an "or" hangs one level deeper.
func (p *printer) gate(g *syntax.Gate, level, hanging int) {
	for i, arg := range g.Args {
		if i > 0 {
			level = hanging
			p.newline(arg.Extent().Start, level)
			p.write(connective(g) + " ")
		}
		inner, isGate := arg.(*syntax.Gate)
		if _, ok := p.fits(arg); isGate && !ok {
			p.gate(inner, level, level+1)
		} else {
			p.expr(arg, level)
		}
	}
}

// block prints expressions one to a line, between parentheses that end at end.
func (p *printer) block(open string, args []syntax.Node, end, level int) {
	p.write(open)
	for i, arg := range args {
		p.newline(arg.Extent().Start, level+1)
		p.expr(arg, level+1)
		if i < len(args)-1 {
			p.write(",")
		}
	}
	p.closeAt(end, level, ")")
}

// An item is a name or a value in a list that commas separate.
type item struct {
	syntax.Span
	text string
}

func (p *printer) names(terms []*syntax.Term) []item {
	items := make([]item, len(terms))
	for i, t := range terms {
		items[i] = item{t.Span, p.flat.term(t)}
	}
	return items
}

// bracketed prints items in brackets that end at end, on one line if they fit.
func (p *printer) bracketed(open string, items []item, closing string, end, level int) {
	p.write(open)
	width := len(closing) - len(", ")
	for _, it := range items {
		width += text.Width(it.text) + len(", ")
	}
	if p.column+width <= lineWidth && !p.commentBefore(end) {
		p.fill(items, level)
		p.write(closing)
		return
	}
	p.newline(items[0].Start, level+1)
	p.fill(items, level+1)
	p.closeAt(end, level, closing)
}

// fill prints as many items on each line as fit.
func (p *printer) fill(items []item, level int) {
	for i, it := range items {
		if i < len(items)-1 {
			it.text += ","
		}
		switch {
		case i == 0:
		case p.column+1+text.Width(it.text) > lineWidth || p.commentBefore(it.Start):
			p.newline(it.Start, level)
		default:
			p.write(" ")
		}
		p.write(it.text)
		p.passed = it.End
		p.moved = p.moved || p.commentBefore(it.End)
	}
}

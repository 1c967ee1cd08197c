package editor

import (
	"cmp"
	"slices"
)

// Highlight is a piece of text to colour. It lies within one line.
type Highlight struct {
	Range
	Class Class
	// Defines is set for a name where it is declared or defined.
	Defines bool
}

// Highlights returns the pieces to colour, in order. They do not overlap.
func (d *Document) Highlights() []Highlight {
	o := d.index().own
	var all []Highlight
	for _, t := range o.tokens {
		if t.class != "" {
			// A date such as May 1, 2016 could go on in the next line.
			all = append(all, Highlight{Range{t.Start, min(t.End, o.lineRange(o.line(t.Start)).End)}, t.class, t.defines})
		}
	}
	for _, c := range o.comments {
		all = append(all, Highlight{Range: c, Class: Comment})
	}
	slices.SortFunc(all, func(a, b Highlight) int { return cmp.Compare(a.Start, b.Start) })
	return all
}

// Symbol is something that a document declares or defines.
type Symbol struct {
	Name  string
	Class Class
	// Detail is an attribute's type.
	Detail string
	// Range is all of its statement, and NameRange the name.
	Range, NameRange Range
	// Values holds those of an enum.
	Values []Symbol
}

// Symbols returns what d itself declares and defines, in order.
func (d *Document) Symbols() []Symbol {
	x := d.index()
	var all []Symbol
	for s, t := range x.own.tokens {
		switch sym := (Symbol{Name: t.name, Class: t.class, Range: t.Range, NameRange: t.Range}); {
		case !t.defines:
		case t.class == Tag:
			all = append(all, sym)
		case t.class != Value:
			if sym.Range = s.extent(); t.class == Attribute {
				sym.Detail = x.typeOf(t.name)
			}
			all = append(all, sym)
		case s.tokens[1].defines:
			all[len(all)-1].Values = append(all[len(all)-1].Values, sym)
		}
	}
	return all
}

// typeOf returns an attribute's type in a few words, or "" if it has none.
func (x *index) typeOf(name string) string {
	if a := x.attrs[name]; a != nil {
		return clip(a.Type.String(), 80)
	}
	return ""
}

// Definition returns where the name at an offset is defined, or the file that
// an import's path leads to. For a name that nothing declares, it is the first use.
func (d *Document) Definition(offset int) []Location {
	x := d.index()
	t, ok := x.own.tokenAt(offset)
	if !ok {
		return nil
	}
	if x.own.statementAt(offset).keyword == "import" && t.class == String {
		if text := d.imported(d.Text, t.name); text != nil {
			return []Location{{Text: text}}
		}
	}
	var all []Location
	for _, s := range x.sites[t.symbol] {
		all = append(all, s.Location)
	}
	if all == nil && (t.class == Tag || t.class == Attribute) {
		for _, o := range x.outlines {
			if uses := o.mentions(t.symbol); uses != nil {
				return []Location{uses[0].Location}
			}
		}
	}
	return all
}

// Mention is a place where a name stands.
type Mention struct {
	Location
	Defines bool
}

// Mentions returns each place in d's own text that has the name at an offset.
func (d *Document) Mentions(offset int) []Mention {
	o := d.index().own
	if t, ok := o.tokenAt(offset); ok && t.isSymbol() {
		return o.mentions(t.symbol)
	}
	return nil
}

func (o *outline) mentions(sym symbol) []Mention {
	var all []Mention
	for _, t := range o.tokens {
		if t.symbol == sym {
			all = append(all, Mention{Location{o.Text, t.Range}, t.defines})
		}
	}
	return all
}

package editor

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang"
)

// Completion is a word that could stand at a cursor.
type Completion struct {
	// Text is the word as it must be written there, in quotes if it needs them.
	Text  string
	Class Class
	// Detail is an attribute's type, or the attribute of a value.
	Detail string
}

// The words that no declaration supplies.
var (
	statementWords = []string{"attr", "tag", "let", "policy", "test", "import", "option"}
	typeWords      = []string{"enum", "ordered", "string", "set of", "date", "time", "uint4", "uint8", "uint16", "uint32", "uint64"}
)

// Complete returns what could stand at an offset, and the range that a choice
// replaces: the part of the word that is already there. Matching the choices
// against that part is left to the caller.
func (d *Document) Complete(offset int) (Range, []Completion) {
	offset = d.Text.FromUnits(d.Text.Units(offset))
	if d.File.Dialect != lang.Abec {
		return Range{offset, offset}, nil
	}
	x := d.index()
	s, i := x.draft(offset)
	if i < 0 {
		return Range{offset, offset}, nil
	}
	word := Range{s.tokens[i].Start, offset}
	if t, ok := x.own.tokenAt(offset); ok && t.kind == lang.QuotedToken && t.Start == word.Start && word.Start < offset {
		word.End = t.End
	}
	c := completer{index: x, cursor: word.Start, spell: lang.Quote}
	c.complete(s, i)
	return word, c.choices
}

// draft reads the text before a cursor as if one more letter were typed. It returns
// the last statement, and which token holds that letter or, if no name does, -1.
func (x *index) draft(offset int) (statement, int) {
	typed := x.own.Content[:offset] + "x"
	last := func() statement { return newOutline(&Text{Content: typed}).statementAt(offset) }
	s := last()
	if t := at(s.tokens, len(s.tokens)-1); t.kind == lang.BadToken && t.End == len(typed) {
		quote, _ := utf8.DecodeRuneInString(t.name) // of a string that is still open
		typed += string(quote)
		s = last()
	}
	declare(s)
	x.resolve(s)
	return s, slices.IndexFunc(s.tokens, func(t token) bool { return t.isName() && t.Start <= offset && offset < t.End })
}

type completer struct {
	*index
	cursor int
	// spell writes a name for its place, or returns "" if it cannot stand there.
	spell   func(name string) string
	choices []Completion
}

// complete offers what could stand in the place of token i of s.
func (c *completer) complete(s statement, i int) {
	t, prev := s.tokens[i], at(s.tokens, i-1)
	switch {
	case s.list.Touches(t.Range) && s.list.End > 0:
		c.listItem(s, i)
	case i == 0:
		if c.words(Keyword, statementWords...); c.continues() {
			c.words(Keyword, "and", "or")
		} else if !c.hasNamedPolicy() {
			c.conditions()
		}
	case t.defines, s.keyword == "import":
	case s.keyword == "option" && i == 1:
		c.words(Type, "strict")
	case s.keyword == "attr":
		c.declaration(prev)
	case s.keyword == "test" && i == 1:
		c.symbols(func(sym symbol) bool { return sym.class == Policy })
		c.words(Keyword, "allows", "denies")
	case s.keyword == "test" && i == 2 && prev.isName():
		c.words(Keyword, "allows", "denies")
	case len(s.condition()) > 0 && (s.keyword == "" || i > 2):
		c.operand(s.condition(), i-len(s.tokens)+len(s.condition()))
	}
}

// continues reports whether a condition before the cursor could go on.
func (c *completer) continues() bool { return len(c.own.statementAt(c.cursor-1).condition()) > 0 }

func (c *completer) hasNamedPolicy() bool {
	return slices.ContainsFunc(c.own.statements, func(s statement) bool { return s.keyword == "policy" })
}

func (c *completer) declaration(prev token) {
	switch {
	case prev.is(":"):
		c.words(Type, typeWords...)
	case prev.is("of"):
		c.words(Type, "enum", "string")
	case prev.is("as"):
		for _, e := range lang.Encodings() {
			c.words(Type, string(e))
		}
	case prev.endsOperand():
		c.words(Keyword, "as")
	}
}

func (c *completer) operand(tokens []token, i int) {
	t, prev, before := tokens[i], at(tokens, i-1), at(tokens, i-2)
	switch {
	case prev.kind == lang.NameToken && strings.EqualFold(prev.name, "has") && before.isName():
		c.words(Keyword, "any", "all")
	case prev.class == Attribute && !relates(before) && !before.is("any", "all"):
		if a := c.attrs[prev.name]; a != nil && a.Type.IsSet() {
			c.words(Keyword, "has any", "has all")
		} else {
			c.words(Keyword, "in", "not in")
		}
	case prev.kind == lang.ConstantToken && !relates(before) && !before.is(".."):
		c.words(Keyword, "of")
	case prev.endsOperand():
		c.words(Keyword, "and", "or")
	case prev.is("in", "any", "all"):
		if a := c.attrs[t.of]; a != nil && a.Type.IsOrdered() {
			c.values(t.of) // of a range
		} else {
			c.declared(func(a *lang.Attribute) bool { return a.Type.IsSet() && a.Name != at(tokens, i-3).name })
		}
	case t.of != "":
		c.values(t.of)
		if left := c.attrs[t.of]; left != nil && prev.compares() {
			c.declared(func(a *lang.Attribute) bool {
				// Of two enums, the checker says whether one has all the other's values.
				return a != left && a.Type.Kind == left.Type.Kind && (!a.Type.Named() || c.takes(a.Name, left.Type.Values[0]) || c.takes(left.Name, a.Type.Values[0]))
			})
		}
	case t.class == Attribute: // as in "18 <= x"
		c.symbols(func(sym symbol) bool { return sym.class == Attribute })
	default:
		c.conditions()
		c.words(Keyword, "not")
	}
}

// conditions offers what a condition can start with.
func (c *completer) conditions() {
	c.symbols(func(sym symbol) bool {
		if sym.class != Let {
			return sym.class == Attribute || sym.class == Tag
		}
		// A let is known only below its own statement.
		s := c.sites[sym][0]
		return s.Text != c.own.Text || s.statement.extent().End < c.cursor && c.own.statementAt(c.cursor).extent() != s.statement.extent()
	})
}

func (c *completer) values(attr string) {
	c.symbols(func(sym symbol) bool { return sym.class == Value && sym.of == attr })
}

// declared offers some attributes as the other side of a relation.
func (c *completer) declared(wanted func(*lang.Attribute) bool) {
	c.symbols(func(sym symbol) bool {
		a := c.attrs[sym.name]
		return sym.class == Attribute && a != nil && a.Declared && wanted(a)
	})
}

func (c *completer) listItem(s statement, i int) {
	c.spell = func(name string) string {
		// Quotes within quotes would need escapes.
		if item := (lang.Attrs{Tags: []string{name}}).String(); item == name && !strings.ContainsAny(name, `\'`) {
			return name
		}
		return ""
	}
	if attr := s.tokens[i].of; attr != "" {
		c.values(attr)
	} else {
		c.symbols(func(sym symbol) bool { return sym.class == Attribute || sym.class == Tag })
	}
}

func (c *completer) words(class Class, words ...string) {
	for _, w := range words {
		c.choices = append(c.choices, Completion{Text: w, Class: class})
	}
}

// symbols offers the wanted ones among those that are defined, in order, and then
// among the tags and attributes that are only used.
func (c *completer) symbols(wanted func(symbol) bool) {
	offered := map[symbol]bool{}
	for _, defined := range []bool{true, false} {
		for _, o := range c.outlines {
			for _, t := range o.tokens {
				known := t.defines && c.sites[t.symbol] != nil
				if !defined {
					known = (t.class == Tag || t.class == Attribute && c.attrs[t.name] != nil) && (o != c.own || t.Start != c.cursor)
				}
				if known && !offered[t.symbol] && wanted(t.symbol) {
					offered[t.symbol] = true
					c.offer(t.symbol)
				}
			}
		}
	}
}

func (c *completer) offer(sym symbol) {
	choice := Completion{Text: c.spell(sym.name), Class: sym.class, Detail: sym.of}
	if sym.class == Attribute {
		choice.Detail = c.typeOf(sym.name)
	}
	if choice.Text != "" {
		c.choices = append(c.choices, choice)
	}
}

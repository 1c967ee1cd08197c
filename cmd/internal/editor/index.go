package editor

import (
	"slices"

	"github.com/abec/abec/lang"
)

// An index says what each name in a document and its imports stands for.
type index struct {
	own *outline
	// outlines holds the imports', then own.
	outlines []*outline
	// sites holds where each symbol is defined. Files may repeat a definition.
	sites map[symbol][]site
	// attrs holds the attributes that have a type, declared or inferred.
	attrs map[string]*lang.Attribute
}

// A site is a definition.
type site struct {
	Location
	statement statement
}

func newIndex(d *Document) *index {
	x := &index{own: &outline{Text: d.Text}, sites: map[symbol][]site{}, attrs: map[string]*lang.Attribute{}}
	if d.File.Dialect != lang.Abec {
		return x
	}
	for _, a := range d.File.Schema.Attributes {
		x.attrs[a.Name] = a
	}
	for _, text := range d.imports {
		x.outlines = append(x.outlines, newOutline(text))
	}
	x.own = newOutline(d.Text)
	x.outlines = append(x.outlines, x.own)
	for _, o := range x.outlines {
		for _, s := range o.statements {
			declare(s)
		}
		for s, t := range o.tokens {
			if t.defines && (t.class != Policy || o == x.own) {
				x.sites[t.symbol] = append(x.sites[t.symbol], site{Location{o.Text, t.Range}, s})
			}
		}
	}
	for _, o := range x.outlines {
		for _, s := range o.statements {
			x.resolve(s)
		}
	}
	return x
}

func (x *index) has(class Class, name string) bool {
	return x.sites[symbol{class: class, name: name}] != nil
}

func (x *index) isAttribute(name string) bool { return x.attrs[name] != nil || x.has(Attribute, name) }

// takes reports whether an attribute has a value of that name.
func (x *index) takes(attr, value string) bool { return x.sites[symbol{Value, value, attr}] != nil }

// declare classifies the names of a statement that need no looking up.
func declare(s statement) {
	listed := false
	for i := range s.tokens {
		t := &s.tokens[i]
		listed = listed || t.is("enum", "ordered")
		switch {
		case !t.isName():
		case s.keyword == "tag":
			t.class, t.defines = Tag, true
		case s.keyword == "attr" && i == 1:
			t.class, t.defines = Attribute, true
		case s.keyword == "attr" && listed && s.tokens[i-1].is("(", ","):
			t.class, t.of, t.defines = Value, s.tokens[1].name, true
		case s.keyword == "attr", s.keyword == "option":
			t.class = Type
		case s.keyword == "let" && i == 1:
			t.class, t.defines = Let, true
		case s.keyword == "policy" && i == 1:
			t.class, t.defines = Policy, true
		case s.keyword == "test" && i == 1:
			t.class = Policy
		}
	}
}

// condition returns the tokens of a let, a policy or a bare expression that
// follow its name and "=".
func (s statement) condition() []token {
	switch {
	case s.keyword == "":
		return s.tokens
	case s.keyword != "let" && s.keyword != "policy":
		return nil
	case at(s.tokens, 2).is("=="):
		return s.tokens[3:]
	}
	return s.tokens[min(2, len(s.tokens)):]
}

// resolve classifies the names that a statement uses.
func (x *index) resolve(s statement) {
	for rest := s.condition(); len(rest) > 0; {
		n := operandLength(rest)
		x.resolveOperand(rest[:n])
		rest = rest[max(n, 1):]
	}
	for i := range s.tokens {
		switch t := &s.tokens[i]; {
		case !t.isName() || t.Start < s.list.Start || t.End > s.list.End:
		case s.tokens[i-1].is("=="):
			x.asValue(t, s.tokens[i-2].name)
			if a := x.attrs[t.of]; t.class == String && (a == nil || len(a.Type.Values) == 0 && !a.Type.Textual()) {
				t.class = Constant // a list's scanner leaves it to the type to tell names from numbers
			}
		case at(s.tokens, i+1).is("=="):
			t.class = Attribute
		default:
			t.class = Tag
		}
	}
}

// operandLength counts the tokens before the first connective, comma or
// parenthesis that is no part of a set or a range.
func operandLength(tokens []token) int {
	inside := false
	for i, t := range tokens {
		switch {
		case t.is("{"), t.is("(") && at(tokens, i-1).is("in"):
			inside = true
		case inside && t.is("}", ")"):
			return i + 1
		case t.is("and", "or", "of", "(", ")"), t.is(",") && !inside, t.is("not") && !at(tokens, i+1).is("in"):
			return i
		}
	}
	return len(tokens)
}

func relates(t token) bool { return t.compares() || t.is("in", "has") }

// resolveOperand classifies a name that stands alone, or those of a comparison.
func (x *index) resolveOperand(tokens []token) {
	subject := -1
	if slices.ContainsFunc(tokens, relates) {
		subject = x.subject(tokens)
	}
	for i := range tokens {
		switch t := &tokens[i]; {
		case !t.isName():
		case subject >= 0 && i != subject && x.isValue(tokens[subject].name, *t, at(tokens, i-1)):
			x.asValue(t, tokens[subject].name)
		case t.kind == lang.NameToken && x.has(Let, t.name):
			t.class = Let
		case subject >= 0 || x.has(Attribute, t.name):
			t.class = Attribute
		default:
			t.class = Tag
		}
	}
}

// isValue reports whether t, beside an attribute, is a constant rather than another
// attribute. A name that could be either is a constant.
func (x *index) isValue(attr string, t, prev token) bool {
	if prev.is("any", "all") {
		return false
	}
	return x.takes(attr, t.name) || !x.isAttribute(t.name) || t.kind == lang.QuotedToken && x.holdsText(attr)
}

func (x *index) holdsText(attr string) bool {
	a := x.attrs[attr]
	return a != nil && a.Type.Textual() && len(a.Type.Values) == 0
}

// subject returns which token of a comparison is the attribute that the others
// are values of, or -1 if none is a name. In "secret <= Level" only the
// declarations can tell.
func (x *index) subject(tokens []token) int {
	if at(tokens, 1).is("has") {
		return 0
	} else if len(tokens) == 3 && tokens[1].is("in") && tokens[2].isName() && x.isAttribute(tokens[2].name) {
		return 2
	}
	var names []int
	for i, t := range tokens {
		if t.is("{") {
			break
		} else if t.isName() && len(names) < 3 {
			names = append(names, i)
		}
	}
	best, most := -1, -1
	for _, i := range names {
		name, score := tokens[i].name, 0
		if x.isAttribute(name) {
			score = 2
		}
		if tokens[i].kind == lang.NameToken {
			score++
		}
		if slices.ContainsFunc(names, func(j int) bool { return j != i && x.takes(name, tokens[j].name) }) {
			score += 4
		}
		if score > most {
			best, most = i, score
		}
	}
	return best
}

// asValue classifies t as a value of an attribute.
func (x *index) asValue(t *token, attr string) {
	if t.class, t.of = String, attr; x.takes(attr, t.name) {
		t.class = Value
	}
}

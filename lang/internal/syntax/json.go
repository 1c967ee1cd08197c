package syntax

import (
	"fmt"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// Unlike encoding/json, this grammar keeps places and repeated keys, and reads
// quotes that an editor has curled. Square brackets are scanned as parentheses.
type jsonObject struct {
	Members []*jsonMember `parser:"'{' (@@ (',' @@)*)? '}'"`
}

type jsonMember struct {
	Key    lexer.Token `parser:"@String ':'"`
	Value  lexer.Token `parser:"( @(String | Word)"`
	Object *jsonObject `parser:"| @@"`
	Array  *jsonArray  `parser:"| @@ )"`
}

type jsonArray struct {
	Tokens []lexer.Token `parser:"'(' ((String | Word) (',' (String | Word))*)? ')'"`
}

var jsonGrammar = lazyGrammar[jsonObject](classes{"String": {tString}, "Word": {tName}})

var jsonSymbols = []symbol{
	{spelling: "{", kind: tOpenSet}, {spelling: "}", kind: tCloseSet}, {spelling: "[", kind: tOpen}, {spelling: "]", kind: tClose},
	{spelling: ",", kind: tComma}, {spelling: ":", kind: tColon},
}

const jsonHint = `give each attribute one value: true for a tag, a whole number, a string, or an array for a set, as in {"Doctor": true, "Year": 2021}`

// maxJSONNames bounds the bytes of all dotted names, each of which repeats its prefix.
const maxJSONNames = 32 << 20

// IsJSON reports whether an attribute list is meant as JSON.
func IsJSON(src string) bool {
	s := scanner{src: src}
	s.skipSpace()
	return strings.HasPrefix(s.rest(), "{")
}

// ParseJSON reads an attribute list that is a JSON object. An object inside it
// gives dotted names. It returns no items if there is an error.
func ParseJSON(src string, problems *Problems) []Item {
	items, depth := 0, 0
	next := func(s *scanner) {
		switch s.rest()[0] {
		case ':':
			items++
		case '{':
			depth++
		case '}':
			depth--
		}
		scanJSON(s)
		s.limitItems(items)
		if depth > MaxNesting {
			s.problems.Add(s.last().Span, CodeLimit, fmt.Sprintf("nesting is deeper than the limit of %d levels", MaxNesting), "")
			s.stopped = true
		}
	}
	p, tree := jsonGrammar().parseAll(src, problems, next, expectedInJSON, nil)
	if tree == nil {
		return nil
	}
	before, r := problems.Count, jsonReader{parser: p, seen: make(map[string]bool, len(tree.Members)), room: maxJSONNames}
	if r.object("", tree); problems.Count > before {
		return nil
	}
	return r.items
}

type jsonReader struct {
	*parser
	items []Item
	seen  map[string]bool
	room  int
}

func (r *jsonReader) object(prefix string, object *jsonObject) {
	for _, m := range object.Members {
		name := r.key(prefix, r.token(&m.Key), m.Object != nil)
		add := func(item Item) {
			item.Within = strings.TrimSuffix(prefix, ".")
			r.items = append(r.items, item)
		}
		switch {
		case name == nil:
		case m.Object != nil && len(m.Object.Members) > 0:
			r.object(name.Text, m.Object)
		case m.Object != nil:
			add(Item{Name: name, Absent: true})
		case m.Array != nil:
			add(r.array(name, m.Array))
		default:
			add(r.scalar(name, r.token(&m.Value)))
		}
	}
}

// key returns a member's whole name, which ends in a dot if it holds an object.
func (r *jsonReader) key(prefix string, key token, ofObject bool) *Term {
	name := r.name(key)
	if name == nil || r.room < 0 {
		return nil
	}
	// A program may have written the key, and then it may well mean what it holds.
	if strings.ContainsAny(r.text(key), noBreakSpaces) {
		r.errorAt(key.Span, "this key holds a no-break space, which looks like a plain one", `write a plain space, or \u00A0 to keep it`)
	}
	name.Text = prefix + name.Text
	whole := name.Text
	if ofObject {
		name.Text += "."
	}
	switch r.room -= len(whole); {
	case len(whole) > MaxName:
		r.problems.Add(key.Span, CodeLimit, fmt.Sprintf("this dotted name is longer than the limit of %d bytes", MaxName), "")
	case r.room < 0:
		r.problems.Add(key.Span, CodeLimit, fmt.Sprintf("the dotted names come to more than the limit of %d MiB", maxJSONNames>>20), "")
	case r.seen[whole]:
		r.problems.Add(key.Span, CodeType, "the key "+Cite(whole)+" appears twice", "an attribute holds one value, and a set takes an array")
	default:
		r.seen[whole] = true
		return name
	}
	return nil
}

func (r *jsonReader) scalar(name *Term, value token) Item {
	switch word := r.text(value); {
	case word == "true":
		return Item{Name: name}
	case word == "false":
		return Item{Name: name, Absent: true}
	case value.kind == tString || isDigit(firstRune(strings.TrimPrefix(word, "-"))):
		return Item{Name: name, Value: r.constant(value)}
	case word == "null":
		r.errorAt(value.Span, "null is not a value", "leave the attribute out, or write false")
	default:
		r.errorAt(value.Span, cite(word)+" is not a JSON value", jsonHint)
	}
	return Item{}
}

func (r *jsonReader) array(name *Term, array *jsonArray) Item {
	item := Item{Name: name, Array: new(r.between(outermost(array.Tokens)))}
	for i := range array.Tokens {
		if t := r.token(&array.Tokens[i]); t.kind == tString {
			item.Members = append(item.Members, r.constant(t))
		} else if t.kind == tName {
			r.errorAt(t.Span, "a set's members are strings, and "+cite(r.text(t))+" is none", "put it in quotes")
		}
	}
	return item
}

func (r *jsonReader) constant(t token) *Term {
	term := r.value(t)
	if term != nil && strings.ContainsAny(r.text(t), noBreakSpaces) {
		if verbatim := r.valueWith(t, ""); verbatim != nil {
			term.Verbatim = verbatim.Text
		}
	}
	return term
}

func scanJSON(s *scanner) {
	rest := s.rest()
	isWordPart := func(r rune) bool { return isNamePart(r) || strings.ContainsRune("+-.", r) }
	switch r := firstRune(rest); {
	case (r == '[' || r == '{') && s.depth > 0:
		s.fail(1, fault{"an array holds the members of a set, which are strings", jsonHint})
		s.stopped = true
	case s.symbol(jsonSymbols):
	case strings.HasPrefix(rest, markdownFence):
		s.fail(lineLength(rest), fault{"this line is a Markdown fence", "delete it"})
	case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "/*"), r == '#':
		s.fail(lineLength(rest), fault{"JSON has no comments", "delete it"})
	case isQuote(r):
		n, f := stringLength(rest)
		s.take(tString, n, f)
	case isWordPart(r):
		if n, f := scanThousands(rest, false); f != nil && s.depth == 0 {
			s.fail(n, fault{f.message, "write a whole number in plain digits"})
		} else {
			s.emit(tName, run(rest, isWordPart))
		}
	default:
		s.stray(jsonHint)
	}
}

func (s *scanner) refuseNesting() {
	s.fail(1, fault{"an attribute list in JSON is one object, not an array", jsonHint})
	s.stopped = true
}

// startsArray reports whether s looks like a JSON array rather than a tag such as [x].
func startsArray(s string) bool {
	inner, ok := strings.CutPrefix(s, "[")
	return ok && strings.ContainsRune("]{"+doubleQuotes, firstRune(strings.TrimSpace(inner)))
}

func expectedInJSON(p *parser, at int) fault {
	open, inside := p.opener(0, at)
	switch prev := p.at(at - 1).kind; {
	case !inside && prev == tCloseSet:
		return fault{message: "nothing after the object"}
	case open.kind == tOpen && isValue(prev):
		return fault{message: `"," or "]"`}
	case open.kind == tOpen:
		return fault{"a string", jsonHint}
	case prev == tOpenSet || prev == tComma:
		return fault{"a key in quotes", jsonHint}
	case prev == tColon:
		return fault{"a value", jsonHint}
	case prev == tCloseSet || prev == tClose || p.at(at-2).kind == tColon:
		return fault{message: `"," or "}"`}
	}
	return fault{`":"`, jsonHint}
}

package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar is that of a flat JSON object. Unlike encoding/json it keeps
// places and repeated keys, and reads quotes that an editor has curled.
type jsonObject struct {
	Members []*jsonMember `parser:"'{' (@@ (',' @@)*)? '}'"`
}

type jsonMember struct {
	Key   lexer.Token `parser:"@String ':'"`
	Value lexer.Token `parser:"@(String | Word)"`
}

var jsonGrammar = lazyGrammar[jsonObject](classes{"String": {tString}, "Word": {tName}})

var jsonSymbols = []symbol{
	{spelling: "{", kind: tOpenSet}, {spelling: "}", kind: tCloseSet}, {spelling: ",", kind: tComma}, {spelling: ":", kind: tColon},
}

const jsonHint = `give each attribute one value: true for a tag, a whole number, or a string, as in {"Doctor": true, "Year": 2021}`

// IsJSON reports whether an attribute list is meant as JSON.
func IsJSON(src string) bool {
	s := scanner{src: src}
	s.skipSpace()
	return strings.HasPrefix(s.rest(), "{")
}

// ParseJSON reads an attribute list that is a JSON object. It returns no items
// if there is an error.
func ParseJSON(src string, problems *Problems) []Item {
	items := 0
	next := func(s *scanner) {
		if s.rest()[0] == ':' {
			items++
		}
		scanJSON(s)
		s.limitItems(items)
	}
	p, tree := jsonGrammar().parseAll(src, problems, next, expectedInJSON)
	if tree == nil {
		return nil
	}
	seen := make(map[string]bool, len(tree.Members))
	return collect(p, tree.Members, func(m *jsonMember) Item {
		item := p.jsonMember(p.token(&m.Key), p.token(&m.Value))
		if item.Name != nil {
			if seen[item.Name.Text] {
				p.problems.Add(item.Name.Span, CodeType, "the key "+Cite(item.Name.Text)+" appears twice", "an attribute holds one value")
			}
			seen[item.Name.Text] = true
		}
		return item
	})
}

func (p *parser) jsonMember(key, value token) Item {
	item := Item{Name: p.name(key)}
	// A program may have written the key, and then it may well mean what it holds.
	if strings.ContainsAny(p.text(key), noBreakSpaces) {
		p.errorAt(key.Span, "this key holds a no-break space, which looks like a plain one", `write a plain space, or \u00A0 to keep it`)
	}
	switch word := p.text(value); {
	case word == "true":
	case word == "false":
		item.Absent = true
	case value.kind == tString || isDigit(firstRune(strings.TrimPrefix(word, "-"))):
		item.Value = p.name(value)
	case word == "null":
		p.errorAt(value.Span, "null is not a value", "leave the attribute out, or write false")
	default:
		p.errorAt(value.Span, cite(word)+" is not a JSON value", jsonHint)
	}
	return item
}

func scanJSON(s *scanner) {
	rest := s.rest()
	isWordPart := func(r rune) bool { return isNamePart(r) || strings.ContainsRune("+-.", r) }
	switch r := firstRune(rest); {
	case r == '[' || r == '{' && len(s.tokens) > 0:
		s.refuseNesting()
	case s.symbol(jsonSymbols):
	case strings.HasPrefix(rest, markdownFence):
		s.fail(lineLength(rest), fault{"this line is a Markdown fence", "delete it"})
	case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "/*"), r == '#':
		s.fail(lineLength(rest), fault{"JSON has no comments", "delete it"})
	case isQuote(r):
		n, f := stringLength(rest)
		s.take(tString, n, f)
	case isWordPart(r):
		if n, f := scanThousands(rest, false); f != nil {
			s.fail(n, fault{f.message, "write a whole number in plain digits"})
		} else {
			s.emit(tName, run(rest, isWordPart))
		}
	default:
		s.stray(jsonHint)
	}
}

func (s *scanner) refuseNesting() {
	s.fail(1, fault{"an attribute list in JSON is one object, without arrays or objects inside", jsonHint})
	s.stopped = true
}

// startsArray reports whether s looks like a JSON array rather than a tag such as [x].
func startsArray(s string) bool {
	inner, ok := strings.CutPrefix(s, "[")
	return ok && strings.ContainsRune("]{"+doubleQuotes, firstRune(strings.TrimSpace(inner)))
}

func expectedInJSON(p *parser, at int) fault {
	switch prev := p.at(at - 1).kind; {
	case prev == tOpenSet || prev == tComma:
		return fault{"a key in quotes", jsonHint}
	case prev == tColon:
		return fault{"a value", jsonHint}
	case prev == tCloseSet:
		return fault{message: "nothing after the object"}
	case p.at(at-2).kind == tColon:
		return fault{message: `"," or "}"`}
	}
	return fault{`":"`, jsonHint}
}

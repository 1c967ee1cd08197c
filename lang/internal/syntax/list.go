package syntax

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/abec/abec/lang/internal/text"
)

type barList struct {
	Items []*barItem `parser:"@@? (Bar @@?)*"`
}

type barItem struct {
	Tokens []lexer.Token
	Value  *lexer.Token `parser:"Value (Equals @Value)?"`
}

var listGrammar = lazyGrammar[barList](classes{"Value": {tName, tString}, "Equals": {tCompare}, "Bar": {tBar}})

// ParseList reads an attribute list such as Doctor|Year=2021. It returns no
// items if there is an error.
func ParseList(src string, problems *Problems) []Item { return parseList(src, problems, nil) }

func parseList(src string, problems *Problems, memo *shapes[barList]) []Item {
	p, tree := listGrammar().parseAll(src, problems, listScanner(scanList), expectedInList, memo)
	if tree == nil {
		explainWrappedJSON(src, problems)
		return nil
	}
	return collect(p, tree.Items, func(it *barItem) Item {
		name, _ := outermost(it.Tokens)
		item := Item{Name: p.name(p.token(name))}
		if it.Value != nil {
			item.Value = p.value(p.token(it.Value))
		}
		return item
	})
}

// collect builds the items of a list, or none if there is an error.
func collect[T any](p *parser, entries []T, build func(T) Item) []Item {
	before := p.problems.Count
	items := make([]Item, len(entries))
	for i, e := range entries {
		items[i] = build(e)
	}
	if p.problems.Count > before {
		return nil
	}
	return items
}

// listScanner returns a scanner of items that bars or line endings separate.
func listScanner(next func(*scanner)) func(*scanner) {
	items := 0
	return func(s *scanner) {
		last := s.last().kind
		between := last == tEnd || last == tBar
		switch {
		case s.rest()[0] == '|' && between:
			s.pos++
		case s.rest()[0] == '|':
			s.emit(tBar, 1)
		case s.first && !between:
			s.emit(tBar, 0)
		default:
			if between {
				items++
			}
			next(s)
			s.limitItems(items)
		}
	}
}

func (s *scanner) limitItems(items int) {
	if items > MaxItems {
		s.problems.Add(s.last().Span, CodeLimit, fmt.Sprintf("the list has more than the limit of %d attributes", MaxItems), "")
		s.stopped = true
	}
}

// isListNamePart leaves out what could be meant as a separator, an operator or a quote.
func isListNamePart(r rune) bool {
	return text.Visible(r) && !strings.ContainsRune(" |=<>≤≥≠,;"+doubleQuotes, r)
}

// listNameLength returns the length of the bare name at the start of s.
func listNameLength(s string) int {
	for i, r := range s {
		if !isListNamePart(r) || strings.HasPrefix(s[i:], "&&") || strings.HasPrefix(s[i:], "!=") {
			return i
		}
	}
	return len(s)
}

// ListName returns name as it stands in an attribute list, quoted only if need be.
func ListName(name string) string {
	r := firstRune(name)
	// A bracket would start JSON, and on a command line "@" and "-" name files. A
	// first mark would combine with the sign before it, and a last "!" with the one after.
	if name == "" || listNameLength(name) < len(name) || isQuote(r) || strings.ContainsRune("{[@-", r) ||
		unicode.IsMark(r) || strings.HasSuffix(name, "!") {
		return Quote(name)
	}
	return name
}

func scanList(s *scanner) {
	rest := s.rest()
	switch r := firstRune(rest); {
	case len(s.tokens) == 0 && startsArray(rest):
		s.refuseNesting()
	case isQuote(r):
		n, f := stringLength(rest)
		s.take(tString, n, f)
	case strings.HasPrefix(rest, "=<"), strings.HasPrefix(rest, "=>"), strings.HasPrefix(rest, "!="), strings.ContainsRune("<>≤≥≠", r):
		s.fail(itemLength(rest), fault{"an attribute list holds values, not comparisons", "write NAME=VALUE, or quote a tag that holds this sign"})
	case strings.HasPrefix(rest, "=="):
		s.emit(tCompare, 2)
	case r == '=':
		s.emit(tCompare, 1)
	case s.last().kind == tCompare:
		s.emit(tName, itemLength(rest))
	case r == ',' || r == ';' || strings.HasPrefix(rest, "&&"):
		s.fail(itemLength(rest), fault{cite(rest[:run(rest, func(c rune) bool { return c == r })]) + " does not separate attributes", separateHint})
	case isListNamePart(r):
		s.emit(tName, listNameLength(rest))
	default:
		s.stray("")
	}
}

// itemLength returns the length of the rest of an item, without its last blanks.
func itemLength(s string) int {
	n := run(s, func(r rune) bool { return r != '|' && r != '\n' && r != '\r' })
	return len(strings.TrimRightFunc(s[:n], isBlank))
}

const separateHint = `separate attributes with "|", and quote a name that holds spaces or punctuation`

func expectedInList(p *parser, at int) fault {
	switch p.at(at - 1).kind {
	case tEnd, tBar:
		return fault{message: "a name"}
	case tCompare:
		return fault{"a value", "leave out an attribute that has no value"}
	}
	return fault{`"|"`, separateHint}
}

package syntax

import (
	"fmt"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// This file reads the policies of circl's abe/cpabe/tkn20, and lists of its labels.

// A tknPolicy only validates. Its tree is built from the tokens.
type tknPolicy struct {
	Groups []*tknPolicy `parser:"'not'* (Name ':' Name | '(' @@ ')') (Connective 'not'* (Name ':' Name | '(' @@ ')'))*"`
}

var tknGrammar = lazyGrammar[tknPolicy](classes{"Name": {tName}, "Connective": {tAnd, tOr}})

var tknKeywords = map[string]kind{"and": tAnd, "or": tOr, "not": tNot}

var tknSymbols = []symbol{
	{spelling: "(", kind: tOpen}, {spelling: ")", kind: tClose}, {spelling: ":", kind: tColon},
	{"&&", tBad, fault{`"&&" is not an operator in tkn20`, `write "and"`}},
	{"||", tBad, fault{`"||" is not an operator in tkn20`, `write "or"`}},
	{"!=", tBad, fault{`"!=" is not an operator in tkn20`, "write not label: value"}},
	{"=", tBad, fault{`"=" is not an operator in tkn20`, "write label: value"}},
}

// tknDepth is circl's limit on nesting. The whole policy is the first level.
const tknDepth = 64

func isLabelPart(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || isDigit(r) || r == '_'
}

// IsLabel reports whether a tkn20 policy can have word as a label or a value.
func IsLabel(word string) bool {
	return word != "" && run(word, isLabelPart) == len(word) && tknKeywords[word] == 0
}

// ParseTKN20 reads a policy such as: (country: US) and not tier: free. It takes
// what circl takes, except for text after the policy, which circl drops.
func ParseTKN20(src string, problems *Problems) *File {
	if i := strings.IndexFunc(src, func(r rune) bool { return isBlank(r) && r != ' ' && r != '\t' }); i >= 0 {
		r := firstRune(src[i:])
		problems.Add(Span{i, i + len(string(r))}, CodeSyntax, fmt.Sprintf("tkn20 does not take %U as a space", r), "write a plain space")
	}
	p, tree := tknGrammar().parseAll(src, problems, scanTKN20, expectedInTKN20, nil)
	if tree == nil {
		return &File{}
	}
	return p.bare((&tknWalk{formulaWalk{p: p}}).policy(1))
}

func scanTKN20(s *scanner) {
	if n := run(s.rest(), isLabelPart); n > 0 {
		s.emit(max(tName, tknKeywords[s.rest()[:n]]), n)
	} else if !s.symbol(tknSymbols) {
		s.stray("in tkn20, labels and values have only ASCII letters, digits and _, and there are no quotes or comments")
	}
}

func expectedInTKN20(p *parser, at int) fault {
	miscased := func(i int) string {
		if word := strings.ToLower(p.text(p.at(i))); p.at(i).kind == tName && tknKeywords[word] != 0 {
			return "tkn20's keywords are in lower case: write " + cite(word)
		}
		return ""
	}
	prev := p.at(at - 1).kind
	switch {
	case prev == tColon && isReserved(p.at(at).kind):
		return fault{"a value", "tkn20 has no way to write a value that is one of its keywords"}
	case prev == tColon:
		return fault{message: "a value"}
	case prev == tName && p.at(at-2).kind != tColon:
		if hint := miscased(at - 1); hint != "" {
			return fault{`":"`, hint}
		}
		return fault{`":"`, "tkn20 has no tags: each condition is label: value"}
	case !endsOperand(prev):
		return fault{message: `a label, "not" or "("`}
	}
	hint := miscased(at)
	if _, inside := p.opener(0, at); !inside && prev == tClose {
		hint = strings.TrimSpace(hint + "\ncircl ignores all from here on without an error, so check what was encrypted under this policy")
	}
	return fault{`"and" or "or"`, hint}
}

// A tknWalk goes through the tokens of a policy that the grammar accepted.
type tknWalk struct{ formulaWalk }

func (w *tknWalk) policy(depth int) Node {
	return w.gate(tOr, func() Node { return w.gate(tAnd, func() Node { return w.operand(depth) }) })
}

func (w *tknWalk) operand(depth int) Node {
	first := w.take()
	if first.kind == tName {
		w.take()
		value := w.take()
		return &Label{first.To(value.Span), w.p.name(first), w.p.name(value)}
	}
	if depth == tknDepth && w.p.problems.Count == 0 {
		w.p.problems.Add(first.Span, CodeLimit, fmt.Sprintf("nesting is deeper than tkn20's limit of %d levels", tknDepth),
			"the whole policy, each pair of parentheses and each not is one level")
	}
	if first.kind == tNot {
		x := w.operand(depth + 1)
		return &Not{first.To(x.Extent()), x}
	}
	x := w.policy(depth + 1)
	return &Paren{first.To(w.take().Span), x}
}

type labelList struct {
	Items []*labelItem `parser:"@@? (Bar @@?)*"`
}

type labelItem struct {
	Label lexer.Token `parser:"@Text Gives"`
	Value lexer.Token `parser:"@Text"`
}

var labelListGrammar = lazyGrammar[labelList](classes{"Text": {tName, tString}, "Gives": {tColon}, "Bar": {tBar}})

const labelListHint = `write country: US, tier: free, or {"country": "US", "tier": "free"}; quote what holds spaces or punctuation`

// ParseLabelList reads a list such as: country: US, tier: free. So that it reads a
// bar list too, "=" may stand for the colon, and a bar or a line ending for the
// comma. It returns no items if there is an error.
func ParseLabelList(src string, problems *Problems) []Item {
	p, tree := labelListGrammar().parseAll(src, problems, listScanner(scanLabelList), expectedInLabelList, nil)
	if tree == nil {
		return nil
	}
	return collect(p, tree.Items, func(it *labelItem) Item {
		return Item{Name: p.name(p.token(&it.Label)), Value: p.value(p.token(&it.Value))}
	})
}

func scanLabelList(s *scanner) {
	rest := s.rest()
	isPart := func(r rune) bool { return isListNamePart(r) && !strings.ContainsRune(":()[]{}&!", r) }
	switch r := firstRune(rest); {
	case isQuote(r):
		n, f := stringLength(rest)
		s.take(tString, n, f)
	case r == ':' || r == '=':
		s.emit(tColon, 1)
	case r == ',':
		s.emit(tBar, 1)
	case isPart(r):
		s.emit(tName, run(rest, isPart))
	default:
		s.stray(labelListHint)
	}
}

func expectedInLabelList(p *parser, at int) fault {
	switch prev := p.at(at - 1).kind; {
	case prev == tEnd || prev == tBar:
		return fault{"a label", labelListHint}
	case prev == tColon:
		return fault{"a value", labelListHint}
	case p.at(at-2).kind == tColon:
		return fault{`","`, labelListHint}
	}
	return fault{`":" and a value`, labelListHint}
}

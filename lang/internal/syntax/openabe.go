package syntax

import (
	"math"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

type openABEPolicy struct {
	Operands []*openABEOperand `parser:"@@ (Connective @@)*"`
}

type openABEOperand struct {
	Name      lexer.Token       `parser:"( @Name"`
	Predicate *openABEPredicate `parser:"  @@? )"`
	Group     *openABEPolicy    `parser:"| Open @@ Close"`
}

type openABEPredicate struct {
	Value *openABEValue    `parser:"  Compare @@"`
	Ends  []*openABENumber `parser:"| In (Open @@ Minus @@ Close | OpenSet @@ Minus @@ CloseSet)"`
}

type openABEValue struct {
	Number *openABENumber   `parser:"  @@"`
	Date   []*openABENumber `parser:"| Name @@ (Minus @@)? Comma @@"`
}

type openABENumber struct {
	Parts []lexer.Token `parser:"@(Number (Hash Number)?)"`
}

type openABEList struct {
	Items []*openABEItem `parser:"@@? (Bar @@?)*"`
}

type openABEItem struct {
	Name  lexer.Token   `parser:"@Name"`
	Value *openABEValue `parser:"(Compare @@)?"`
}

var (
	openABEClasses = classes{
		"Name": {tName}, "Number": {tNumber}, "Connective": {tAnd, tOr}, "In": {tIn}, "Compare": {tCompare},
		"Open": {tOpen}, "Close": {tClose}, "OpenSet": {tOpenSet}, "CloseSet": {tCloseSet},
		"Comma": {tComma}, "Minus": {tMinus}, "Hash": {tHash}, "Bar": {tBar},
	}
	openABEGrammar     = lazyGrammar[openABEPolicy](openABEClasses)
	openABEListGrammar = lazyGrammar[openABEList](openABEClasses)
)

// ParseOpenABE reads a policy in OpenABE's syntax.
func ParseOpenABE(src string, problems *Problems) *File {
	p, tree := openABEGrammar().parseAll(src, problems, scanOpenABE, expectedInOpenABE)
	if tree == nil {
		return &File{}
	}
	return p.bare(p.openABEPolicy(tree))
}

// ParseOpenABEList reads an attribute list as OpenABE does. It returns no
// items if there is an error.
func ParseOpenABEList(src string, problems *Problems) []Item {
	p, tree := openABEListGrammar().parseAll(src, problems, listScanner(scanOpenABE), expectedInOpenABEList)
	if tree == nil {
		return nil
	}
	return collect(p, tree.Items, func(it *openABEItem) Item {
		i := index(&it.Name)
		item := Item{Name: p.name(p.tokens[i])}
		if it.Value == nil {
			p.checkColons(p.tokens[i])
			return item
		}
		values, _ := p.openABEValue(i, it.Value)
		if equals := p.tokens[i+1]; p.text(equals) != "=" || len(it.Value.Date) == 3 {
			p.errorAt(equals.To(values.Span), "an attribute list gives each attribute one value", "write NAME=VALUE")
		}
		item.Value = values.Lo
		return item
	})
}

func (p *parser) openABEPolicy(policy *openABEPolicy) stretch {
	return p.connect(func(n int) stretch {
		o := policy.Operands[n]
		if o.Group != nil {
			return p.paren(p.openABEPolicy(o.Group))
		}
		i := index(&o.Name)
		name := p.name(p.tokens[i])
		if name == nil {
			return stretch{nil, i, i}
		}
		// In a policy, OpenABE drops the empty parts between colons.
		for strings.Contains(name.Text, "::") {
			name.Text = strings.ReplaceAll(name.Text, "::", ":")
		}
		switch {
		case o.Predicate == nil:
			p.checkColons(p.tokens[i])
			name.Text = strings.TrimSuffix(name.Text, ":")
			return stretch{name, i, i}
		case o.Predicate.Value != nil:
			return p.openABEComparison(name, i, o.Predicate.Value)
		}
		return p.openABERange(name, i, o.Predicate.Ends[0], o.Predicate.Ends[1])
	})
}

func (p *parser) checkColons(tag token) {
	if _, value, found := strings.Cut(p.text(tag), ":"); found && strings.Trim(value, ":") == "" {
		p.errorAt(tag.Span, "OpenABE needs text after the colon of "+cite(p.text(tag)), "")
	}
}

func (p *parser) openABEComparison(name *Term, first int, v *openABEValue) stretch {
	values, last := p.openABEValue(first, v)
	op, span := p.tokens[first+1], p.span(first, last)
	switch written := p.text(op); {
	case v.Number != nil && written == "=":
		p.errorAt(op.Span, `OpenABE compares numbers with "==", not "="`, `write "=="`)
	case v.Number == nil && written == "==":
		p.errorAt(op.Span, `OpenABE compares dates with "=", not "=="`, `write "="`)
	case len(v.Date) == 3 && written != "=":
		p.errorAt(op.Span, `a range of days can follow only "="`, "")
	case len(v.Date) == 3:
		return stretch{&Membership{Span: span, Name: name, Ranges: []Range{values}}, first, last}
	}
	return stretch{&Comparison{span, []*Term{name, values.Lo}, []string{p.operator(op)}}, first, last}
}

func (p *parser) openABERange(name *Term, first int, lo, hi *openABENumber) stretch {
	last := hi.last() + 1
	r := Range{p.span(first+3, last-1), p.openABENumber(lo), p.openABENumber(hi)}
	m := &Membership{Span: p.span(first, last), Name: name, Brackets: Braces}
	if p.tokens[last].kind == tClose {
		m.Brackets, r.Span = Parens, p.span(first+2, last)
	}
	m.Ranges = []Range{r}
	return stretch{m, first, last}
}

// openABEValue returns the value that follows token name and an operator, and
// the index of its last token.
func (p *parser) openABEValue(name int, v *openABEValue) (Range, int) {
	if v.Number != nil {
		n := p.openABENumber(v.Number)
		return Range{p.span(name+2, v.Number.last()), n, n}, v.Number.last()
	}
	last := v.Date[len(v.Date)-1].last()
	return p.openABEDate(p.tokens[name], p.tokens[name+2], p.span(name+2, last), v.Date), last
}

func (p *parser) openABEDate(name, word token, span Span, numbers []*openABENumber) Range {
	var fields []int
	for _, n := range numbers {
		t := p.openABENumber(n)
		if t == nil {
			return Range{Span: span}
		}
		if t.Width != 0 && t.Width != 32 {
			p.errorAt(t.Span, "the parts of a date have no width", "")
		}
		fields = append(fields, int(min(t.N.Int64(), math.MaxInt32)))
	}
	m, year := month(p.text(word)), fields[len(fields)-1]
	switch attr := p.text(name); {
	case m == 0 || !strings.HasPrefix(m.String(), p.text(word)):
		p.errorAt(word.Span, cite(p.text(word))+" is not one of OpenABE's months", "write a month as January or Jan")
	case attr == "day" || attr == "month" || attr == "year":
		p.errorAt(name.Span, "OpenABE does not let "+cite(attr)+" name a date", "")
	case year < 1970:
		p.problems.Add(span, CodeOutOfRange, "OpenABE's dates start in 1970", "")
	default:
		return dayRange(span, year, m, fields[0], fields[len(fields)-2], p.problems)
	}
	return Range{Span: span}
}

func (n *openABENumber) last() int { return index(&n.Parts[len(n.Parts)-1]) }

func (p *parser) openABENumber(n *openABENumber) *Term {
	first := index(&n.Parts[0])
	span, written := p.span(first, n.last()), p.text(p.tokens[first])
	if first != n.last() {
		width := strings.TrimLeft(p.text(p.tokens[n.last()]), "0")
		if w := UintWidth("uint" + width); w == 0 || w > 32 {
			p.errorAt(span, "OpenABE has no such width", "its widths are #4, #8, #16 and #32")
			return nil
		}
		written += "#" + width
	}
	t := number(written, span, p.problems)
	if t != nil && (t.N.Sign() == 0 || !t.N.IsUint64() || t.N.Uint64() >= math.MaxUint32) {
		p.problems.Add(span, CodeOutOfRange, "OpenABE's numbers run from 1 to 4294967294", "the abec dialect has no such limit")
		return nil
	}
	return t
}

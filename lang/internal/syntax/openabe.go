package syntax

import (
	"cmp"
	"math"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

type openABEPolicy struct {
	Args []*openABEConjunction `parser:"@@ ('or' @@)*"`
}

type openABEConjunction struct {
	Args []*openABEOperand `parser:"@@ ('and' @@)*"`
}

type openABEOperand struct {
	Tokens []lexer.Token
	Op     *lexer.Token   `parser:"  Name ( @Operator"`
	Value  *openABEValue  `parser:"    @@"`
	Range  *openABERange  `parser:"  | 'in' @@ )?"`
	Group  *openABEPolicy `parser:"| '(' @@ ')'"`
}

type openABERange struct {
	Tokens []lexer.Token
	Open   *openABEEnds `parser:"  '(' @@ ')'"`
	Closed *openABEEnds `parser:"| '{' @@ '}'"`
}

type openABEEnds struct {
	Lo *openABENumber `parser:"@@ '-'"`
	Hi *openABENumber `parser:"@@"`
}

type openABEValue struct {
	Number *openABENumber `parser:"  @@"`
	Date   *openABEDate   `parser:"| @@"`
}

type openABEDate struct {
	Month   *lexer.Token   `parser:"@Name"`
	Day     *openABENumber `parser:"@@"`
	LastDay *openABENumber `parser:"('-' @@)?"`
	Year    *openABENumber `parser:"',' @@"`
}

type openABENumber struct {
	Tokens []lexer.Token
	Width  *lexer.Token `parser:"Number ('#' @Number)?"`
}

type openABEList struct {
	Items []*openABEItem `parser:"@@? ('|' @@?)*"`
}

type openABEItem struct {
	Name  *lexer.Token  `parser:"@Name"`
	Op    *lexer.Token  `parser:"(@Operator"`
	Value *openABEValue `parser:"@@)?"`
}

func (c *openABEConjunction) tokens() (first, last *lexer.Token) { return ends(c.Args) }

func (o *openABEOperand) tokens() (first, last *lexer.Token) { return outermost(o.Tokens) }

func (n *openABENumber) digits() *lexer.Token { return &n.Tokens[0] }

func (n *openABENumber) last() *lexer.Token { return cmp.Or(n.Width, n.digits()) }

func (v *openABEValue) isRange() bool { return v.Date != nil && v.Date.LastDay != nil }

var (
	openABEClasses     = classes{"Name": {tName}, "Number": {tNumber}, "Operator": {tCompare}}
	openABEGrammar     = lazyGrammar[openABEPolicy](openABEClasses)
	openABEListGrammar = lazyGrammar[openABEList](openABEClasses)
)

// ParseOpenABE reads a policy in OpenABE's syntax.
func ParseOpenABE(src string, problems *Problems) *File {
	p, tree := openABEGrammar().parseAll(src, problems, scanOpenABE, expectedInOpenABE, nil)
	if tree == nil {
		return &File{}
	}
	return p.bare(p.openABEPolicy(tree))
}

// ParseOpenABEList reads an attribute list as OpenABE does. It returns no
// items if there is an error.
func ParseOpenABEList(src string, problems *Problems) []Item {
	p, tree := openABEListGrammar().parseAll(src, problems, listScanner(scanOpenABE), expectedInOpenABEList, nil)
	if tree == nil {
		explainWrappedJSON(src, problems)
		return nil
	}
	return collect(p, tree.Items, func(it *openABEItem) Item {
		name := p.token(it.Name)
		item := Item{Name: p.name(name)}
		if it.Value == nil {
			p.checkColons(name)
			return item
		}
		values := p.openABEValue(name.Span, it.Value)
		if equals := p.token(it.Op); p.text(equals) != "=" || it.Value.isRange() {
			p.errorAt(equals.To(values.Span), "an attribute list gives each attribute one value", "write NAME=VALUE")
		}
		item.Value = values.Lo
		return item
	})
}

func (p *parser) openABEPolicy(policy *openABEPolicy) Node {
	return gate(p, false, policy.Args, func(c *openABEConjunction) Node { return gate(p, true, c.Args, p.openABEOperand) })
}

func (p *parser) openABEOperand(o *openABEOperand) Node {
	head, last := o.tokens()
	span := p.between(head, last)
	if o.Group != nil {
		return &Paren{span, p.openABEPolicy(o.Group)}
	}
	name := p.name(p.token(head))
	if name == nil {
		return nil
	}
	// In a policy, OpenABE drops the empty parts between colons.
	for strings.Contains(name.Text, "::") {
		name.Text = strings.ReplaceAll(name.Text, "::", ":")
	}
	switch {
	case o.Value != nil:
		return p.openABEComparison(name, o, span)
	case o.Range != nil:
		return p.openABERange(name, o.Range, span)
	}
	p.checkColons(p.token(head))
	name.Text = strings.TrimSuffix(name.Text, ":")
	return name
}

func (p *parser) checkColons(tag token) {
	if _, value, found := strings.Cut(p.text(tag), ":"); found && strings.Trim(value, ":") == "" {
		p.errorAt(tag.Span, "OpenABE needs text after the colon of "+cite(p.text(tag)), "")
	}
}

func (p *parser) openABEComparison(name *Term, o *openABEOperand, span Span) Node {
	values, op := p.openABEValue(name.Span, o.Value), p.token(o.Op)
	switch written := p.text(op); {
	case o.Value.Number != nil && written == "=":
		p.errorAt(op.Span, `OpenABE compares numbers with "==", not "="`, `write "=="`)
	case o.Value.Date != nil && written == "==":
		p.errorAt(op.Span, `OpenABE compares dates with "=", not "=="`, `write "="`)
	case o.Value.isRange() && written != "=":
		p.errorAt(op.Span, `a range of days can follow only "="`, "")
	case o.Value.isRange():
		return &Membership{Span: span, Name: name, Ranges: []Range{values}}
	}
	return &Comparison{span, []*Term{name, values.Lo}, []string{p.operator(op)}}
}

func (p *parser) openABERange(name *Term, in *openABERange, span Span) Node {
	both := cmp.Or(in.Open, in.Closed)
	r := Range{p.between(both.Lo.digits(), both.Hi.last()), p.openABENumber(both.Lo), p.openABENumber(both.Hi)}
	m := &Membership{Span: span, Name: name, Brackets: Braces}
	if in.Open != nil {
		m.Brackets, r.Span = Parens, p.between(outermost(in.Tokens))
	}
	m.Ranges = []Range{r}
	return m
}

// openABEValue returns a value of the attribute that is named at name.
func (p *parser) openABEValue(name Span, v *openABEValue) Range {
	if v.Date != nil {
		return p.openABEDate(name, v.Date)
	}
	n := p.openABENumber(v.Number)
	return Range{p.between(v.Number.digits(), v.Number.last()), n, n}
}

func (p *parser) openABEDate(name Span, d *openABEDate) Range {
	span, word, before := p.between(d.Month, d.Year.last()), p.token(d.Month), p.problems.Count
	day := p.openABEDatePart(d.Day, "day")
	lastDay := day
	if d.LastDay != nil {
		lastDay = p.openABEDatePart(d.LastDay, "day")
	}
	m, year := month(p.text(word)), p.openABEDatePart(d.Year, "year")
	switch attr := p.src[name.Start:name.End]; {
	case p.problems.Count > before:
	case m == 0 || !strings.HasPrefix(m.String(), p.text(word)):
		p.errorAt(word.Span, cite(p.text(word))+" is not one of OpenABE's months", "write a month as January or Jan")
	case attr == "day" || attr == "month" || attr == "year":
		p.errorAt(name, "OpenABE does not let "+cite(attr)+" name a date", "")
	case year < 1970:
		p.problems.Add(span, CodeOutOfRange, "OpenABE's dates start in 1970", "")
	default:
		r := dayRange(span, year, m, day, lastDay, p.problems)
		if d.LastDay != nil && r.Lo != nil && r.Hi == r.Lo {
			// Even for one day, OpenABE makes two bounds and not an equality.
			r.Hi = &Term{Span: p.between(d.LastDay.digits(), d.Year.last()), Kind: Date, N: r.Lo.N}
		}
		return r
	}
	return Range{Span: span}
}

// openABEDatePart returns a day or a year, as part says, or 0 for an error.
func (p *parser) openABEDatePart(n *openABENumber, part string) int {
	t := p.openABEDigits(n)
	switch {
	case t == nil:
	case t.N.Sign() == 0 || t.N.BitLen() >= 32:
		p.problems.Add(t.Span, CodeOutOfRange, "there is no "+part+" "+t.N.String(), "a day runs from 1 to 31, and a year from 1970 to 9999")
	case t.Width != 0 && t.Width != 32:
		p.errorAt(t.Span, "the parts of a date have no width", "")
	default:
		return int(t.N.Int64())
	}
	return 0
}

func (p *parser) openABENumber(n *openABENumber) *Term {
	t := p.openABEDigits(n)
	if t == nil || t.N.Sign() > 0 && t.N.IsUint64() && t.N.Uint64() < math.MaxUint32 {
		return t
	}
	hint := "the abec dialect has no such limit"
	if t.N.BitLen() > 32 {
		hint = "the abec dialect has larger numbers, once the attribute is declared with a range or as a uint64"
	}
	p.problems.Add(t.Span, CodeOutOfRange, "OpenABE's numbers run from 1 to 4294967294", hint)
	return nil
}

// openABEDigits returns a number of any size, or nil for an error.
func (p *parser) openABEDigits(n *openABENumber) *Term {
	span, written := p.between(n.digits(), n.last()), p.text(p.token(n.digits()))
	if n.Width != nil {
		width := strings.TrimLeft(p.text(p.token(n.Width)), "0")
		if w := UintWidth("uint" + width); w == 0 || w > 32 {
			p.errorAt(span, "OpenABE has no such width", "its widths are #4, #8, #16 and #32")
			return nil
		}
		written += "#" + width
	}
	return number(written, span, p.problems)
}

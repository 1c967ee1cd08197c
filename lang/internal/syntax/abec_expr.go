package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

func (p *parser) expression(e *expression) Node {
	return gate(p, false, e.Args, func(c *conjunction) Node { return gate(p, true, c.Args, p.operand) })
}

func (c *conjunction) tokens() (first, last *lexer.Token) { return ends(c.Args) }

func (o *operand) tokens() (first, last *lexer.Token) { return outermost(o.Tokens) }

func (p *parser) operand(o *operand) Node {
	head, last := o.tokens()
	span := p.between(head, last)
	switch {
	case o.Group != nil:
		return &Paren{span, p.nested(o.Group)}
	case o.Negation != nil:
		return p.negation(o.Negation, span)
	case o.Op != nil:
		return p.comparison(head, o, span)
	case o.In != nil:
		return p.membership(head, &Membership{Span: span}, o.In)
	case o.NotIn != nil:
		return p.membership(head, &Membership{Span: span, Negated: true}, o.NotIn)
	case o.Has != nil:
		return p.inclusion(head, o.Has, span)
	case o.Threshold != nil:
		return p.threshold(p.token(head), o.Threshold, span)
	default:
		return p.tag(p.token(head))
	}
}

func (p *parser) nested(e *expression) Node {
	p.nesting++
	defer func() { p.nesting-- }()
	return p.expression(e)
}

func (p *parser) negation(n *negation, span Span) Node {
	count := len(n.Nots)
	if p.nesting <= MaxNesting && p.nesting+count > MaxNesting {
		p.problems.TooDeep(p.token(&n.Nots[MaxNesting-p.nesting]).Span)
	}
	p.nesting += count
	node := p.operand(n.X)
	p.nesting -= count
	for _, not := range slices.Backward(n.Nots) {
		node = &Not{p.token(&not).To(span), node}
	}
	return node
}

func (p *parser) tag(t token) *Term {
	if t.kind != tName && t.kind != tString {
		p.errorAt(t.Span, cite(p.text(t))+" is not a condition", "compare it with an attribute, or quote it if it is a tag")
		return nil
	}
	return p.name(t)
}

// term returns a value that must not be a range of days.
func (p *parser) term(t token) *Term {
	switch t.kind {
	case tNumber:
		return number(p.text(t), t.Span, p.problems)
	case tDate:
		return dates(p.text(t), t.Span, p.problems).Lo
	case tTime:
		return instant(p.text(t), t.Span, p.problems)
	case tDays:
		p.errorAt(t.Span, "expected one date, found a range of days", `a range of days can follow only "=" or "in"`)
		return nil
	}
	return p.value(t)
}

// valueRange returns the range whose ends are two tokens, or the same one.
func (p *parser) valueRange(lo, hi *lexer.Token) Range {
	switch t := p.token(lo); {
	case lo != hi:
		return Range{p.between(lo, hi), p.term(t), p.term(p.token(hi))}
	case t.kind == tDays:
		return dates(p.text(t), t.Span, p.problems)
	default:
		value := p.term(t)
		return Range{t.Span, value, value}
	}
}

func (p *parser) comparison(head *lexer.Token, o *operand, span Span) Node {
	op, second := p.operator(p.token(o.Op)), p.token(o.Second)
	if o.Third == nil && second.kind == tDays && op == "==" {
		return &Membership{Span: span, Name: p.declaredName(head), Ranges: []Range{p.valueRange(o.Second, o.Second)}}
	}
	c := &Comparison{span, []*Term{p.term(p.token(head)), p.term(second)}, []string{op}}
	if o.Third != nil {
		c.Ops, c.Terms = append(c.Ops, p.operator(p.token(o.ChainOp))), append(c.Terms, p.term(p.token(o.Third)))
	}
	return c
}

func (p *parser) inclusion(head *lexer.Token, has *inclusion, span Span) Node {
	n := &Inclusion{Span: span, Set: p.declaredName(head), All: has.All}
	if has.Other != nil {
		n.Other = p.declaredName(has.Other)
	}
	for i := range has.Members {
		if t := p.token(&has.Members[i]); t.kind != tComma {
			n.Members = append(n.Members, p.term(t))
		}
	}
	return n
}

// membership completes m, or returns an [Element] if "in" is followed by a name.
func (p *parser) membership(head *lexer.Token, m *Membership, in *members) Node {
	first, last := outermost(in.Tokens)
	if t := p.token(first); first == last && (t.kind == tName || t.kind == tString) {
		return &Element{m.Span, p.term(p.token(head)), m.Negated, p.name(t)}
	}
	switch m.Name = p.declaredName(head); {
	case in.Set != nil:
		m.Brackets = Braces
		for _, r := range in.Set.Members {
			m.Ranges = append(m.Ranges, p.valueRange(outermost(r.Tokens)))
		}
	case in.Open != nil:
		m.Brackets, m.Ranges = Parens, []Range{p.valueRange(in.Open.Lo, in.Open.Hi)}
		m.Ranges[0].Span = p.between(first, last)
	default:
		m.Ranges = []Range{p.valueRange(first, last)}
		if t := p.token(first); first == last && t.kind != tDays {
			p.errorAt(t.Span, "expected a range or a set, found "+cite(p.text(t)), rangesHint)
		}
	}
	return m
}

func (p *parser) threshold(count token, list *arguments, span Span) Node {
	t := &Threshold{Span: span, Need: p.term(count)}
	if t.Need != nil && (t.Need.Kind != Number || t.Need.Width != 0) {
		p.errorAt(count.Span, `expected a count before "of", found `+cite(p.text(count)), "write the count in digits, as in 2 of (a, b, c)")
	}
	for _, arg := range list.Args {
		t.Args = append(t.Args, p.nested(arg))
	}
	return t
}

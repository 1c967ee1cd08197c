package syntax

import "github.com/alecthomas/participle/v2/lexer"

type expression struct {
	Operands []*operand `parser:"@@ (Connective @@)*"`
}

type operand struct {
	Head      lexer.Token `parser:"( @Value"`
	Predicate *predicate  `parser:"  @@? )"`
	Group     *expression `parser:"| Open @@ Close"`
	Negated   *negation   `parser:"| @@"`
}

// A negation takes all its nots at once, so that no run of them can exhaust the stack.
type negation struct {
	Nots []lexer.Token `parser:"@(Not+)"`
	X    *operand      `parser:"@@"`
}

type predicate struct {
	Comparisons []lexer.Token `parser:"  @(Compare Value (Compare Value)?)"`
	Members     *members      `parser:"| (In | NotIn In) @@"`
	Threshold   []*expression `parser:"| Of Open @@ (Comma @@)* Close"`
}

type members struct {
	Range []lexer.Token `parser:"  @(Value (Dots Value)?)"`
	Set   []lexer.Token `parser:"| OpenSet @(Value ((Dots | Minus) Value)? (Comma Value ((Dots | Minus) Value)?)*) CloseSet"`
	Open  []lexer.Token `parser:"| Open @(Value Minus Value) Close"`
}

func (p *parser) expression(e *expression) stretch {
	return p.connect(func(i int) stretch { return p.operand(e.Operands[i]) })
}

func (p *parser) operand(o *operand) stretch {
	switch {
	case o.Group != nil:
		return p.paren(p.nested(o.Group))
	case o.Negated != nil:
		return p.negation(o.Negated)
	}
	head := index(&o.Head)
	switch {
	case o.Predicate == nil:
		return stretch{p.tag(p.tokens[head]), head, head}
	case o.Predicate.Members != nil:
		return p.membership(head, o.Predicate.Members)
	case o.Predicate.Threshold != nil:
		return p.threshold(head, o.Predicate.Threshold)
	}
	return p.comparison(head, head+len(o.Predicate.Comparisons))
}

func (p *parser) nested(e *expression) stretch {
	p.nesting++
	defer func() { p.nesting-- }()
	return p.expression(e)
}

func (p *parser) negation(n *negation) stretch {
	first, count := index(&n.Nots[0]), len(n.Nots)
	if p.nesting <= MaxNesting && p.nesting+count > MaxNesting {
		p.problems.TooDeep(p.tokens[first+MaxNesting-p.nesting].Span)
	}
	p.nesting += count
	s := p.operand(n.X)
	p.nesting -= count
	for range count {
		s.first--
		s.node = &Not{p.span(s.first, s.last), s.node}
	}
	return s
}

func (p *parser) tag(t token) *Term {
	if t.kind != tName && t.kind != tString {
		p.errorAt(t.Span, cite(p.text(t))+" is not a condition", "compare it with an attribute, or quote it if it is a tag")
		return nil
	}
	return p.name(t)
}

// term returns a Value token that must be a single value.
func (p *parser) term(t token) *Term {
	switch t.kind {
	case tNumber:
		return number(p.text(t), t.Span, p.problems)
	case tDate:
		return dates(p.text(t), t.Span, p.problems).Lo
	case tDays:
		p.errorAt(t.Span, "expected one date, found a range of days", `a range of days can follow only "=" or "in"`)
		return nil
	}
	return p.name(t)
}

// valueRange returns the range whose ends are two tokens, or one.
func (p *parser) valueRange(lo, hi int) Range {
	t := p.tokens[lo]
	if lo == hi && t.kind == tDays {
		return dates(p.text(t), t.Span, p.problems)
	}
	r := Range{Span: p.span(lo, hi), Lo: p.term(t)}
	if r.Hi = r.Lo; lo != hi {
		r.Hi = p.term(p.tokens[hi])
	}
	return r
}

func (p *parser) comparison(first, last int) stretch {
	span := p.span(first, last)
	if last == first+2 && p.tokens[last].kind == tDays && p.operator(p.tokens[first+1]) == "==" {
		return stretch{&Membership{Span: span, Name: p.declaredName(first), Ranges: []Range{p.valueRange(last, last)}}, first, last}
	}
	c := &Comparison{Span: span, Terms: append(make([]*Term, 0, 3), p.term(p.tokens[first]))}
	for i := first + 1; i < last; i += 2 {
		c.Ops, c.Terms = append(c.Ops, p.operator(p.tokens[i])), append(c.Terms, p.term(p.tokens[i+1]))
	}
	return stretch{c, first, last}
}

func (p *parser) membership(first int, in *members) stretch {
	m := &Membership{Name: p.declaredName(first), Negated: p.tokens[first+1].kind == tNotIn}
	var last int
	switch {
	case in.Range != nil:
		last = index(&in.Range[len(in.Range)-1])
		m.Ranges = []Range{p.valueRange(index(&in.Range[0]), last)}
		if t := p.tokens[last]; len(in.Range) == 1 && t.kind != tDays {
			p.errorAt(t.Span, "expected a range or a set, found "+cite(p.text(t)), rangesHint)
		}
	case in.Open != nil:
		lo := index(&in.Open[0])
		last, m.Brackets, m.Ranges = lo+3, Parens, []Range{p.valueRange(lo, lo+2)}
		m.Ranges[0].Span = p.span(lo-1, last)
	default:
		last, m.Brackets = index(&in.Set[len(in.Set)-1])+1, Braces
		for lo := index(&in.Set[0]); lo < last; {
			hi := lo
			if k := p.tokens[lo+1].kind; k == tDots || k == tMinus {
				hi += 2
			}
			m.Ranges, lo = append(m.Ranges, p.valueRange(lo, hi)), hi+2
		}
	}
	m.Span = p.span(first, last)
	return stretch{m, first, last}
}

func (p *parser) threshold(first int, args []*expression) stretch {
	head := p.tokens[first]
	t := &Threshold{Need: p.term(head)}
	if t.Need != nil && (t.Need.Kind != Number || t.Need.Width != 0) {
		p.errorAt(head.Span, `expected a count before "of", found `+cite(p.text(head)), "write the count in digits, as in 2 of (a, b, c)")
	}
	var last int
	for _, arg := range args {
		s := p.nested(arg)
		t.Args, last = append(t.Args, s.node), s.last+1
	}
	t.Span = p.span(first, last)
	return stretch{t, first, last}
}

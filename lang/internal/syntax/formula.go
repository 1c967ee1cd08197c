package syntax

// A formula captures only its groups. Its variables are the tokens in between,
// and capturing each would double the time.
type formula struct {
	Groups []*formula `parser:"(Name | Open @@ Close) (Connective (Name | Open @@ Close))*"`
}

var formulaGrammar = lazyGrammar[formula](classes{
	"Name": {tName}, "Connective": {tAnd, tOr}, "Open": {tOpen}, "Close": {tClose},
})

var formulaSymbols = []symbol{
	{spelling: "*", kind: tAnd}, {spelling: "+", kind: tOr}, {spelling: "(", kind: tOpen}, {spelling: ")", kind: tClose},
	{spelling: "&&", kind: tAnd}, {spelling: "||", kind: tOr},
}

// ParseFormula reads a formula such as a*b+c.
func ParseFormula(src string, problems *Problems) *File {
	p, tree := formulaGrammar().parseAll(src, problems, scanFormula, expectedInFormula, nil)
	if tree == nil {
		return &File{}
	}
	return p.bare((&formulaWalk{p: p}).formula(tree))
}

func scanFormula(s *scanner) {
	if isNameStart(firstRune(s.rest())) {
		s.emit(tName, run(s.rest(), isNamePart))
	} else if !s.symbol(formulaSymbols) {
		s.stray("a formula has variables, * for and, + for or, and parentheses")
	}
}

func expectedInFormula(p *parser, at int) fault {
	if endsOperand(p.at(at - 1).kind) {
		return fault{message: `"*" or "+"`}
	}
	return fault{message: `a variable or "("`}
}

// A formulaWalk goes through the tokens of a formula that the grammar accepted.
type formulaWalk struct {
	p    *parser
	next int
}

func (w *formulaWalk) formula(f *formula) Node {
	groups := f.Groups
	operand := func() Node {
		t := w.take()
		if t.kind == tName {
			return w.p.name(t)
		}
		inner := w.formula(groups[0])
		groups = groups[1:]
		return &Paren{t.To(w.take().Span), inner}
	}
	return w.gate(tOr, func() Node { return w.gate(tAnd, operand) })
}

func (w *formulaWalk) take() token {
	w.next++
	return w.p.tokens[w.next-1]
}

// gate takes arguments from operand for as long as connective follows them.
func (w *formulaWalk) gate(connective kind, operand func() Node) Node {
	start := w.next
	first := operand()
	if w.p.tokens[w.next].kind != connective {
		return first
	}
	args := append(make([]Node, 0, 4), first)
	for w.p.tokens[w.next].kind == connective {
		w.take()
		args = append(args, operand())
	}
	return &Gate{w.p.span(start, w.next-1), connective == tAnd, args}
}

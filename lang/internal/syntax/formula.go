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
	p, tree := formulaGrammar().parseAll(src, problems, scanFormula, expectedInFormula)
	if tree == nil {
		return &File{}
	}
	return p.bare(p.formula(tree, 0))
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

// formula builds f, which starts at token next.
func (p *parser) formula(f *formula, next int) stretch {
	groups := f.Groups
	return p.connect(func(int) stretch {
		s := stretch{first: next, last: next}
		if t := p.tokens[next]; t.kind == tOpen {
			s, groups = p.paren(p.formula(groups[0], next+1)), groups[1:]
		} else {
			s.node = p.name(t)
		}
		next = s.last + 2 // past the connective
		return s
	})
}

package syntax

import "github.com/alecthomas/participle/v2/lexer"

type formula struct {
	Operands []*formulaOperand `parser:"@@ (Connective @@)*"`
}

type formulaOperand struct {
	Name  lexer.Token `parser:"  @Name"`
	Group *formula    `parser:"| Open @@ Close"`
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
	return p.bare(p.formula(tree))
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

func (p *parser) formula(f *formula) stretch {
	return connect(p, f.Operands, func(o *formulaOperand) stretch {
		if o.Group != nil {
			return p.paren(p.formula(o.Group))
		}
		i := index(&o.Name)
		return stretch{p.name(p.tokens[i]), i, i}
	})
}

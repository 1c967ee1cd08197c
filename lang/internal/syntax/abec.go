package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"
)

type statement struct {
	Definition *definition `parser:"  @@"`
	Attr       *attrDecl   `parser:"| @@"`
	Tag        *tagDecl    `parser:"| @@"`
	Test       *testLine   `parser:"| @@"`
	Import     *importLine `parser:"| @@"`
	Option     *optionLine `parser:"| @@"`
	Bare       *expression `parser:"| @@"`
}

type importLine struct {
	Path lexer.Token `parser:"Import @Value"`
}

type optionLine struct {
	Name lexer.Token `parser:"Option @Value"`
}

type definition struct {
	Name lexer.Token `parser:"Define @Value Compare"`
	X    *expression `parser:"@@"`
}

type attrDecl struct {
	Name     lexer.Token   `parser:"Attr @Value Colon"`
	Values   []lexer.Token `parser:"( Enum Open @(Value (Comma Value)*) Close"`
	Type     []lexer.Token `parser:"| @(Value (Dots Value)?) )"`
	Encoding *lexer.Token  `parser:"(As @Value)?"`
}

type tagDecl struct {
	Names []lexer.Token `parser:"Tag @(Value (Comma Value)*)"`
}

type testLine struct {
	Policy  *lexer.Token `parser:"Test @Value?"`
	Verdict lexer.Token  `parser:"@Verdict"`
	List    lexer.Token  `parser:"@Value"`
}

var abecGrammar = lazyGrammar[statement](classes{
	"Value": {tName, tString, tNumber, tDate, tDays}, "Connective": {tAnd, tOr}, "Define": {tLet, tPolicy},
	"Not": {tNot}, "NotIn": {tNotIn}, "In": {tIn}, "Of": {tOf}, "Compare": {tCompare},
	"Open": {tOpen}, "Close": {tClose}, "OpenSet": {tOpenSet}, "CloseSet": {tCloseSet},
	"Comma": {tComma}, "Colon": {tColon}, "Dots": {tDots}, "Minus": {tMinus},
	"Attr": {tAttr}, "Tag": {tTag}, "Test": {tTest}, "Enum": {tEnum}, "As": {tAs}, "Verdict": {tVerdict},
	"Import": {tImport}, "Option": {tOption},
})

// ParseAbec reads the language of .abe files. After an error it goes on at the
// next statement.
func ParseAbec(src string, problems *Problems) *File {
	s := scan(src, problems, scanAbec)
	if s == nil {
		return &File{}
	}
	s.markKeywords()
	p, g, file := &parser{scanner: s}, abecGrammar(), &File{Comments: s.comments}
	for tokens := g.open(s); !tokens.Peek().EOF() && !problems.Full(); {
		start := index(tokens.Peek())
		if p.at(start).kind == tSemicolon {
			tokens.Next()
			continue
		}
		tree, end := g.parse(tokens)
		if tree != nil && p.mayEnd(tree, end) {
			file.Statements = append(file.Statements, p.statement(tree, start, end-1))
			continue
		}
		p.unexpected(start, end, p.expectedInAbec(start, end))
		for end = max(end, start+1); !endsStatement(p.at(end).kind); {
			end++
		}
		for index(tokens.Peek()) < end {
			tokens.Next()
		}
		file.Statements = append(file.Statements, p.broken(start, end-1))
	}
	return file
}

// mayEnd reports whether a statement may end before token next. A bare
// expression needs a line of its own wherever it could instead be the rest of
// the statement before, with a connective or a comma left out. It never
// follows a policy.
func (p *parser) mayEnd(s *statement, next int) bool {
	if s.Bare != nil || s.Definition != nil && p.at(index(&s.Definition.Name)-1).kind == tPolicy {
		for p.at(next).kind == tSemicolon {
			next++
		}
		return endsStatement(p.at(next).kind)
	}
	t := p.at(next)
	startsExpression := tName <= t.kind && t.kind <= tDays || t.kind == tNot || t.kind == tOpen
	switch {
	case !startsExpression:
		return endsStatement(t.kind)
	case s.Attr != nil:
		return t.first || t.kind == tName || t.kind == tString || len(s.Attr.Type) != 1
	}
	return t.first
}

func (p *parser) broken(first, last int) *Broken {
	b := &Broken{Span: p.span(first, last), Keyword: PolicyKeyword}
	if head := p.at(first); startsStatement(head.kind) {
		b.Keyword = Keyword(lowerKeyword(p.text(head)))
		quiet := parser{scanner: &scanner{src: p.src, problems: &Problems{}}}
		if t := p.at(first + 1); t.kind == tName || t.kind == tString {
			if name := quiet.name(t); name != nil {
				b.Name = name.Text
			}
		}
	}
	return b
}

func (p *parser) statement(s *statement, first, last int) Node {
	before, span := p.problems.Count, p.span(first, last)
	var node Node
	switch {
	case s.Definition != nil:
		node = p.definition(s.Definition, span)
	case s.Attr != nil:
		node = p.attrDecl(s.Attr, span)
	case s.Tag != nil:
		node = &TagDecl{span, p.names(s.Tag.Names)}
	case s.Test != nil:
		node = p.testLine(s.Test, span)
	case s.Import != nil:
		node = p.importLine(s.Import, span)
	case s.Option != nil:
		node = p.optionLine(s.Option, span)
	default:
		node = &Definition{Span: span, Keyword: PolicyKeyword, X: p.expression(s.Bare).node}
	}
	if p.problems.Count > before {
		return p.broken(first, last)
	}
	return node
}

// declaredName returns a Value token that must be a name.
func (p *parser) declaredName(i int) *Term {
	t := p.tokens[i]
	if t.kind != tName && t.kind != tString {
		p.errorAt(t.Span, "expected a name, found "+cite(p.text(t)), "quote a name that looks like a number or a date")
		return nil
	}
	return p.name(t)
}

// names returns names that commas separate.
func (p *parser) names(list []lexer.Token) []*Term {
	var names []*Term
	for i := 0; i < len(list); i += 2 {
		names = append(names, p.declaredName(index(&list[i])))
	}
	return names
}

func (p *parser) definition(d *definition, span Span) *Definition {
	i := index(&d.Name)
	def := &Definition{Span: span, Keyword: PolicyKeyword, Name: p.declaredName(i)}
	if p.tokens[i-1].kind == tLet {
		def.Keyword = LetKeyword
		if p.tokens[i].kind == tString {
			p.errorAt(p.tokens[i].Span, "the name of a let cannot be quoted", "a quoted name in a policy is always a tag")
		}
	}
	if equals := p.tokens[i+1]; p.operator(equals) != "==" {
		p.errorAt(equals.Span, `expected "=", found `+cite(p.text(equals)), "")
	}
	def.X = p.expression(d.X).node
	return def
}

const typesHint = "a type is a range such as 1..12, date, uint4, uint8, uint16, uint32, uint64, enum(a, b) or ordered(a, b)"

func (p *parser) attrDecl(d *attrDecl, span Span) *AttrDecl {
	decl := &AttrDecl{Span: span, Name: p.declaredName(index(&d.Name))}
	head := p.tokens[index(&d.Name)+2]
	switch word := lowerKeyword(p.text(head)); {
	case d.Values != nil:
		decl.Word, decl.Values = word, p.names(d.Values)
	case len(d.Type) > 1:
		decl.Range = p.valueRange(index(&d.Type[0]), index(&d.Type[2]))
	case word == "date" || UintWidth(word) > 0:
		decl.Word = word
	default:
		p.errorAt(head.Span, cite(p.text(head))+" is not a type", typesHint)
	}
	if d.Encoding != nil {
		t := p.tokens[index(d.Encoding)]
		if decl.Encoding = lowerKeyword(p.text(t)); decl.Encoding != "bits" && decl.Encoding != "prefix" {
			p.errorAt(t.Span, cite(p.text(t))+" is not an encoding", `write "as bits" or "as prefix"`)
		}
	}
	return decl
}

const importHint = `an import reads: import "schema.abe"`

func (p *parser) importLine(line *importLine, span Span) *Import {
	t := p.tokens[index(&line.Path)]
	imp := &Import{Span: span, PathSpan: t.Span}
	f := &fault{"expected a path in quotes, found " + cite(p.text(t)), importHint}
	if t.kind == tString {
		imp.Path, f = unquote(p.text(t))
	}
	if f != nil {
		p.errorAt(t.Span, f.message, f.hint)
	}
	return imp
}

const optionHint = "the one option is: option strict"

func (p *parser) optionLine(line *optionLine, span Span) *Option {
	t := p.tokens[index(&line.Name)]
	option := &Option{Span: span, Name: lowerKeyword(p.text(t))}
	if option.Name != Strict {
		p.errorAt(t.Span, cite(p.text(t))+" is not an option", optionHint)
	}
	return option
}

const testHint = `a test reads: test NAME allows "Doctor|Year=2021"`

func (p *parser) testLine(t *testLine, span Span) *Test {
	list := p.tokens[index(&t.List)]
	test := &Test{Span: span, Allows: lowerKeyword(p.text(p.tokens[index(&t.Verdict)])) == "allows", ListSpan: list.Span}
	if t.Policy != nil {
		test.Policy = p.declaredName(index(t.Policy))
	}
	f := &fault{"expected an attribute list in quotes, found " + cite(p.text(list)), testHint}
	if list.kind == tString {
		test.List, f = unquote(p.text(list))
	}
	if f != nil {
		p.errorAt(list.Span, f.message, f.hint)
	}
	return test
}

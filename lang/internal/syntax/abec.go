package syntax

import "github.com/alecthomas/participle/v2/lexer"

// ParseAbec reads the language of .abe files. After an error it goes on at the
// next statement.
func ParseAbec(src string, problems *Problems) *File { return parseAbec(src, problems, nil) }

func parseAbec(src string, problems *Problems, memo *shapes[statement]) *File {
	s := scan(src, problems, scanAbec)
	if s == nil {
		return &File{}
	}
	s.markKeywords()
	p, g, file := &parser{scanner: s}, abecGrammar(), &File{Comments: s.comments}
	var stop int
	for start := 0; p.at(start).kind != tEnd && !problems.Full(); start = stop {
		if stop = start + 1; p.at(start).kind == tSemicolon {
			continue
		}
		for !endsStatement(p.at(stop).kind) {
			stop++
		}
		tree, end := memo.parse(g, s, start, stop)
		if tree != nil && p.mayEnd(tree, end) {
			p.base, stop = start, end
			file.Statements = append(file.Statements, p.statement(tree, start, end-1))
			continue
		}
		if !p.foreignOrder(start, stop-1) {
			p.unexpected(start, end, p.expectedInAbec(start, end))
		}
		file.Statements = append(file.Statements, p.broken(start, stop-1))
	}
	return file
}

// mayEnd reports whether a statement may end before token next. A bare
// expression needs a line of its own wherever it could instead be the rest of
// the statement before, with a connective or a comma left out. It never
// follows a policy.
func (p *parser) mayEnd(s *statement, next int) bool {
	if s.Bare != nil || s.Definition != nil && !s.Definition.Let {
		for p.at(next).kind == tSemicolon {
			next++
		}
		return endsStatement(p.at(next).kind)
	}
	t := p.at(next)
	startsExpression := isValue(t.kind) || t.kind == tNot || t.kind == tOpen
	switch {
	case !startsExpression:
		return endsStatement(t.kind)
	case s.Attr != nil:
		return t.first || t.kind == tName || t.kind == tString || len(s.Attr.Type.Tokens) > 1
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
		node = p.declaration(s.Attr, span)
	case s.Tags != nil:
		node = &TagDecl{span, p.names(s.Tags.Names)}
	case s.Test != nil:
		node = p.testLine(s.Test, span)
	case s.Import != nil:
		node = p.importLine(s.Import, span)
	case s.Option != nil:
		node = p.optionLine(s.Option, span)
	default:
		node = &Definition{Span: span, Keyword: PolicyKeyword, X: p.expression(s.Bare)}
	}
	if p.problems.Count > before {
		return p.broken(first, last)
	}
	return node
}

// declaredName returns a value that must be a name.
func (p *parser) declaredName(captured *lexer.Token) *Term {
	t := p.token(captured)
	if t.kind != tName && t.kind != tString {
		p.errorAt(t.Span, "expected a name, found "+cite(p.text(t)), "quote a name that looks like a number or a date")
		return nil
	}
	return p.name(t)
}

func (p *parser) names(list *names) []*Term {
	var terms []*Term
	for i := range list.Tokens {
		if t := &list.Tokens[i]; p.token(t).kind != tComma {
			terms = append(terms, p.declaredName(t))
		}
	}
	return terms
}

// quoted returns the text of a value that must be a string. want names it.
func (p *parser) quoted(captured *lexer.Token, want, hint string) (string, Span) {
	t := p.token(captured)
	if t.kind != tString {
		p.errorAt(t.Span, "expected "+want+", found "+cite(p.text(t)), hint)
		return "", t.Span
	}
	text, f := unquote(p.text(t))
	if f != nil {
		p.errorAt(t.Span, f.message, f.hint)
	}
	return text, t.Span
}

func (p *parser) definition(d *definition, span Span) *Definition {
	def := &Definition{Span: span, Keyword: PolicyKeyword, Name: p.declaredName(d.Name)}
	if d.Let {
		def.Keyword = LetKeyword
		if name := p.token(d.Name); name.kind == tString {
			p.errorAt(name.Span, "the name of a let cannot be quoted", "a quoted name in a policy is always a tag")
		}
	}
	def.X = p.expression(d.X)
	return def
}

const typesHint = "a type is a range such as 1..12, date, time, uint4, uint8, uint16, uint32, uint64, enum(a, b), ordered(a, b), string, set of string or set of enum(a, b)"

const setsHint = "a set is declared as: set of string, or: set of enum(a, b)"

func (p *parser) declaration(d *declaration, span Span) *AttrDecl {
	decl := &AttrDecl{Span: span, Name: p.declaredName(d.Name)}
	switch first, last := outermost(d.Type.Tokens); {
	case d.Type.SetOf != nil:
		p.setType(decl, d.Type.SetOf)
	case d.Type.Values != nil:
		decl.Word, decl.Values = d.Type.Word, p.names(d.Type.Values)
	case first != last:
		decl.Range = p.valueRange(first, last)
	default:
		decl.Word = p.typeWord(p.token(first))
	}
	if d.Encoding != nil {
		decl.Encoding = p.encoding(d.Encoding)
	}
	return decl
}

func (p *parser) setType(decl *AttrDecl, member *memberType) {
	if member.Values != nil {
		decl.Word, decl.Values = "set of enum", p.names(member.Values)
		return
	}
	decl.Word = "set of string"
	if t := p.token(member.Word); lowerKeyword(p.text(t)) != "string" {
		p.errorAt(t.Span, "a set cannot hold "+cite(p.text(t)), setsHint)
	}
}

// typeWord returns a type of one word, in lower case.
func (p *parser) typeWord(t token) string {
	word := lowerKeyword(p.text(t))
	if word != "date" && word != "time" && word != "string" && UintWidth(word) == 0 {
		p.errorAt(t.Span, cite(p.text(t))+" is not a type", typesHint)
	}
	return word
}

const importHint = `an import reads: import "schema.abe"`

func (p *parser) importLine(line *importLine, span Span) *Import {
	imp := &Import{Span: span}
	imp.Path, imp.PathSpan = p.quoted(line.Path, "a path in quotes", importHint)
	return imp
}

const optionHint = "the one option is: option strict"

func (p *parser) optionLine(line *optionLine, span Span) *Option {
	t := p.token(line.Name)
	option := &Option{Span: span, Name: lowerKeyword(p.text(t))}
	if option.Name != Strict {
		p.errorAt(t.Span, cite(p.text(t))+" is not an option", optionHint)
	}
	return option
}

const testHint = `a test reads: test NAME allows "Doctor|Year=2021"`

func (p *parser) testLine(line *testLine, span Span) *Test {
	test := &Test{Span: span, Allows: line.Allows}
	if line.Policy != nil {
		test.Policy = p.declaredName(line.Policy)
	}
	test.List, test.ListSpan = p.quoted(line.List, "an attribute list in quotes", testHint)
	return test
}

// Package source reads a checked source as its author sees it, for the messages
// of the linter and the compiler.
package source

import "github.com/abec/abec/lang"

// Children returns the expressions directly inside e. It does not enter a let.
func Children(e lang.Expr) []lang.Expr {
	switch e := e.(type) {
	case *lang.Paren:
		return []lang.Expr{e.X}
	case *lang.Not:
		return []lang.Expr{e.X}
	case *lang.Gate:
		return e.Args
	case *lang.Compare, *lang.In, *lang.Match, *lang.Ref, *lang.Relation, *lang.Tag:
	}
	return nil
}

// Unparen returns e without the parentheses round it.
func Unparen(e lang.Expr) lang.Expr {
	for {
		paren, ok := e.(*lang.Paren)
		if !ok {
			return e
		}
		e = paren.X
	}
}

// IsInfix reports whether e is an "and" or an "or" without parentheses.
func IsInfix(e lang.Expr) bool {
	gate, ok := e.(*lang.Gate)
	return ok && gate.Kind != lang.Threshold
}

// Subjects remembers which attribute each expression is about.
type Subjects map[lang.Expr]*lang.Attribute

// Of returns the one attribute that e examines, or nil if it examines a tag or
// several attributes.
func (s Subjects) Of(e lang.Expr) *lang.Attribute {
	switch e := Unparen(e).(type) {
	case *lang.Compare, *lang.In, *lang.Match, *lang.Not:
		return lang.Examined(e)
	case *lang.Ref:
		return s.Of(e.Def.Expr)
	case *lang.Gate:
		attr, known := s[e]
		if !known {
			attr = s.Of(e.Args[0])
			for _, arg := range e.Args[1:] {
				if attr != nil && s.Of(arg) != attr {
					attr = nil
				}
			}
			s[e] = attr
		}
		return attr
	case *lang.Paren, *lang.Relation, *lang.Tag:
	}
	return nil
}

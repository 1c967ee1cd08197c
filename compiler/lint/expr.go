package lint

import "github.com/abec/abec/lang"

func children(e lang.Expr) []lang.Expr {
	switch e := e.(type) {
	case *lang.Paren:
		return []lang.Expr{e.X}
	case *lang.Not:
		return []lang.Expr{e.X}
	case *lang.Gate:
		return e.Args
	case *lang.Compare, *lang.In, *lang.Ref, *lang.Tag:
	}
	return nil
}

func unparen(e lang.Expr) lang.Expr {
	for {
		paren, ok := e.(*lang.Paren)
		if !ok {
			return e
		}
		e = paren.X
	}
}

// isInfix reports whether e is an "and" or an "or" without parentheses.
func isInfix(e lang.Expr) bool {
	gate, ok := e.(*lang.Gate)
	return ok && gate.Kind != lang.Threshold
}

// comparison returns the attribute and the constants of a [lang.Compare] or
// [lang.In], and nil for any other expression.
func comparison(e lang.Expr) (attr *lang.Attribute, constants []lang.Constant) {
	switch e := e.(type) {
	case *lang.Compare:
		return e.Attr, []lang.Constant{e.Value}
	case *lang.In:
		for _, r := range e.Ranges {
			constants = append(constants, r.Lo, r.Hi)
		}
		return e.Attr, constants
	case *lang.Gate, *lang.Not, *lang.Paren, *lang.Ref, *lang.Tag:
	}
	return nil, nil
}

// subjects remembers which attribute each expression is about.
type subjects map[lang.Expr]*lang.Attribute

// of returns the one attribute that e examines, or nil if it examines a tag or
// several attributes.
func (s subjects) of(e lang.Expr) *lang.Attribute {
	switch e := unparen(e).(type) {
	case *lang.Compare, *lang.In, *lang.Not:
		return lang.Examined(e)
	case *lang.Ref:
		return s.of(e.Def.Expr)
	case *lang.Gate:
		attr, known := s[e]
		if !known {
			attr = s.of(e.Args[0])
			for _, arg := range e.Args[1:] {
				if attr != nil && s.of(arg) != attr {
					attr = nil
				}
			}
			s[e] = attr
		}
		return attr
	case *lang.Paren, *lang.Tag:
	}
	return nil
}

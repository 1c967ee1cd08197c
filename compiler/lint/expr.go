package lint

import "github.com/abec/abec/lang"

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
	case *lang.Gate, *lang.Match, *lang.Not, *lang.Paren, *lang.Ref, *lang.Relation, *lang.Tag:
	}
	return nil, nil
}

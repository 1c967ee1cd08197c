package lang

import (
	"math/big"
	"slices"
)

// Eval reports whether a satisfies e. It is the reference for what a policy
// means: it works on values, and shares no code with the compiler.
//
// A value whose type is not the one that e expects counts as missing, except
// that the values of two unordered enums match by name.
func Eval(e Expr, a Attrs) bool { return newEvaluator(a).holds(e) }

type evaluator struct {
	attrs  Attrs
	lets   map[*Definition]bool
	values map[*Attribute]*big.Int
}

func newEvaluator(a Attrs) *evaluator {
	return &evaluator{a, map[*Definition]bool{}, map[*Attribute]*big.Int{}}
}

func (ev *evaluator) holds(e Expr) bool {
	switch e := e.(type) {
	case *Tag:
		return ev.attrs.hasTag(e.Name)
	case *Compare:
		n := ev.value(e.Attr)
		return n != nil && e.Op.holds(n.Cmp(e.Value.Value))
	case *In:
		n := ev.value(e.Attr)
		return n != nil && slices.ContainsFunc(e.Ranges, func(r Range) bool { return r.contains(n) })
	case *Not:
		return ev.value(e.Attr) != nil && !ev.holds(e.X)
	case *Gate:
		count := 0
		for _, arg := range e.Args {
			if ev.holds(arg) {
				count++
			}
		}
		return count >= e.Need
	case *Paren:
		return ev.holds(e.X)
	case *Ref:
		result, known := ev.lets[e.Def]
		if !known {
			result = ev.holds(e.Def.Expr)
			ev.lets[e.Def] = result
		}
		return result
	}
	return false
}

// value returns what the list holds for attr, or nil if it counts as missing.
func (ev *evaluator) value(attr *Attribute) *big.Int {
	if n, known := ev.values[attr]; known {
		return n
	}
	var n *big.Int
	switch v, found := ev.attrs.value(attr.Name); {
	case !found || !v.Attr.Type.contains(v.N):
	case v.Attr == attr || v.Attr.Type.Equal(attr.Type):
		n = v.N
	case v.Attr.Type.Kind == Enum && attr.Type.Kind == Enum:
		if i := slices.Index(attr.Type.Values, v.Attr.Type.Values[v.N.Int64()]); i >= 0 {
			n = big.NewInt(int64(i))
		}
	}
	ev.values[attr] = n
	return n
}

// holds applies op to two numbers, given the sign of their difference.
func (op Op) holds(sign int) bool {
	switch op {
	case Equal:
		return sign == 0
	case NotEqual:
		return sign != 0
	case Less:
		return sign < 0
	case LessEqual:
		return sign <= 0
	case Greater:
		return sign > 0
	case GreaterEqual:
		return sign >= 0
	}
	return false
}

func (r Range) contains(n *big.Int) bool {
	return lessOp(r.OpenLo).holds(r.Lo.Value.Cmp(n)) && lessOp(r.OpenHi).holds(n.Cmp(r.Hi.Value))
}

// lessOp returns the operator at an end of a range.
func lessOp(open bool) Op {
	if open {
		return Less
	}
	return LessEqual
}

// Walk calls visit for e and, wherever visit returns true, for the expressions
// inside, in source order. It does not follow a [Ref] into its definition.
func Walk(e Expr, visit func(Expr) bool) {
	if !visit(e) {
		return
	}
	switch e := e.(type) {
	case *Not:
		Walk(e.X, visit)
	case *Paren:
		Walk(e.X, visit)
	case *Gate:
		for _, arg := range e.Args {
			Walk(arg, visit)
		}
	}
}

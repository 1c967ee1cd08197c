package lang

import (
	"fmt"
	"math/big"
	"slices"
)

// Eval reports whether a satisfies e. It is the reference for what a policy
// means: it works on values, and shares no code with the compiler.
//
// A value whose type is not the one that e expects counts as missing, except
// that the values of two unordered enums, or of two sets of them, match by name.
// So does a name with several values, unless it is a set or the list is one of
// OpenABE's: see [Attrs.OpenABE].
//
// It panics on a node or an operator that this package does not define.
func Eval(e Expr, a Attrs) bool { return newEvaluator(a).holds(e) }

type evaluator struct {
	attrs  Attrs
	lets   map[*Definition]bool
	values map[*Attribute]*big.Int
	// stock is nil unless the list is one of OpenABE's.
	stock *stockList
}

func newEvaluator(a Attrs) *evaluator {
	ev := &evaluator{attrs: a.sorted(), lets: map[*Definition]bool{}, values: map[*Attribute]*big.Int{}}
	if a.OpenABE {
		ev.stock = newStockList(ev.attrs)
	}
	return ev
}

func (ev *evaluator) holds(e Expr) bool {
	if attr := Examined(e); ev.stock.judges(attr) {
		bits := ev.stock.bits(attr)
		return bits != nil && bits.holds(e, false)
	}
	switch e := e.(type) {
	case *Tag:
		return ev.attrs.hasTag(e.Name)
	case *Compare:
		n := ev.value(e.Attr)
		return n != nil && e.Op.holds(n.Cmp(e.Value.Value))
	case *In:
		n := ev.value(e.Attr)
		return n != nil && slices.ContainsFunc(e.Ranges, func(r Range) bool { return r.contains(n) })
	case *Match:
		held, present := ev.texts(e.Attr)
		return present && hasTexts(held, e.All, e.Values())
	case *Relation:
		return ev.relates(e)
	case *Not:
		return ev.present(e.Attr) && !ev.holds(e.X)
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
	case nil:
		return false
	}
	panic(fmt.Sprintf("lang: unknown expression %T", e))
}

func (ev *evaluator) present(attr *Attribute) bool {
	_, hasText := ev.texts(attr)
	return hasText || ev.value(attr) != nil
}

func (ev *evaluator) relates(r *Relation) bool {
	if r.Left.Type.IsOrdered() {
		left, right := ev.value(r.Left), ev.value(r.Right)
		return left != nil && right != nil && r.Op.holds(left.Cmp(right))
	}
	left, hasLeft := ev.texts(r.Left)
	right, hasRight := ev.texts(r.Right)
	switch {
	case !hasLeft || !hasRight:
		return false
	case r.Left.Type.IsSet():
		return hasTexts(left, r.All, right)
	}
	return r.Op.holds(slices.Compare(left, right))
}

// hasTexts reports whether held, which is sorted, has any of wanted, or all.
func hasTexts(held []string, all bool, wanted []string) bool {
	for _, text := range wanted {
		if _, found := slices.BinarySearch(held, text); found != all {
			return found
		}
	}
	return all
}

// texts returns, sorted, what the list holds for a string, a set or an enum.
func (ev *evaluator) texts(attr *Attribute) (texts []string, present bool) {
	if attr.Type.Named() {
		if n := ev.value(attr); n != nil {
			return attr.Type.Values[n.Int64():][:1], true
		}
		return nil, false
	}
	held := ev.attrs.textsOf(attr.Name)
	if len(held) != 1 || held[0].Attr.Type.Kind != attr.Type.Kind || attr.Type.Kind == String && len(held[0].Values) != 1 {
		return nil, false
	}
	if texts = held[0].Values; attr.Type.Kind == EnumSet && !held[0].Attr.Type.Equal(attr.Type) {
		texts = slices.DeleteFunc(slices.Clone(texts), func(name string) bool { return !slices.Contains(attr.Type.Values, name) })
	}
	return texts, true
}

// Values returns the texts of m.
func (m *Match) Values() []string {
	values := make([]string, len(m.Texts))
	for i, t := range m.Texts {
		values[i] = t.Value
	}
	return values
}

// value returns what the list holds for attr, or nil if it counts as missing.
func (ev *evaluator) value(attr *Attribute) *big.Int {
	if n, known := ev.values[attr]; known {
		return n
	}
	var n *big.Int
	if values := ev.attrs.valuesOf(attr.Name); len(values) == 1 {
		n = values[0].as(attr)
	}
	ev.values[attr] = n
	return n
}

// as returns v as a value of attr, or nil if it is none.
func (v Value) as(attr *Attribute) *big.Int {
	switch {
	case !v.Attr.Type.contains(v.N):
	case v.Attr == attr || v.Attr.Type.Equal(attr.Type):
		return v.N
	case v.Attr.Type.Kind == Enum && attr.Type.Kind == Enum:
		if i := slices.Index(attr.Type.Values, v.Attr.Type.Values[v.N.Int64()]); i >= 0 {
			return big.NewInt(int64(i))
		}
	}
	return nil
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
	panic(fmt.Sprintf("lang: unknown operator %q", string(op)))
}

// Single reports whether r was written as one value. 3..3 was not, which matters
// to OpenABE: a list with two values can meet two bounds and not their equality.
func (r Range) Single() bool {
	return r.Lo.Span == r.Hi.Span && r.Lo.Value.Cmp(r.Hi.Value) == 0 && !r.OpenLo && !r.OpenHi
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
	case *Compare, *In, *Match, *Ref, *Relation, *Tag:
	}
}

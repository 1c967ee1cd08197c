package model

import (
	"fmt"
	"math"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

// Translator turns expressions into circuits, each let only once.
type Translator struct {
	condition func(e lang.Expr, negated bool) *circuit.Node
	lets      map[letKey]*circuit.Node
	room      int // for the arguments of gates; below 0, results are void
}

type letKey struct {
	def     *lang.Definition
	negated bool
}

// NewTranslator returns a Translator that leaves each tag and comparison, or its
// opposite, to condition.
func NewTranslator(condition func(e lang.Expr, negated bool) *circuit.Node) *Translator {
	return &Translator{condition, map[letKey]*circuit.Node{}, math.MaxInt}
}

// Circuit returns e as a circuit. Its memory is bounded only for an e that [Fits].
func (t *Translator) Circuit(e lang.Expr) *circuit.Node { return t.build(e, false) }

// build pushes a negation down to the comparisons. Their complements are still
// false on a missing attribute, which is just what "not" means.
func (t *Translator) build(e lang.Expr, negated bool) *circuit.Node {
	switch e := e.(type) {
	case *lang.Tag, *lang.Compare, *lang.In, *lang.Match, *lang.Relation:
		if t.room < 0 {
			return circuit.Const(false)
		}
		n := t.condition(e, negated)
		t.room -= n.Leaves()
		return n
	case *lang.Not:
		return t.build(e.X, !negated)
	case *lang.Paren:
		return t.build(e.X, negated)
	case *lang.Gate:
		args := make([]*circuit.Node, len(e.Args))
		for i, a := range e.Args {
			args[i] = t.build(a, negated)
			if t.room--; mayFlatten(e, args[i], negated) {
				t.room -= len(args[i].Args())
			}
		}
		if t.room < 0 {
			return circuit.Const(false)
		}
		return gate(e.Need, args, negated)
	case *lang.Ref:
		key := letKey{e.Def, negated}
		if t.lets[key] == nil {
			t.lets[key] = t.build(e.Def.Expr, negated)
		}
		return t.lets[key]
	}
	panic(fmt.Sprintf("model: unknown expression %T", e))
}

// mayFlatten reports whether the circuit of g can take over the arguments of arg.
// A threshold can, once constants have made it an AND or an OR.
func mayFlatten(g *lang.Gate, arg *circuit.Node, negated bool) bool {
	return g.Kind == lang.Threshold || (g.Kind == lang.And) != negated == (arg.Kind() == circuit.KindAnd)
}

// gate returns "need of args", or its dual where args are already negated.
func gate(need int, args []*circuit.Node, negated bool) *circuit.Node {
	if negated {
		need = len(args) - need + 1
	}
	return circuit.AtLeast(need, args...)
}

// Opposite returns the operator that holds for just the values that op fails for.
func Opposite(op lang.Op) lang.Op { return opposite[op] }

var opposite = map[lang.Op]lang.Op{
	lang.Equal: lang.NotEqual, lang.NotEqual: lang.Equal,
	lang.Less: lang.GreaterEqual, lang.GreaterEqual: lang.Less,
	lang.Greater: lang.LessEqual, lang.LessEqual: lang.Greater,
}

// Mirror returns the operator that means op with its operands swapped.
func Mirror(op lang.Op) lang.Op { return mirror[op] }

var mirror = map[lang.Op]lang.Op{
	lang.Equal: lang.Equal, lang.NotEqual: lang.NotEqual,
	lang.Less: lang.Greater, lang.Greater: lang.Less,
	lang.LessEqual: lang.GreaterEqual, lang.GreaterEqual: lang.LessEqual,
}

package lower

import (
	"math/big"
	"math/bits"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// roundestDay is the date that costs OpenABE the least. It is in the year 7711.
const roundestDay = 1 << 21

// comparisons returns s in terms of x <= v, x >= v and x == v, each weighted
// by the leaves that OpenABE expands it to.
func (l *Lowerer) comparisons(field int, s interval.Set) *circuit.Node {
	t := l.model.Fields[field].Attr.Type
	width, last := model.UncheckedWidth(t), l.Space.Fields[field].Max
	atMost := func(v uint64) *circuit.Node {
		return l.leaf(space.Leaf{Field: field, Hi: v, Weight: boundCost(width, v+1)})
	}
	atLeast := func(v uint64) *circuit.Node {
		return l.leaf(space.Leaf{Field: field, Lo: v, Hi: last, Weight: boundCost(width, v)})
	}

	args := make([]*circuit.Node, len(s))
	for i, r := range s {
		switch {
		case r.Lo == 0 && r.Hi == last && width == 32:
			// No single comparison asks only that a 32-bit value be there, so
			// take two, at the roundest value that can be spelled.
			middle := uint64(1) << 31
			if t.Kind == lang.Date {
				middle = roundestDay
			}
			args[i] = circuit.Or(atMost(middle-1), atLeast(middle))
		case r.Lo == 0:
			args[i] = atMost(r.Hi)
		case r.Hi == last:
			args[i] = atLeast(r.Lo)
		case r.Lo == r.Hi:
			args[i] = l.leaf(space.Leaf{Field: field, Lo: r.Lo, Hi: r.Hi, Weight: width})
		default:
			args[i] = circuit.And(atLeast(r.Lo), atMost(r.Hi))
		}
	}
	return circuit.Or(args...)
}

// boundCost returns OpenABE's leaf count for x < v and for x >= v. A bound at
// 2^width takes one leaf, on a padding bit.
func boundCost(width int, v uint64) int {
	return max(1, width-bits.TrailingZeros32(uint32(v)))
}

// comparison returns the operator and the constant of a leaf of comparisons.
func (l *Lowerer) comparison(leaf space.Leaf) (lang.Op, *big.Int) {
	switch {
	case leaf.Lo == 0:
		return lang.LessEqual, new(big.Int).SetUint64(leaf.Hi)
	case leaf.Hi == l.Space.Fields[leaf.Field].Max:
		return lang.GreaterEqual, new(big.Int).SetUint64(leaf.Lo)
	}
	return lang.Equal, new(big.Int).SetUint64(leaf.Lo)
}

// FitsOpenABE reports whether OpenABE's own attribute lists can hold the values
// of t. Dates pass: only their constants can be too early.
func FitsOpenABE(t lang.Type) bool {
	return t.Kind != lang.Number || t.Min.Sign() >= 0 && t.Max.BitLen() <= 32
}

// StockCost returns the leaves that OpenABE itself spends on e as written, or 0
// if e is not in OpenABE's language.
func StockCost(e lang.Expr) int {
	spellable := true
	one := func(attr *lang.Attribute, op lang.Op, c lang.Constant) int {
		kind := attr.Type.Kind
		if kind != lang.Number && kind != lang.Date || !FitsOpenABE(attr.Type) || c.Value.Sign() < 0 || op == lang.NotEqual {
			spellable = false
			return 0
		}
		width, v := model.UncheckedWidth(attr.Type), c.Value.Uint64()
		if attr.Type.Kind == lang.Number && (v == 0 || v == 1<<32-1) {
			spellable = false
		}
		switch op {
		case lang.Equal:
			return width
		case lang.LessEqual, lang.Greater:
			v++
		}
		return boundCost(width, v)
	}
	total := model.Sum(e, func(e lang.Expr) int {
		switch e := e.(type) {
		case *lang.Compare:
			return one(e.Attr, e.Op, e.Value)
		case *lang.In:
			sum := 0
			for _, r := range e.Ranges {
				if r.Lo.Span == r.Hi.Span && r.Lo.Value.Cmp(r.Hi.Value) == 0 {
					sum += one(e.Attr, lang.Equal, r.Lo)
					continue
				}
				sum += one(e.Attr, pick(r.OpenLo, lang.Greater, lang.GreaterEqual), r.Lo)
				sum += one(e.Attr, pick(r.OpenHi, lang.Less, lang.LessEqual), r.Hi)
			}
			return sum
		}
		return 1
	})
	model.Visit(e, func(e lang.Expr) {
		gate, isGate := e.(*lang.Gate)
		if _, isNot := e.(*lang.Not); isNot || isGate && gate.Kind == lang.Threshold {
			spellable = false
		}
	})
	if !spellable {
		return 0
	}
	return total
}

func pick(open bool, strict, inclusive lang.Op) lang.Op {
	if open {
		return strict
	}
	return inclusive
}

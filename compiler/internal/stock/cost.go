package stock

import (
	"math"
	"math/bits"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// roundestDay is the date that costs OpenABE the least. It is in the year 7711.
const roundestDay = 1 << 21

// boundCost returns OpenABE's leaf count for x < v and for x >= v. A bound at
// 2^width takes one leaf, on a padding bit.
func boundCost(width int, v uint64) int {
	return max(1, width-bits.TrailingZeros32(uint32(v)))
}

// roundest returns the number above lo and up to hi with the most trailing zeros.
func roundest(lo, hi uint64) uint64 {
	free := bits.Len64(lo^hi) - 1
	return hi >> free << free
}

// cost returns the leaves that OpenABE expands a to.
func (a atom) cost() int {
	switch {
	case a.number == nil:
		return 1
	case a.isUpper():
		return boundCost(a.number.width, a.Hi+1)
	case a.isLower():
		return boundCost(a.number.width, a.Lo)
	}
	return a.number.width
}

// Cost returns the leaves that OpenABE expands n to. It saturates at [math.MaxInt].
func (t *Table) Cost(n *circuit.Node) int {
	return circuit.Fold(n, func(n *circuit.Node, args []int) (sum int) {
		if n.Kind() == circuit.KindLeaf {
			return t.atoms[n.Input()].cost()
		}
		for _, c := range args {
			sum += min(c, math.MaxInt-sum)
		}
		return sum
	})
}

// Shares returns the leaves that OpenABE itself spends on e as written, or 0 if
// it cannot read e.
func Shares(e lang.Expr) int {
	readable := true
	total := model.Sum(e, func(e lang.Expr) (sum int) {
		attr := lang.Examined(e)
		if _, isTag := e.(*lang.Tag); isTag {
			return 1
		} else if attr == nil || attr.Type.Textual() {
			readable = false
			return 0
		}
		for _, group := range comparisonGroups(e) {
			for _, c := range group {
				shares := comparisonShares(attr.Type, c)
				sum, readable = sum+shares, readable && shares > 0
			}
		}
		return sum
	})
	model.Visit(e, func(e lang.Expr) {
		gate, isGate := e.(*lang.Gate)
		if _, isNot := e.(*lang.Not); isNot || isGate && gate.Kind == lang.Threshold {
			readable = false
		}
	})
	if !readable {
		return 0
	}
	return total
}

func comparisonShares(t lang.Type, c lang.Compare) int {
	if t.Kind != lang.Number && t.Kind != lang.Date || !Fits(t) || c.Value.Value.Sign() < 0 || c.Op == lang.NotEqual {
		return 0
	}
	switch v := c.Value.Value.Uint64(); {
	case t.Kind == lang.Number && (v == 0 || v == math.MaxUint32):
		return 0
	case c.Op == lang.Equal:
		return Width(t)
	case c.Op == lang.LessEqual || c.Op == lang.Greater:
		return boundCost(Width(t), v+1)
	case v == 0:
		return 0 // it never finishes reading "D >= Jan 1, 1970" or "D < Jan 1, 1970"
	default:
		return boundCost(Width(t), v)
	}
}

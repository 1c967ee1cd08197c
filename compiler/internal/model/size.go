package model

import (
	"math"

	"github.com/abec/abec/lang"
)

// Size returns the number of tags, ranges and strings that e has once every let is
// written out. It saturates at [math.MaxInt].
func Size(e lang.Expr) int {
	return Sum(e, func(e lang.Expr) int {
		if in, ok := e.(*lang.In); ok {
			return len(in.Ranges)
		}
		if match, ok := e.(*lang.Match); ok {
			return max(1, len(match.Texts))
		}
		return 1
	})
}

// maxWires bounds the memory of a circuit with many paths.
const maxWires = 1 << 20

// TooLarge says what is wrong with a policy for which [Fits] fails.
const TooLarge = "has more than 1048576 operands, once an 'and' in an 'and' and an 'or' in an 'or' are written flat"

// Fits reports whether e is small enough to become a circuit. That goes by its
// graph, which stays small however many paths its lets make.
func Fits(e lang.Expr) bool {
	if Size(e) <= maxWires {
		return true
	}
	t := NewTranslator(New().condition)
	t.room = maxWires
	t.Circuit(e)
	return t.room >= 0
}

// Sum adds up cost over every use in e of a tag or comparison, through lets,
// in time linear in the source. It saturates at [math.MaxInt].
func Sum(e lang.Expr, cost func(lang.Expr) int) int {
	lets := map[*lang.Definition]int{}
	var sum func(lang.Expr) int
	sum = func(e lang.Expr) int {
		switch e := e.(type) {
		case *lang.Paren:
			return sum(e.X)
		case *lang.Not:
			return sum(e.X)
		case *lang.Ref:
			if _, ok := lets[e.Def]; !ok {
				lets[e.Def] = sum(e.Def.Expr)
			}
			return lets[e.Def]
		case *lang.Gate:
			total := 0
			for _, a := range e.Args {
				total += min(sum(a), math.MaxInt-total)
			}
			return total
		case *lang.Compare, *lang.In, *lang.Match, *lang.Relation, *lang.Tag:
		}
		return cost(e)
	}
	return sum(e)
}

// Visit calls visit on each expression that e is made of, entering each let once.
func Visit(e lang.Expr, visit func(lang.Expr)) {
	seen := map[*lang.Definition]bool{}
	var walk func(lang.Expr) bool
	walk = func(e lang.Expr) bool {
		visit(e)
		if ref, ok := e.(*lang.Ref); ok && !seen[ref.Def] {
			seen[ref.Def] = true
			lang.Walk(ref.Def.Expr, walk)
		}
		return true
	}
	lang.Walk(e, walk)
}

// FirstRelation returns the first relation that e is made of, or nil.
func FirstRelation(e lang.Expr) (first *lang.Relation) {
	Visit(e, func(e lang.Expr) {
		if r, ok := e.(*lang.Relation); ok && first == nil {
			first = r
		}
	})
	return first
}

package expr

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/basic"
)

// Loosen undoes the factorings that save little: where t is cheap beside X and Y,
// t*(X+Y)+Z becomes t*X+t*Y+Z. That brings X and Y up beside Z, with which they
// may have far more in common, for [Builder.Factor] to find. This is partial
// collapsing.
func (b *Builder) Loosen(e *Expr) *Expr {
	l := loosener{Builder: b, done: map[*Expr]*Expr{}, room: min(e.Leaves, 1<<18)}
	return l.loosen(e)
}

type loosener struct {
	*Builder
	done map[*Expr]*Expr
	room int // arguments that new gates may still have
}

func (l *loosener) loosen(e *Expr) *Expr {
	if !e.IsGate() {
		return e
	}
	if r, ok := l.done[e]; ok {
		return r
	}
	var args []*Expr
	for _, a := range e.Args {
		if e.IsAndOr() && a.Kind == basic.Dual(e.Kind) {
			args = l.appendTerms(args, a)
		} else {
			args = append(args, l.loosen(a))
		}
	}
	l.done[e] = l.Like(e, args)
	return l.done[e]
}

// appendTerms appends what e multiplies out to, over its costliest argument.
func (l *loosener) appendTerms(terms []*Expr, e *Expr) []*Expr {
	const ratio = 4 // of a term's cost to that of the factors copied onto it
	if !e.IsAndOr() {
		return append(terms, e)
	}
	sum := slices.MaxFunc(e.Args, func(a, b *Expr) int { return a.Cost - b.Cost })
	var large, small []*Expr
	for _, a := range sum.Args {
		if a.Cost >= ratio*(e.Cost-sum.Cost) {
			large = append(large, a)
		} else {
			small = append(small, a)
		}
	}
	if sum.Kind != basic.Dual(e.Kind) || len(large) < 2 || l.room < len(large)*len(e.Args) {
		return append(terms, l.loosen(e))
	}
	l.room -= len(large) * len(e.Args)
	times := func(a *Expr) *Expr {
		args := slices.Clone(e.Args)
		args[slices.Index(args, sum)] = a
		return l.Join(e.Kind, args...)
	}
	for _, a := range large {
		terms = l.appendTerms(terms, times(a))
	}
	return append(terms, times(l.Join(sum.Kind, small...)))
}

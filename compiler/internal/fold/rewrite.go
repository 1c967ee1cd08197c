package fold

import (
	"slices"

	"github.com/abec/abec/lang"
)

// A rest is what is left of an expression: another, or else a constant.
type rest struct {
	expr lang.Expr
	// always is the constant, if expr is nil.
	always bool
}

// A rewriter replaces conditions, and carries the constants that result up
// through the gates: 2 of (true, a, b) -> a or b. What does not change is shared.
type rewriter struct {
	condition func(lang.Expr) rest
	done      map[*lang.Definition]*lang.Definition
	rests     map[*lang.Definition]rest
}

func rewrite(e lang.Expr, condition func(lang.Expr) rest) rest {
	return (&rewriter{condition, map[*lang.Definition]*lang.Definition{}, map[*lang.Definition]rest{}}).expr(e)
}

func (w *rewriter) expr(e lang.Expr) rest {
	switch e := e.(type) {
	case *lang.Paren:
		x := w.expr(e.X)
		if x.expr == e.X {
			return rest{expr: e}
		} else if _, isGate := x.expr.(*lang.Gate); isGate {
			return rest{expr: &lang.Paren{Span: e.Span, X: x.expr}}
		}
		return x
	case *lang.Ref:
		return w.ref(e)
	case *lang.Gate:
		return w.gate(e)
	case *lang.Compare, *lang.In, *lang.Match, *lang.Not, *lang.Relation, *lang.Tag:
	}
	return w.condition(e)
}

func (w *rewriter) ref(e *lang.Ref) rest {
	x, known := w.rests[e.Def]
	if !known {
		x = w.expr(e.Def.Expr)
		def := *e.Def
		def.Expr = x.expr
		w.rests[e.Def], w.done[e.Def] = x, &def
	}
	switch x.expr {
	case nil:
		return x
	case e.Def.Expr:
		return rest{expr: e}
	}
	return rest{expr: &lang.Ref{Span: e.Span, Def: w.done[e.Def]}}
}

func (w *rewriter) gate(e *lang.Gate) rest {
	g := lang.Gate{Span: e.Span, Kind: e.Kind, Need: e.Need}
	for i, arg := range e.Args {
		if x := w.expr(arg); x.expr != nil {
			g.Args = append(g.Args, x.expr)
		} else if x.always {
			g.Need--
		}
		if unseen := len(e.Args) - 1 - i; g.Need <= 0 || g.Need > len(g.Args)+unseen {
			return rest{always: g.Need <= 0}
		}
	}
	switch {
	case slices.Equal(g.Args, e.Args):
		return rest{expr: e}
	case len(g.Args) == 1:
		return rest{expr: g.Args[0]}
	case g.Need == 1:
		g.Kind = lang.Or
	case g.Need == len(g.Args):
		g.Kind = lang.And
	}
	return rest{expr: new(g)}
}

package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// chosen returns the window whose best formula replaces e, if any. A threshold
// gate is both a window and split into its arguments.
func (p *plan) chosen(e *expr.Expr) *window {
	w := p.windowOf[e]
	if _, split := p.parts[e]; w == nil || split && w.best.Cost >= e.Cost {
		return nil
	}
	return w
}

// rebuild returns e with the best formula of each window in its place.
func (p *plan) rebuild(e *expr.Expr) *expr.Expr {
	if !p.visited[e] {
		return e
	}
	r, ok := p.rebuilt[e]
	if ok {
		return r
	}
	r = e
	if w := p.chosen(e); w != nil {
		r = p.o.b.Import(w.best.Formula, func(v int) *expr.Expr { return p.rebuild(w.atoms[v]) })
	} else if parts := slices.Clone(p.parts[e]); parts != nil {
		for i, part := range parts {
			parts[i] = p.rebuild(part)
		}
		r = p.o.b.Like(e, parts)
	}
	p.rebuilt[e] = r
	return r
}

// cost returns about what rebuild's result would cost. It builds nothing, since
// that would renumber later formulas and make results depend on who is watching.
func (p *plan) cost(e *expr.Expr, done map[*expr.Expr]int) int {
	cost, ok := done[e]
	switch w := p.chosen(e); {
	case ok:
	case !p.visited[e] || w == nil && p.parts[e] == nil:
		return e.Cost
	case w != nil:
		cost = sum(w.best.Formula, func(v int) int { return p.cost(w.atoms[v], done) })
	default:
		for _, part := range p.parts[e] {
			cost += p.cost(part, done)
		}
	}
	done[e] = cost
	return cost
}

package optimize

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// window is a part of the formula, restated over a few variables, with the test
// points that pin its meaning down.
type window struct {
	source *expr.Expr
	// atoms says what each variable stands for: a leaf, a module, or a threshold
	// gate over earlier variables.
	atoms  []*expr.Expr
	points points.Points
	table  *anneal.Table

	plain     bool         // no two atoms are leaves of one field
	conflicts []points.Set // if plain
	repeated  int          // the weight that those force an AND/OR formula to repeat
	floor     int          // the cost at which a search can stop

	best     anneal.Result // over the variables
	expanded *circuit.Node // if not nil, a second start, with no threshold gates
	searched bool
}

// candidate is a formula that is to be a window, if it has few enough points.
type candidate struct {
	*expr.Expr
	maxPoints int
	whole     bool // it is not a piece cut out of a connected part
}

// draft is a candidate restated over variables.
type draft struct {
	candidate
	formula *circuit.Node
	atoms   []*expr.Expr
	fields  []points.Field
}

// openWindows adds to o.windows the candidates that fit.
func (o *optimizer) openWindows(candidates []candidate) {
	var drafts []draft
	for _, c := range candidates {
		if o.windows[c.Expr] != nil || o.refused[c.Expr] >= c.maxPoints || o.ctx.Err() != nil {
			continue
		}
		o.refused[c.Expr] = c.maxPoints
		if c.Leaves > maxPrunedLeaves || c.Leaves > maxWindowLeaves && !c.whole {
			continue
		}
		if d := o.restate(c); len(d.atoms) <= points.MaxVars {
			drafts = append(drafts, d)
		}
	}
	for _, w := range o.open(drafts) {
		// A window too large to search is of use only if pruning helped.
		if w != nil && (w.best.Formula.Leaves() <= maxWindowLeaves || muchCheaper(w.best.Cost, w.source.Cost)) {
			o.windows[w.source] = w
		}
	}
}

func muchCheaper(after, before int) bool { return after < before-before/50 }

// open returns each draft's window, or nil. It lists points on all cores.
func (o *optimizer) open(drafts []draft) []*window {
	windows := make([]*window, len(drafts))
	o.parallel(len(drafts), func(_, i int) {
		d := drafts[i]
		if p, ok := points.Of(o.ctx, d.formula, len(d.atoms), d.fields, d.maxPoints); ok {
			windows[i] = newWindow(d.Expr, d.atoms, p, len(d.fields) == 0)
		}
	})
	for i, w := range windows {
		if w != nil {
			w.startFrom(o.b, drafts[i].formula)
		}
	}
	return windows
}

func weightsOf(atoms []*expr.Expr) []int {
	weights := make([]int, len(atoms))
	for v, atom := range atoms {
		weights[v] = atom.Cost
	}
	return weights
}

func newWindow(e *expr.Expr, atoms []*expr.Expr, p points.Points, plain bool) *window {
	weights := weightsOf(atoms)
	w := &window{source: e, atoms: atoms, plain: plain, points: p, table: anneal.NewTable(p, weights)}
	if plain {
		w.conflicts = p.Conflicts(len(atoms))
		w.repeated = points.MinCover(w.conflicts, weights)
		for v := range points.Support(p[points.On]).All() {
			w.floor += weights[v]
		}
	}
	return w
}

// startFrom sets the first best formula from f, the source over the variables.
func (w *window) startFrom(b *expr.Builder, f *circuit.Node) {
	switch {
	case len(w.points[points.On]) == 0:
		f = circuit.Const(false)
	case hasThreshold(f):
		f = w.table.Prune(f)
		w.expanded = expand(f)
		f = w.hideThresholds(b, f)
	default:
		w.floor += w.repeated
		if f.Leaves() > maxWindowLeaves {
			f = w.table.Prune(f)
		}
	}
	w.best = anneal.Result{Formula: f, Cost: sum(f, func(v int) int { return w.atoms[v].Cost })}
	if single, ok := w.table.Cheapest(); ok {
		w.offer(single)
	}
}

// sum adds up a value over the leaves of f.
func sum(f *circuit.Node, value func(v int) int) int {
	if v := f.Input(); v >= 0 {
		return value(v)
	}
	total := 0
	for _, a := range f.Args() {
		total += sum(a, value)
	}
	return total
}

// searchable reports whether a search can start from f, and might beat the best.
func (w *window) searchable(f *circuit.Node) bool {
	return w.best.Cost > w.floor && f != nil && f.Leaves() > 1 && f.Leaves() <= maxWindowLeaves
}

// repeats returns how many leaves of f are not the first to read their variable.
func (w *window) repeats(f *circuit.Node) int {
	seen := make([]bool, len(w.atoms))
	return sum(f, func(v int) int {
		if seen[v] {
			return 1
		}
		seen[v] = true
		return 0
	})
}

// usedAtoms returns the atoms that the best formula reads.
func (w *window) usedAtoms() []*expr.Expr {
	var atoms []*expr.Expr
	circuit.Fold(w.best.Formula, func(n *circuit.Node, _ []struct{}) (none struct{}) {
		if v := n.Input(); v >= 0 {
			atoms = append(atoms, w.atoms[v])
		}
		return none
	})
	return atoms
}

// offer keeps r if it is the best so far. It ignores an empty result.
func (w *window) offer(r anneal.Result) {
	if r.Formula != nil && r.Cost < w.best.Cost {
		w.best = r
	}
}

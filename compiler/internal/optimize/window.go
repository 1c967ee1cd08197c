package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// window is a part of the formula, restated over a few variables, with the test
// points that pin its meaning down.
type window struct {
	// atoms says what each variable stands for: a leaf, a module, or a threshold
	// gate over earlier variables.
	atoms  []*expr.Expr
	plain  bool // the atoms are independent
	points points.Points
	table  *anneal.Table
	best   anneal.Result // over the variables
	floor  int           // no formula over the variables is cheaper
}

// window returns the window of e, or nil if e is too large for one.
func (o *optimizer) window(e *expr.Expr) *window {
	w, ok := o.windows[e]
	if !ok {
		w = o.newWindow(e)
		o.windows[e] = w
	}
	return w
}

func (o *optimizer) newWindow(e *expr.Expr) *window {
	if e.Leaves > anneal.MaxLeaves {
		return nil
	}
	r := restater{modules: o.b.Modules(e), variables: map[*expr.Expr]int{}, done: map[*expr.Expr]*circuit.Node{}}
	f := r.restate(e)
	if f.Leaves() > maxWindowLeaves || len(r.atoms) > points.MaxVars {
		return nil
	}
	fields := o.fields(&r)
	pts, _, ok := points.Of(f, len(r.atoms), fields, o.maxPoints)
	if !ok {
		return nil
	}
	weights := make([]int, len(r.atoms))
	for v, atom := range r.atoms {
		weights[v] = atom.Cost
	}
	w := &window{atoms: r.atoms, plain: len(fields) == 0, points: pts, table: anneal.NewTable(pts, weights)}
	w.best = anneal.Result{Formula: w.hideThresholds(o.b, f), Cost: e.Cost}
	if len(pts[points.On]) == 0 {
		w.best = anneal.Result{Formula: circuit.Const(false)}
	} else if single, ok := w.table.Cheapest(); ok && single.Cost <= e.Cost {
		w.best, w.floor = single, single.Cost
	} else if w.plain {
		for v := range points.Support(pts[points.On]).All() {
			w.floor += weights[v]
		}
	}
	return w
}

// hideThresholds returns f with a new variable for each outermost threshold gate.
func (w *window) hideThresholds(b *expr.Builder, f *circuit.Node) *circuit.Node {
	switch f.Kind() {
	case circuit.KindThreshold:
		return circuit.Leaf(w.define(b, f))
	case circuit.KindAnd, circuit.KindOr:
		args := make([]*circuit.Node, len(f.Args()))
		for i, a := range f.Args() {
			args[i] = w.hideThresholds(b, a)
		}
		return circuit.AtLeast(f.Need(), args...)
	default:
		return f
	}
}

// define returns the variable that stands for f, adding it if need be.
func (w *window) define(b *expr.Builder, f *circuit.Node) int {
	atom := b.Import(f, func(v int) *expr.Expr { return w.atoms[v] })
	if v := slices.Index(w.atoms, atom); v >= 0 {
		return v
	}
	w.atoms = append(w.atoms, atom)
	return w.table.Define(f)
}

// restater rewrites a formula over variables, one for each module or other leaf.
type restater struct {
	modules   map[*expr.Expr]*expr.Expr
	atoms     []*expr.Expr
	variables map[*expr.Expr]int
	tied      []int // variables that share a field with another
	done      map[*expr.Expr]*circuit.Node
}

func (r *restater) variable(atom *expr.Expr) int {
	v, ok := r.variables[atom]
	if !ok {
		v = len(r.atoms)
		r.variables[atom] = v
		r.atoms = append(r.atoms, atom)
	}
	return v
}

func (r *restater) restate(e *expr.Expr) *circuit.Node {
	if f, ok := r.done[e]; ok {
		return f
	}
	var f *circuit.Node
	switch module := r.modules[e]; {
	case module != nil:
		f = circuit.Leaf(r.variable(module))
	case !e.IsGate():
		f = circuit.Leaf(r.variable(e))
		r.tied = append(r.tied, f.Input())
	default:
		var args []*circuit.Node
		for _, a := range e.Args {
			// Twins count once.
			if m := r.modules[a]; m == nil || m == a || m.Args[0] == a || !e.IsAndOr() {
				args = append(args, r.restate(a))
			}
		}
		need := e.Need
		if e.Kind == circuit.KindAnd {
			need = len(args)
		}
		f = circuit.AtLeast(need, args...)
	}
	r.done[e] = f
	return f
}

// fields describes the ties among the variables of r. Where there is room, it
// adds the fields' unused leaves, since one may replace several others.
func (o *optimizer) fields(r *restater) []points.Field {
	var order []int
	vars := map[int][]points.Var{}
	for _, v := range r.tied {
		leaf := o.Space.Leaves[r.atoms[v].Input]
		if vars[leaf.Field] == nil {
			order = append(order, leaf.Field)
		}
		vars[leaf.Field] = append(vars[leaf.Field], points.Var{Index: v, Leaf: leaf, Used: true})
	}
	var fields []points.Field
	for _, field := range order {
		if inputs := o.inputs[field]; len(r.atoms)+len(inputs)-len(vars[field]) <= points.MaxVars {
			for _, input := range inputs {
				if next := len(r.atoms); r.variable(o.b.Leaf(input)) == next {
					vars[field] = append(vars[field], points.Var{Index: next, Leaf: o.Space.Leaves[input]})
				}
			}
		}
		fields = append(fields, points.NewFields(o.Space.Fields[field], vars[field])...)
	}
	return fields
}

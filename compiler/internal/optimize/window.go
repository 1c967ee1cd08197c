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
	// atoms says what each variable stands for: a leaf, a module, or a threshold
	// gate over earlier variables.
	atoms     []*expr.Expr
	plain     bool // the atoms are independent
	points    points.Points
	conflicts []points.Set // if plain
	table     *anneal.Table
	best      anneal.Result // over the variables
	expanded  *circuit.Node // if not nil, a start with no threshold gates hidden in it
	searched  bool
	floor     int // where a search of the AND/OR formulas can stop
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
	if w.plain {
		w.conflicts = pts.Conflicts(len(weights))
		for v := range points.Support(pts[points.On]).All() {
			w.floor += weights[v]
		}
	}
	switch {
	case len(pts[points.On]) == 0:
		f = circuit.Const(false)
	case hasThreshold(f):
		f = w.table.Prune(f)
		w.expanded = expand(f)
		f = w.hideThresholds(o.b, f)
	case w.plain:
		w.floor += points.MinCover(w.conflicts, weights)
	}
	w.best = anneal.Result{Formula: f, Cost: w.cost(f)}
	if single, ok := w.table.Cheapest(); ok && f.Leaves() > 0 {
		w.offer(single)
	}
	return w
}

func (w *window) cost(f *circuit.Node) int {
	if v := f.Input(); v >= 0 {
		return w.atoms[v].Cost
	}
	cost := 0
	for _, a := range f.Args() {
		cost += w.cost(a)
	}
	return cost
}

// open reports whether a search from r might find something cheaper than the best.
func (w *window) open(f *circuit.Node) bool {
	return w.best.Cost > w.floor && f != nil && f.Leaves() > 1
}

// repeats returns how many leaves of f are not the first to read their variable.
func (w *window) repeats(f *circuit.Node) int {
	seen := make([]bool, len(w.atoms))
	repeats := 0
	var walk func(*circuit.Node)
	walk = func(f *circuit.Node) {
		if v := f.Input(); v >= 0 {
			if seen[v] {
				repeats++
			}
			seen[v] = true
		}
		for _, a := range f.Args() {
			walk(a)
		}
	}
	walk(f)
	return repeats
}

// offer keeps r if it is the best so far, and reports whether it is.
func (w *window) offer(r anneal.Result) bool {
	better := r.Formula != nil && r.Cost < w.best.Cost
	if better {
		w.best = r
	}
	return better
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

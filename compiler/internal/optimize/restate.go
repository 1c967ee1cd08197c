package optimize

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// restate rewrites a candidate over variables, exactly.
func (o *optimizer) restate(c candidate) draft {
	r := o.newRestater(c.Expr)
	f := r.restate(c.Expr)
	fields := o.fields(r)
	return draft{c, f, r.atoms, fields}
}

// restater rewrites a formula over variables, one for each module or other leaf.
type restater struct {
	modules   map[*expr.Expr]*expr.Expr
	atoms     []*expr.Expr
	variables map[*expr.Expr]int
	tied      []int // variables that share a field with another
	done      map[*expr.Expr]*circuit.Node
	andOr     bool // a threshold gate, too, gets a variable
}

func (o *optimizer) newRestater(e *expr.Expr) *restater {
	return &restater{modules: o.b.Modules(e), variables: map[*expr.Expr]int{}, done: map[*expr.Expr]*circuit.Node{}}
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
	case r.andOr && !e.IsAndOr():
		f = circuit.Leaf(r.variable(e))
	default:
		var args []*circuit.Node
		joined := map[*expr.Expr]bool{}
		for _, a := range e.Args {
			// Twins count once.
			if m := r.modules[a]; m == nil || m == a || !joined[m] {
				args, joined[m] = append(args, r.restate(a)), true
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
	if len(r.atoms) > points.MaxVars {
		return nil
	}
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

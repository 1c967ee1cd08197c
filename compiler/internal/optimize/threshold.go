package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
)

const (
	// maxGuesses bounds the new threshold gates that are tried in one window.
	maxGuesses = 64
	// minExpansion is the size of the smallest threshold gate in AND/OR form.
	minExpansion = 5
)

// hideThresholds returns f with a variable for each outermost threshold gate.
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
	case circuit.KindFalse, circuit.KindTrue, circuit.KindLeaf:
		return f
	default:
		panic("unknown kind of node")
	}
}

// define returns the variable that stands for f, adding it if need be.
func (w *window) define(b *expr.Builder, f *circuit.Node) int {
	atom := b.Import(f, func(v int) *expr.Expr { return w.atoms[v] })
	if v := slices.Index(w.atoms, atom); v >= 0 {
		return v
	}
	w.atoms = append(w.atoms, atom)
	return w.table.Define(f, atom.Cost)
}

// expand returns f with its threshold gates written as ANDs and ORs, or nil if
// that is too large to be a useful start for a search.
func expand(f *circuit.Node) *circuit.Node {
	const maxArgs, maxLeaves = 10, 300
	tooLarge := false
	expanded := circuit.Fold(f, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
		switch {
		case len(args) == 0:
			return n
		case n.Kind() != circuit.KindThreshold:
			return circuit.AtLeast(n.Need(), args...)
		case len(args) > maxArgs:
			tooLarge = true
			return n
		}
		return expandGate(n.Need(), args)
	})
	if tooLarge || expanded.Leaves() > maxLeaves {
		return nil
	}
	return expanded
}

func expandGate(k int, args []*circuit.Node) *circuit.Node {
	if k <= 1 || k >= len(args) {
		return circuit.AtLeast(k, args...)
	}
	return circuit.Or(circuit.And(args[0], expandGate(k-1, args[1:])), expandGate(k, args[1:]))
}

// hidesThreshold reports whether the best formula has a threshold gate, whose
// arguments the search of this window could not change.
func (w *window) hidesThreshold() bool {
	return slices.ContainsFunc(w.usedAtoms(), func(atom *expr.Expr) bool { return atom.Kind == circuit.KindThreshold })
}

func hasThreshold(f *circuit.Node) bool {
	return f.Kind() == circuit.KindThreshold || slices.ContainsFunc(f.Args(), hasThreshold)
}

// discover returns r, a formula of the window, with any new threshold gates that
// make it cheaper. The candidates are every "k of" some interchangeable
// variables, and the guesses of a searcher.
func (o *optimizer) discover(w *window, r anneal.Result) anneal.Result {
	if r.Formula.Leaves() < minExpansion {
		return r
	}
	var gates []*circuit.Node
	for _, group := range w.points.Symmetric() {
		var args []*circuit.Node
		for v := range group.All() {
			args = append(args, circuit.Leaf(v))
		}
		for k := 2; k < len(args); k++ {
			gates = append(gates, circuit.AtLeast(k, args...))
		}
	}
	s := &o.searchers[0]
	guesses := s.Guess(w.table, r.Formula)
	slices.SortStableFunc(guesses, func(a, b *circuit.Node) int { return b.Leaves() - a.Leaves() })
	gates = append(gates, guesses...)

	var vars []int
	for v, atom := range w.atoms {
		if atom.Kind == circuit.KindThreshold {
			vars = append(vars, v)
		}
	}
	for _, g := range gates[:min(len(gates), maxGuesses)] {
		if v := w.define(o.b, g); !slices.Contains(vars, v) {
			vars = append(vars, v)
		}
	}
	r = s.Insert(w.table, r.Formula, vars)
	if single, ok := w.table.Cheapest(); ok && single.Cost <= r.Cost {
		return single
	}
	return r
}

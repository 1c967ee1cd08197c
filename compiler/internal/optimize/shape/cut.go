package shape

import (
	"math"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// A cut is a formula over variables, each of which stands for a subformula, its
// atom. What holds for independent variables holds whatever the atoms are.
type cut struct {
	formula *circuit.Node
	atoms   []*expr.Expr
}

// The work of handling one set, and of one step of a walk that keeps a map.
const workPerSet, workPerNode = 30, 100

// addShared makes atoms of the subformulas that look like a gate's arguments:
// those used twice, or by a threshold. It returns them.
func addShared(atomOf map[*expr.Expr]*expr.Expr, nodes []*expr.Expr) (shared []*expr.Expr) {
	used := make(map[*expr.Expr]bool, len(nodes))
	for _, n := range nodes {
		for _, a := range n.Args {
			if atomOf[n] == nil && a.IsGate() && atomOf[a] == nil && (used[a] || !n.IsAndOr()) {
				atomOf[a], shared = a, append(shared, a)
			}
			used[a] = true
		}
	}
	return shared
}

// addMerged makes atoms of what flattening has merged in the terms of e, and returns
// them. With the arguments x*y and y*z, a term that has both reads x*y*z; the sign
// is that y is in just those terms that have x or z.
func (f *finder) addMerged(atomOf map[*expr.Expr]*expr.Expr, e *expr.Expr) (merged []*expr.Expr) {
	if !e.IsAndOr() {
		return nil
	}
	inner := basic.Dual(e.Kind)
	var factors []*expr.Expr
	index := map[*expr.Expr]int{}
	terms := make([]points.Set, len(e.Args))
	for i, term := range e.Args {
		parts := term.Args
		if term.Kind != inner {
			parts = e.Args[i : i+1]
		}
		f.spend(workPerNode * len(parts))
		for _, factor := range parts {
			if _, ok := index[factor]; !ok {
				if len(factors) == points.MaxVars {
					return nil
				}
				index[factor], factors = len(factors), append(factors, factor)
			}
			terms[i] = terms[i].Or(points.Only(index[factor]))
		}
	}
	always := slices.Repeat([]points.Set{points.Support(terms)}, len(factors)) // what each comes with
	for _, term := range terms {
		for x := range term.All() {
			always[x] = always[x].And(term)
		}
	}
	var free points.Set // the factors that in some term come with no rarer one
	for _, term := range terms {
		own := term
		for x := range term.All() {
			for y := range always[x].All() {
				if always[y] != always[x] {
					own = own.Minus(points.Only(y))
				}
			}
		}
		free = free.Or(own)
	}
	for x := range free.All() {
		parts := always[x]
		for y := range always[x].And(free).All() {
			if always[y] != always[x] {
				parts = parts.Minus(points.Only(y))
			}
		}
		if atom := f.b.Join(inner, pick(parts, factors)...); !parts.Within(free) && atomOf[atom] == nil {
			atomOf[atom], merged = atom, append(merged, atom)
		}
	}
	return merged
}

// restate returns e over the atoms in atomOf and its other leaves. It also looks
// for each of flattened among the arguments of a gate of the same kind.
func restate(e *expr.Expr, atomOf map[*expr.Expr]*expr.Expr, flattened []*expr.Expr) (c cut) {
	done := map[*expr.Expr]*circuit.Node{}
	lastUser := map[*expr.Expr]*expr.Expr{} // of twins, which count once in a gate
	var walk func(*expr.Expr) *circuit.Node
	walk = func(e *expr.Expr) *circuit.Node {
		atom := atomOf[e]
		if atom != nil {
			e = atom
		}
		switch {
		case done[e] != nil:
		case atom != nil || !e.IsGate():
			done[e], c.atoms = circuit.Leaf(len(c.atoms)), append(c.atoms, e)
		default:
			var args []*circuit.Node
			for _, a := range regroup(e, flattened) {
				if twins := atomOf[a]; twins != nil && twins != a {
					if lastUser[twins] == e {
						continue
					}
					lastUser[twins] = e
				}
				args = append(args, walk(a))
			}
			if e.Kind == circuit.KindAnd {
				done[e] = circuit.And(args...)
			} else {
				done[e] = circuit.AtLeast(e.Need, args...)
			}
		}
		return done[e]
	}
	c.formula = walk(e)
	return c
}

// regroup returns the arguments of e, with each of atoms that was flattened into
// it in the place of its own.
func regroup(e *expr.Expr, atoms []*expr.Expr) []*expr.Expr {
	var found []*expr.Expr
	lacks := func(a *expr.Expr) bool { return !slices.Contains(e.Args, a) }
	for _, atom := range atoms {
		if atom.Kind == e.Kind && e.IsAndOr() && !slices.ContainsFunc(atom.Args, lacks) {
			found = append(found, atom)
		}
	}
	if found == nil {
		return e.Args
	}
	return append(slices.DeleteFunc(slices.Clone(e.Args), func(a *expr.Expr) bool {
		return slices.ContainsFunc(found, func(atom *expr.Expr) bool { return slices.Contains(atom.Args, a) })
	}), found...)
}

// examine returns the cheapest form of c that its meaning suggests, and whether
// that reads no atom twice.
func (f *finder) examine(c cut) (best *expr.Expr, once bool) {
	args := f.improveAll(c.atoms)
	best = f.b.Import(c.formula, func(v int) *expr.Expr { return args[v] })
	// Many variables are costly to compare, and if written out they would recur often.
	const manyVars, usesPerVar = 64, 16
	sparse := len(args) > manyVars && c.formula.Leaves() < usesPerVar*len(args)
	if once = c.formula.Leaves() <= len(args); once || sparse || len(args) > points.MaxVars || f.spent() {
		return best, once
	}
	if function, ok := f.list(c.formula, len(args)); ok {
		best = cheaper(best, f.decompose(function, args))
		return best, ideal(best, points.Support(function.sets), args)
	}
	return f.simulate(c.formula, args, best)
}

func costOf(vars points.Set, args []*expr.Expr) int {
	cost := 0
	for v := range vars.All() {
		cost += args[v].Cost
	}
	return cost
}

// list returns the points of the phase that promises fewer, unless they are far
// more than the formula has leaves, in which case little was written out.
func (f *finder) list(formula *circuit.Node, vars int) (clutter, bool) {
	const maxSets = 1 << 16
	estimate := circuit.Fold(formula, func(n *circuit.Node, args [][2]float64) [2]float64 {
		count := [2]float64{1, 1}
		if len(args) > 0 {
			count[points.On], count[points.Off] = choices(n.Need(), args, points.On), choices(len(args)-n.Need()+1, args, points.Off)
		}
		return count
	})
	phase := points.On
	if estimate[points.Off] < estimate[points.On] {
		phase = points.Off
	}
	leaves := min(formula.Leaves(), maxSets)
	limit := min(64+16*leaves, 1024+leaves, maxSets)
	sets, spent, ok := points.List(f.ctx, formula, vars, phase, limit, 8*limit+4*leaves)
	f.spend(workPerSet*spent + 4*workPerNode*leaves)
	return clutter{sets, phase, func() *circuit.Node { return formula }}, ok && len(sets) > 0
}

// choices returns about how many points a gate would have in a phase if its
// arguments were independent. It is in whole numbers, or rounded at each step,
// and so the same on every machine.
func choices(quorum int, args [][2]float64, phase points.Phase) float64 {
	sum, product := 0.0, 1.0
	for _, a := range args {
		sum, product = sum+a[phase], float64(product*a[phase])
	}
	if quorum == len(args) {
		return product
	}
	count := sum
	for k := 2; k <= quorum; k++ {
		count = math.Ceil(float64(count*sum) * float64(len(args)-k+1) / float64(k*len(args)))
	}
	return count
}

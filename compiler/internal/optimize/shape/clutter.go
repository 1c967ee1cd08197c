package shape

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// A clutter is a monotone function as its points of one phase, none of which
// contains another.
type clutter struct {
	sets  []points.Set
	phase points.Phase
	// formula returns the function as it was written, for a part with no structure.
	formula func() *circuit.Node
}

// decompose returns a formula for c with args for its variables, or nil if it
// finds no structure.
func (f *finder) decompose(c clutter, args []*expr.Expr) *expr.Expr {
	f.spend(workPerNode * len(c.sets))
	classes := points.Classes(c.sets)
	if len(classes) == 1 {
		members, need := pick(classes[0], args), c.sets[0].Len()
		if c.phase == points.Off {
			need = len(members) - need + 1
		}
		if 1 < need && need < len(members) {
			f.matches++
		}
		return f.b.AtLeast(need, members)
	}

	var best *expr.Expr
	modules := f.modules(c, classes)
	if modules != nil {
		outer, outerArgs, matches := c, slices.Clone(args), f.matches
		for _, m := range modules {
			var inner clutter
			var v int
			inner, outer, v = outer.split(m)
			outerArgs[v] = f.orWritten(f.decompose(inner, args), inner, args)
		}
		if best = f.decompose(outer, outerArgs); f.matches > matches {
			best = f.orWritten(best, outer, outerArgs)
		}
		if ideal(best, points.Support(c.sets), args) {
			return best
		}
	}
	// Weights can beat a split, since they need not repeat all of a module.
	var whole *expr.Expr
	if l := f.latticeOf(c, classes); l != nil {
		whole = f.match(l, args)
	}
	for _, find := range []func(clutter, []*expr.Expr) *expr.Expr{f.matroid, f.peel} {
		if f.gates != nil && modules == nil && !ideal(whole, points.Support(c.sets), args) {
			whole = cheaper(whole, find(c, args))
		}
	}
	if whole != nil {
		f.matches++
	}
	return cheaper(best, whole)
}

// peel returns c as a gate beside the few points that have one rare variable, as
// in gate+a*z and gate*(a+z), or nil.
func (f *finder) peel(c clutter, args []*expr.Expr) (best *expr.Expr) {
	const maxPeels, maxPeeled = 2, 4 // variables in a row, and points for each
	const minKept, minWidth = 4, 5   // points kept for each that is peeled, and their variables
	const workPerPeel = 100_000
	defer func(was bool) { f.inside, f.peels = was, f.peels-1 }(f.inside)
	if f.inside, f.peels = true, f.peels+1; f.peels > maxPeels || f.spent() {
		return nil
	}
	phases := []clutter{c}
	limit := 64 + 4*len(c.sets)
	other, spent, ok := points.List(f.ctx, c.formula(), len(args), c.phase.Other(), limit, 32*limit)
	if f.spend(workPerSet * spent); ok {
		phases = append(phases, clutter{other, c.phase.Other(), c.formula})
	}
	for _, c := range phases {
		outer := [2]circuit.Kind{points.On: circuit.KindOr, points.Off: circuit.KindAnd}[c.phase]
		for v := range points.Support(c.sets).All() {
			kept := slices.DeleteFunc(slices.Clone(c.sets), func(s points.Set) bool { return s.Has(v) })
			if len(c.sets)-len(kept) > min(maxPeeled, len(kept)/minKept) || points.Support(kept).Len() < minWidth || f.spent() {
				continue
			}
			f.spend(workPerPeel)
			matches := f.matches
			inner := f.decompose(clutter{kept, c.phase, c.restrict(points.Support(kept), points.Set{})}, args)
			if inner == nil || f.matches == matches {
				continue
			}
			var terms []*expr.Expr
			for _, s := range c.sets {
				if s.Has(v) {
					terms = append(terms, f.b.Join(basic.Dual(outer), pick(s, args)...))
				}
			}
			best = cheaper(best, f.b.Join(outer, inner, f.b.Factor(f.ctx, f.b.Join(outer, terms...))))
		}
	}
	return best
}

// orWritten returns found, or c as it was written if that is cheaper.
func (f *finder) orWritten(found *expr.Expr, c clutter, args []*expr.Expr) *expr.Expr {
	if ideal(found, points.Support(c.sets), args) {
		return found
	}
	written := f.b.Import(c.formula(), func(v int) *expr.Expr { return args[v] })
	f.spend(10 * workPerNode * min(written.Leaves, 1<<20))
	return cheaper(f.b.Simplify(f.ctx, written), found)
}

// ideal reports whether found, which may be nil, costs no more than one use of
// each of vars.
func ideal(found *expr.Expr, vars points.Set, args []*expr.Expr) bool {
	return found != nil && found.Cost <= costOf(vars, args)
}

func pick(vars points.Set, args []*expr.Expr) []*expr.Expr {
	var picked []*expr.Expr
	for v := range vars.All() {
		picked = append(picked, args[v])
	}
	return picked
}

// split returns the function of a module, and that of the rest, in which the
// variable v stands for the module.
func (c clutter) split(module points.Set) (inner, outer clutter, v int) {
	first := c.sets[slices.IndexFunc(c.sets, func(s points.Set) bool { return !s.And(module).Empty() })]
	trace, rest := first.And(module), first.Minus(module)
	v = trace.First()
	inner.phase, outer.phase = c.phase, c.phase
	for _, s := range c.sets {
		switch {
		case s.And(module).Empty():
			outer.sets = append(outer.sets, s)
			continue
		case s.And(module) == trace:
			outer.sets = append(outer.sets, s.Minus(module).Or(points.Only(v)))
		}
		if s.Minus(module) == rest {
			inner.sets = append(inner.sets, s.And(module))
		}
	}
	inner.formula, outer.formula = c.restrict(module, rest), c.restrict(points.Support(outer.sets), trace)
	return inner, outer, v
}

// restrict fixes the variables that are not free: those of agree to agree with
// c's phase, and the others not to.
func (c clutter) restrict(free, agree points.Set) func() *circuit.Node {
	return sync.OnceValue(func() *circuit.Node {
		return c.formula().Substitute(func(v int) *circuit.Node {
			if free.Has(v) {
				return circuit.Leaf(v)
			}
			return circuit.Const(agree.Has(v) == (c.phase == points.On))
		})
	})
}

// modules returns disjoint sets of variables that each act on c through a single
// bit. The points that meet such a set are every pairing of their parts inside it,
// the traces, with their parts outside. So an outside variable is as frequent
// beside one trace as beside another, and any that is not must be taken in.
func (f *finder) modules(c clutter, classes []points.Set) (modules []points.Set) {
	all := points.Support(c.sets)
	var taken points.Set
	for _, m := range f.likelyModules(c, classes) {
		for m != all && m.And(taken).Empty() && f.ctx.Err() == nil {
			f.spend(2 * workPerNode * len(c.sets))
			if c.isModule(m) {
				modules, taken = append(modules, m), taken.Or(m)
			} else if more := c.dependents(m); !more.Empty() {
				m = m.Or(more)
				continue
			}
			break
		}
	}
	return modules
}

// likelyModules returns, largest first, the unions of classes that pass the test
// of frequencies for pairs of variables.
func (f *finder) likelyModules(c clutter, classes []points.Set) []points.Set {
	n, words := len(classes), (len(c.sets)+63)/64
	f.spend(n * n * (6*n + words))
	columns := make([]uint64, n*words)
	for i, class := range classes {
		v := class.First()
		for k, s := range c.sets {
			if s.Has(v) {
				columns[i*words+k/64] |= 1 << (k % 64)
			}
		}
	}
	together := make([]int64, n*n)
	for i := range n {
		for j := range i + 1 {
			for k, w := range columns[i*words:][:words] {
				together[i*n+j] += int64(bits.OnesCount64(w & columns[j*words+k]))
			}
			together[j*n+i] = together[i*n+j]
		}
	}

	var likely []points.Set
	known := map[points.Set]bool{}
	// apart[u] has the classes whose frequencies beside the classes i and u differ.
	apart := make([]points.Set, n)
	for i := range n {
		for u := range n {
			apart[u] = points.Set{}
			for x, count := range together[u*n:][:n] {
				if together[i*n+x]*together[u*n+u] != count*together[i*n+i] {
					apart[u] = apart[u].Or(points.Only(x))
				}
			}
		}
		for j := range i + 1 {
			var m, done points.Set
			for closure := points.Only(i).Or(points.Only(j)); closure != done; {
				u := closure.Minus(done).First()
				if closure, done, m = closure.Or(apart[u]), done.Or(points.Only(u)), m.Or(classes[u]); closure.Len() == n {
					m, done = points.Set{}, closure
				}
			}
			if m.Len() > 1 && !known[m] {
				known[m], likely = true, append(likely, m)
			}
		}
	}
	slices.SortStableFunc(likely, func(a, b points.Set) int { return b.Len() - a.Len() })
	return likely
}

func (c clutter) isModule(m points.Set) bool {
	traces, rests, meeting := map[points.Set]bool{}, map[points.Set]bool{}, int64(0)
	for _, s := range c.sets {
		if trace := s.And(m); !trace.Empty() {
			traces[trace], rests[s.Minus(m)] = true, true
			meeting++
		}
	}
	return int64(len(traces))*int64(len(rests)) == meeting
}

// dependents returns variables outside m whose frequency depends on the trace.
// Every module that contains m contains them.
func (c clutter) dependents(m points.Set) (more points.Set) {
	rests := map[points.Set][]points.Set{}
	var first points.Set
	for _, s := range c.sets {
		if trace := s.And(m); !trace.Empty() {
			rests[trace], first = append(rests[trace], s.Minus(m)), trace
		}
	}
	count := func(sets []points.Set) (uses [points.MaxVars]int64) {
		for _, s := range sets {
			for v := range s.All() {
				uses[v]++
			}
		}
		return uses
	}
	want, outside := count(rests[first]), points.Support(c.sets).Minus(m)
	for _, sets := range rests {
		got := count(sets)
		for v := range outside.All() {
			if got[v]*int64(len(rests[first])) != want[v]*int64(len(sets)) {
				more = more.Or(points.Only(v))
			}
		}
	}
	return more
}

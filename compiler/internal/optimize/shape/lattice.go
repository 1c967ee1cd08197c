package shape

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/span"
)

// A lattice is a function of how many variables hold in each symmetry class: a
// multipartite access structure.
type lattice struct {
	classes []points.Set
	strides []int  // what one more of a class adds to an index of holds
	holds   []bool // by the counts, in mixed radix
	// on and off are the minimal true and the maximal false counts.
	on, off [][]int
}

const (
	maxLattice = 1 << 14
	// fewClasses is how many are worth a look whatever their sizes.
	fewClasses = 7
)

// newLattice returns a lattice that holds nowhere, or nil if it would be too large.
func newLattice(classes []points.Set) *lattice {
	l, size := &lattice{classes: classes}, 1
	for _, class := range classes {
		l.strides = append(l.strides, size)
		if size *= class.Len() + 1; size > maxLattice {
			return nil
		}
	}
	l.holds = make([]bool, size)
	return l
}

// each calls visit with every index of holds, in rising order, and its counts.
func (l *lattice) each(visit func(index int, counts []int)) {
	counts := make([]int, len(l.classes))
	for index := range l.holds {
		visit(index, counts)
		for i, class := range l.classes {
			if counts[i]++; counts[i] <= class.Len() {
				break
			}
			counts[i] = 0
		}
	}
}

// latticeOf returns nil if c has too little symmetry or order to be worth matching.
func (f *finder) latticeOf(c clutter, classes []points.Set) *lattice {
	if len(classes) > fewClasses && 2*len(classes) > points.Support(c.sets).Len() && !c.mayBeRanked(classes) {
		return nil
	}
	l := newLattice(classes)
	if l == nil {
		return nil
	}
	f.spend(10 * len(classes) * (len(l.holds) + len(c.sets)))
	for _, s := range c.sets {
		index := 0
		for i, class := range classes {
			index += l.strides[i] * s.And(class).Len()
		}
		l.holds[index] = true
	}
	l.each(func(index int, counts []int) {
		for i, count := range counts {
			l.holds[index] = l.holds[index] || count > 0 && l.holds[index-l.strides[i]]
		}
	})
	if c.phase == points.Off {
		slices.Reverse(l.holds)
		for i := range l.holds {
			l.holds[i] = !l.holds[i]
		}
	}
	l.findBoundary()
	return l
}

// mayBeRanked tests, on a few points, that of two classes one can always stand in
// for the other, as it can under weights or levels.
func (c clutter) mayBeRanked(classes []points.Set) bool {
	const sample = 32
	cannot := func(u, v points.Set) bool {
		for i := 0; i < len(c.sets); i += 1 + len(c.sets)/sample {
			s := c.sets[i]
			if swapped := s.Minus(v).Or(u); v.Within(s) && !u.Within(s) &&
				!slices.ContainsFunc(c.sets, func(t points.Set) bool { return t.Within(swapped) }) {
				return true
			}
		}
		return false
	}
	for i := range classes[1:] {
		if u, v := points.Only(classes[i].First()), points.Only(classes[i+1].First()); cannot(u, v) && cannot(v, u) {
			return false
		}
	}
	return true
}

func (l *lattice) findBoundary() {
	l.each(func(index int, counts []int) {
		for i, count := range counts {
			if l.holds[index] && count > 0 && l.holds[index-l.strides[i]] ||
				!l.holds[index] && count < l.classes[i].Len() && !l.holds[index+l.strides[i]] {
				return
			}
		}
		if l.holds[index] {
			l.on = append(l.on, slices.Clone(counts))
		} else {
			l.off = append(l.off, slices.Clone(counts))
		}
	})
}

// ranking returns the classes so that a member of each can stand in for one of
// the next, or nil if there is no such order.
func (l *lattice) ranking() []int {
	outranks := func(i, j int) bool {
		return !slices.ContainsFunc(l.on, func(counts []int) bool {
			return counts[j] > 0 && counts[i] < l.classes[i].Len() && !l.holds[dot(counts, l.strides)+l.strides[i]-l.strides[j]]
		})
	}
	var order []int
	for i := range l.classes {
		at := 0
		for at < len(order) && outranks(order[at], i) {
			at++
		}
		if at < len(order) && !outranks(i, order[at]) {
			return nil
		}
		order = slices.Insert(order, at, i)
	}
	return order
}

func dot(a, b []int) int {
	sum := 0
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// least returns the lowest weight of a true point.
func (l *lattice) least(weights []int) int {
	return dot(weights, slices.MinFunc(l.on, func(a, b []int) int { return dot(a, weights) - dot(b, weights) }))
}

// beyond returns the lowest weight that no false point reaches.
func (l *lattice) beyond(weights []int) int {
	return 1 + dot(weights, slices.MaxFunc(l.off, func(a, b []int) int { return dot(a, weights) - dot(b, weights) }))
}

// match returns the cheapest form of l that it finds, or nil.
func (f *finder) match(l *lattice, args []*expr.Expr) *expr.Expr {
	order := l.ranking()
	best := f.compartments(l, args)
	if order != nil {
		best = cheaper(best, f.levels(l, order, args, span.AnyLevel, l.beyond))
		best = cheaper(best, f.levels(l, order, args, span.EveryLevel, l.least))
	}
	if f.gates != nil || ideal(best, points.Support(l.classes), args) {
		return best // a search for gates comes after one for thresholds
	}
	if order != nil {
		best = cheaper(best, f.weighted(l, order, args))
	}
	if best = cheaper(best, f.cover(l, 1, args)); len(l.classes) <= 4 {
		best = cheaper(best, f.cover(l, 2, args))
	}
	return best
}

// levels tries a gate with a level for each class, whose threshold need gives.
func (f *finder) levels(l *lattice, order []int, args []*expr.Expr, gate func([]span.Group) (*span.Gate, error), need func(weights []int) int) *expr.Expr {
	var levels []span.Group
	weights := make([]int, len(order))
	for _, i := range order {
		weights[i] = 1
		levels = append(levels, span.Group{Size: l.classes[i].Len(), Need: need(weights)})
	}
	g, err := gate(levels)
	if err != nil {
		return nil
	}
	return f.tryGate(l, g, order, args)
}

// compartments tries a gate with a compartment for each class.
func (f *finder) compartments(l *lattice, args []*expr.Expr) *expr.Expr {
	var groups []span.Group
	var order []int
	for i, class := range l.classes {
		need := slices.MinFunc(l.on, func(a, b []int) int { return a[i] - b[i] })[i]
		groups, order = append(groups, span.Group{Size: class.Len(), Need: need}), append(order, i)
	}
	g, err := span.Compartments(groups, l.least(slices.Repeat([]int{1}, len(groups))))
	if err != nil {
		return nil
	}
	return f.tryGate(l, g, order, args)
}

// tryGate returns g over the classes in the given order, if that is l.
func (f *finder) tryGate(l *lattice, g *span.Gate, order []int, args []*expr.Expr) *expr.Expr {
	var members []*expr.Expr
	var class, place []int // of each member
	for _, i := range order {
		for k, member := range pick(l.classes[i], args) {
			members, class, place = append(members, member), append(class, i), append(place, k)
		}
	}
	formula := meaning(g)
	allows := func(counts []int) bool { return formula.Eval(func(v int) bool { return place[v] < counts[class[v]] }) }
	if slices.ContainsFunc(l.off, allows) || slices.ContainsFunc(l.on, func(counts []int) bool { return !allows(counts) }) {
		return nil
	}
	return f.apply(g, members)
}

// meaning returns g's formula over the variables from 0.
func meaning(g *span.Gate) *circuit.Node {
	vars := make([]*circuit.Node, g.Width())
	for v := range vars {
		vars[v] = circuit.Leaf(v)
	}
	return g.Formula(vars)
}

// threshold returns "need of" the classes, with each as often as its weight.
func (f *finder) threshold(l *lattice, weights []int, need int, args []*expr.Expr) *expr.Expr {
	var members []*expr.Expr
	for i, class := range l.classes {
		members = append(members, slices.Repeat(pick(class, args), weights[i])...)
	}
	return f.b.AtLeast(need, members)
}

// weighted returns l as one weighted threshold, or nil. Different classes need
// different weights, so it tries falling sequences, the lowest first.
func (f *finder) weighted(l *lattice, order []int, args []*expr.Expr) *expr.Expr {
	const maxWeight, maxTries = 32, 1 << 16
	weights, tries := make([]int, len(order)), 0
	// Pairs of a true and a false point that refuted earlier weights refute most.
	var refuters [][2][]int
	separates := func() bool {
		if slices.ContainsFunc(refuters, func(r [2][]int) bool { return dot(r[0], weights) <= dot(r[1], weights) }) {
			return false
		}
		lighter := func(a, b []int) int { return dot(a, weights) - dot(b, weights) }
		on, off := slices.MinFunc(l.on, lighter), slices.MaxFunc(l.off, lighter)
		refuters = append(refuters, [2][]int{on, off})
		return lighter(on, off) > 0
	}
	var fill func(rank, below int) bool
	fill = func(rank, below int) bool {
		if rank == len(order) {
			tries++
			return separates()
		}
		for w := len(order) - rank; w < below && tries < maxTries; w++ {
			if weights[order[rank]] = w; fill(rank+1, w) {
				return true
			}
		}
		return false
	}
	defer func() { f.spend(30 * tries) }()
	// A formula can do better than weights that are far above the number of classes.
	for top := len(order); top <= min(maxWeight, 3*len(order)); top++ {
		if weights[order[0]] = top; fill(1, top) {
			return f.threshold(l, weights, l.least(weights), args)
		}
	}
	return nil
}

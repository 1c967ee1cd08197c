package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// plan is a formula cut into windows that can be improved independently.
type plan struct {
	o       *optimizer
	windows []*window
	// cut is true if some connected part did not fit one window, so that
	// another plan might see more.
	cut bool

	salt    uint64
	steps   int
	pending []candidate
	visited map[*expr.Expr]bool
	parts   map[*expr.Expr][]*expr.Expr // a gate's arguments, some grouped
	rebuilt map[*expr.Expr]*expr.Expr
}

const (
	// maxWindowLeaves bounds the part of a window that is not inside its atoms.
	maxWindowLeaves = 600
	// clusterLeaves is the size of the groups that a wide gate is cut into.
	clusterLeaves = 64
)

// plan cuts e into windows. Plans with different numbers cut in different places.
func (o *optimizer) plan(e *expr.Expr, number int) *plan {
	p := &plan{
		o: o, salt: mix(o.Seed, uint64(number)), steps: splitSteps(e),
		visited: map[*expr.Expr]bool{}, parts: map[*expr.Expr][]*expr.Expr{}, rebuilt: map[*expr.Expr]*expr.Expr{},
	}
	p.visit(e, o.maxPoints)
	for len(p.pending) > 0 {
		batch := p.pending
		p.pending = nil
		o.openWindows(batch)
		for _, c := range batch {
			p.place(c)
		}
	}
	return p
}

// splitSteps returns the work allowed for splitting e into independent parts,
// which would otherwise take quadratic time in a very deep formula.
func splitSteps(e *expr.Expr) int { return min(200*e.Leaves, 1<<25) }

// visit splits e into independent parts, and lists as a candidate any part that
// does not split.
func (p *plan) visit(e *expr.Expr, maxPoints int) {
	if !e.IsGate() || p.visited[e] || p.steps <= 0 || p.o.ctx.Err() != nil {
		return
	}
	p.visited[e] = true
	groups, work := p.o.b.Components(e.Args)
	p.steps -= work
	if len(groups) == 1 || !e.IsAndOr() && len(groups) < len(e.Args) {
		p.pending = append(p.pending, candidate{e, maxPoints})
	}
	if !e.IsAndOr() {
		p.descend(e, e.Args, maxPoints)
	} else if len(groups) > 1 {
		p.descend(e, p.join(e, groups), maxPoints)
	}
}

// place takes a candidate's window, or cuts the candidate up if it has none.
func (p *plan) place(c candidate) {
	if w := p.o.windows[c.Expr]; w != nil {
		p.windows = append(p.windows, w)
		for _, atom := range w.atoms {
			p.visit(atom, c.maxPoints)
		}
	} else if c.IsAndOr() {
		// The larger the formula, the more windows it has to pay for.
		const affordableLeaves = 200
		maxPoints := min(c.maxPoints, max(p.o.maxPoints/R[0], p.o.maxPoints*affordableLeaves/c.Leaves))
		p.cut = true
		p.descend(c.Expr, p.join(c.Expr, p.cluster(c.Expr)), maxPoints)
	}
}

func (p *plan) join(e *expr.Expr, groups [][]*expr.Expr) []*expr.Expr {
	parts := make([]*expr.Expr, len(groups))
	for i, g := range groups {
		parts[i] = p.o.b.Join(e.Kind, g...)
	}
	return parts
}

func (p *plan) descend(e *expr.Expr, parts []*expr.Expr, maxPoints int) {
	p.parts[e] = parts
	for _, part := range parts {
		p.visit(part, maxPoints)
	}
}

var R = [8]int{16, 64, 0, 0}

// cluster splits the arguments of e into two or more groups. Sorting them by
// the lowest hash of their fields brings together those with fields in common.
func (p *plan) cluster(e *expr.Expr) [][]*expr.Expr {
	var groups [][]*expr.Expr
	type keyed struct {
		arg *expr.Expr
		key [2]uint64
	}
	var small []keyed
	room := min(R[1], e.Leaves*2/3)
	for _, a := range e.Args {
		if a.Leaves >= room {
			groups = append(groups, []*expr.Expr{a})
		} else {
			small = append(small, keyed{a, p.lowestHashes(a, [2]uint64{1<<64 - 1, 1<<64 - 1})})
		}
	}
	slices.SortStableFunc(small, func(a, b keyed) int { return slices.Compare(a.key[:], b.key[:]) })
	left := 0
	for _, k := range small {
		if k.arg.Leaves > left {
			groups, left = append(groups, nil), room
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], k.arg)
		left -= k.arg.Leaves
	}
	return groups
}

// lowestHashes merges the hashes of e's fields into the two lowest so far.
func (p *plan) lowestHashes(e *expr.Expr, low [2]uint64) [2]uint64 {
	if e.IsGate() {
		for _, a := range e.Args {
			low = p.lowestHashes(a, low)
		}
	} else if h := mix(p.salt, uint64(p.o.b.Field(e))); h != low[0] {
		low = [2]uint64{min(h, low[0]), min(max(h, low[0]), low[1])}
	}
	return low
}

// chosen returns the window whose best formula replaces e, if any. A threshold
// gate is both a window and split into its arguments.
func (p *plan) chosen(e *expr.Expr) *window {
	w := p.o.windows[e]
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

// mix hashes two numbers, with the finaliser of SplitMix64.
func mix(a, b uint64) uint64 {
	x := a*0xd1342543de82ef95 + (b+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

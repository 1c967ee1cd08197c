package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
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
	p.visit(e)
	return p
}

// splitSteps returns the work allowed for splitting e into independent parts,
// which would otherwise take quadratic time in a very deep formula.
func splitSteps(e *expr.Expr) int { return min(200*e.Leaves, 1<<25) }

func (p *plan) visit(e *expr.Expr) {
	if !e.IsGate() || p.visited[e] || p.steps <= 0 || p.o.ctx.Err() != nil {
		return
	}
	p.visited[e] = true
	groups, work := p.o.b.Components(e.Args)
	p.steps -= work
	if e.Kind == circuit.KindThreshold {
		if len(groups) < len(e.Args) {
			p.useWindow(e)
		}
		p.descend(e, e.Args)
		return
	}
	if len(groups) == 1 {
		if p.useWindow(e) {
			return
		}
		p.cut = true
		groups = p.cluster(e)
	}
	parts := make([]*expr.Expr, len(groups))
	for i, g := range groups {
		parts[i] = p.o.b.Join(e.Kind, g...)
	}
	p.descend(e, parts)
}

// useWindow makes e a window, if it fits.
func (p *plan) useWindow(e *expr.Expr) bool {
	w := p.o.window(e)
	if w == nil {
		return false
	}
	p.windows = append(p.windows, w)
	for _, atom := range w.atoms {
		p.visit(atom)
	}
	return true
}

func (p *plan) descend(e *expr.Expr, parts []*expr.Expr) {
	p.parts[e] = parts
	for _, part := range parts {
		p.visit(part)
	}
}

// cluster splits the arguments of e into two or more groups. Sorting them by
// the lowest hash of their fields brings together those with fields in common.
func (p *plan) cluster(e *expr.Expr) [][]*expr.Expr {
	var groups [][]*expr.Expr
	type keyed struct {
		arg *expr.Expr
		key [2]uint64
	}
	var small []keyed
	room := min(clusterLeaves, e.Leaves*2/3)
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

// rebuild returns e with the best formula of each window in its place.
func (p *plan) rebuild(e *expr.Expr) *expr.Expr {
	if !p.visited[e] {
		return e
	}
	if r, ok := p.rebuilt[e]; ok {
		return r
	}
	var r *expr.Expr
	parts, split := p.parts[e]
	if w := p.o.windows[e]; !split || w != nil && w.best.Cost < e.Cost {
		r = p.o.b.Import(w.best.Formula, func(v int) *expr.Expr { return p.rebuild(w.atoms[v]) })
	} else {
		args := make([]*expr.Expr, len(parts))
		for i, part := range parts {
			args[i] = p.rebuild(part)
		}
		if e.IsAndOr() {
			r = p.o.b.Join(e.Kind, args...)
		} else {
			r = p.o.b.AtLeast(e.Need, args)
		}
	}
	p.rebuilt[e] = r
	return r
}

// mix hashes two numbers, with the finaliser of SplitMix64.
func mix(a, b uint64) uint64 {
	x := a*0xd1342543de82ef95 + (b+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

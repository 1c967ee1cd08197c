package optimize

import (
	"github.com/abec/abec/compiler/internal/optimize/basic"
	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// plan is a formula cut into windows that can be improved independently.
type plan struct {
	o       *optimizer
	windows []*window
	// cut is true if some connected part did not fit one window, so that
	// another plan might see more.
	cut bool
	// If uncut is set, such a part becomes one of tangles instead.
	uncut   bool
	tangles []*window

	salt     uint64
	steps    int
	pending  []candidate
	visited  map[*expr.Expr]bool
	windowOf map[*expr.Expr]*window
	parts    map[*expr.Expr][]*expr.Expr // a gate's arguments, some grouped
	rebuilt  map[*expr.Expr]*expr.Expr
}

const (
	// A window can be searched up to maxWindowLeaves, and pruned up to
	// maxPrunedLeaves.
	maxWindowLeaves = 600
	maxPrunedLeaves = 1 << 16
	// clusterLeaves is the size of the groups that a wide gate is cut into.
	clusterLeaves = 96
	// The pieces of a part with largeLeaves or more get the fewest points.
	largeLeaves = 3000
)

// plan cuts e into windows. Plans with different numbers cut in different places.
func (o *optimizer) plan(e *expr.Expr, number int) *plan {
	p := o.newPlan(e)
	p.salt = mix(o.Seed, uint64(number))
	p.fill(e)
	return p
}

func (o *optimizer) newPlan(e *expr.Expr) *plan {
	return &plan{
		o: o, steps: splitSteps(e),
		visited: map[*expr.Expr]bool{}, windowOf: map[*expr.Expr]*window{},
		parts: map[*expr.Expr][]*expr.Expr{}, rebuilt: map[*expr.Expr]*expr.Expr{},
	}
}

func (p *plan) fill(e *expr.Expr) {
	p.visit(candidate{e, p.o.maxPoints, true})
	for len(p.pending) > 0 {
		batch := p.pending
		p.pending = nil
		p.place(batch)
	}
}

// splitSteps returns the work allowed for splitting e into independent parts,
// which would otherwise take quadratic time in a very deep formula.
func splitSteps(e *expr.Expr) int { return 200 * min(e.Leaves, 1<<17) }

// visit splits c into independent parts, and leaves pending any part that does
// not split.
func (p *plan) visit(c candidate) {
	if !c.IsGate() || p.visited[c.Expr] || p.steps <= 0 || p.o.ctx.Err() != nil {
		return
	}
	p.visited[c.Expr] = true
	groups, work := p.o.b.Components(c.Args)
	p.steps -= work
	if len(groups) == 1 || !c.IsAndOr() && len(groups) < len(c.Args) {
		p.pending = append(p.pending, c)
	}
	if !c.IsAndOr() {
		p.parts[c.Expr] = c.Args
		p.visitAll(c, c.Args)
	} else if len(groups) > 1 {
		p.split(c, groups)
	}
}

// visitAll visits parts under the limits of c.
func (p *plan) visitAll(c candidate, parts []*expr.Expr) {
	for _, c.Expr = range parts {
		p.visit(c)
	}
}

func (p *plan) split(c candidate, groups [][]*expr.Expr) {
	parts := make([]*expr.Expr, len(groups))
	for i, g := range groups {
		parts[i] = p.o.b.Join(c.Kind, g...)
	}
	p.parts[c.Expr] = parts
	p.visitAll(c, parts)
}

// place makes windows of the candidates that fit, and cuts up the others.
func (p *plan) place(batch []candidate) {
	p.o.openWindows(batch)
	for _, c := range batch {
		w := p.o.windows[c.Expr]
		if p.uncut && (w == nil || w.best.Formula.Leaves() > maxWindowLeaves) {
			p.keepWhole(c)
			continue
		}
		if w != nil {
			p.cut = p.cut || w.best.Formula.Leaves() > maxWindowLeaves
			p.use(c, w)
			continue
		}
		if !c.IsAndOr() {
			continue
		}
		// The larger the formula, the more windows it has to pay for.
		c.maxPoints = min(c.maxPoints, max(p.o.minPoints, p.o.minPoints*largeLeaves/c.Leaves))
		c.whole, p.cut = false, true
		p.split(c, p.cluster(c.Expr))
	}
}

func (p *plan) use(c candidate, w *window) {
	p.windows, p.windowOf[c.Expr] = append(p.windows, w), w
	p.visitAll(c, w.usedAtoms())
}

// mix hashes two numbers.
func mix(a, b uint64) uint64 { return basic.Mix(a*0xd1342543de82ef95 + (b+1)*0x9e3779b97f4a7c15) }

package expr

import "github.com/abec/abec/compiler/circuit"

// Modules finds the parts of e that can stand as single independent variables,
// because their fields are tested nowhere else in e. It maps each subformula
// that belongs to such a part to that part: to itself, or to the AND or OR of
// it and the siblings that it always comes with.
func (b *Builder) Modules(e *Expr) map[*Expr]*Expr {
	// Dutuit and Rauzy's method: in a depth-first walk, everything below a
	// module is visited only between the walk's entering and leaving it.
	w := moduleWalk{Builder: b, visits: map[int]*visits{}}
	w.walk(e)
	modules := map[*Expr]*Expr{}
	for _, n := range w.order {
		v := w.visits[n.ID]
		v.below = span{w.clock, 0}
		if !n.IsGate() {
			v.below = w.visits[fieldKey(b.Field(n))].span
		}
		for _, a := range n.Args {
			v.below = v.below.union(w.visits[a.ID].span).union(w.visits[a.ID].below)
		}
		if n != e && v.first < v.below.first && v.below.last < v.left {
			modules[n] = n
		}
	}
	b.joinTwins(w.order, modules)
	return modules
}

// joinTwins merges modules that have the same parents, all ANDs or all ORs.
// Fault-tree analysis calls this coalescing.
func (b *Builder) joinTwins(nodes []*Expr, modules map[*Expr]*Expr) {
	type class struct {
		kind    circuit.Kind
		members []*Expr
	}
	classOf := map[*Expr]*class{}
	for _, n := range nodes {
		if modules[n] != nil {
			continue
		}
		split := map[*class]*class{}
		for _, a := range n.Args {
			if modules[a] == nil {
				continue
			}
			old := classOf[a]
			if split[old] == nil {
				split[old] = &class{kind: n.Kind}
				if old != nil && old.kind != n.Kind {
					split[old].kind = circuit.KindThreshold
				}
			}
			classOf[a] = split[old]
		}
	}
	for _, n := range nodes {
		if c := classOf[n]; c != nil && c.kind != circuit.KindThreshold {
			c.members = append(c.members, n)
		}
	}
	for _, n := range nodes {
		if c := classOf[n]; c != nil && len(c.members) > 1 && c.members[0] == n {
			joined := b.Join(c.kind, c.members...)
			for _, m := range c.members {
				modules[m] = joined
			}
		}
	}
}

type moduleWalk struct {
	*Builder
	visits map[int]*visits // by ID or fieldKey
	order  []*Expr
	clock  int
}

func fieldKey(field int) int { return -1 - field }

type span struct{ first, last int }

func (s span) union(t span) span { return span{min(s.first, t.first), max(s.last, t.last)} }

type visits struct {
	span
	left  int
	below span
}

// visit records a visit, and returns the record if it is the first.
func (w *moduleWalk) visit(key int) *visits {
	w.clock++
	if v := w.visits[key]; v != nil {
		v.last = w.clock
		return nil
	}
	v := &visits{span: span{w.clock, w.clock}}
	w.visits[key] = v
	return v
}

func (w *moduleWalk) walk(e *Expr) {
	v := w.visit(e.ID)
	if v == nil {
		return
	}
	if !e.IsGate() {
		w.visit(fieldKey(w.Field(e)))
	}
	for _, a := range e.Args {
		w.walk(a)
	}
	w.clock++
	v.left = w.clock
	w.order = append(w.order, e)
}

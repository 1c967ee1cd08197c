package expr

import "github.com/abec/abec/compiler/circuit"

// Modules finds the parts of e that can stand as single independent variables,
// because their fields are tested nowhere else in e. It maps each subformula
// that belongs to such a part to that part: to itself, or to the AND or OR of
// it and the siblings that it always comes with.
func (b *Builder) Modules(e *Expr) map[*Expr]*Expr {
	// Dutuit and Rauzy's method: in a depth-first walk, everything below a
	// module is visited only between the walk's entering and leaving it.
	w := moduleWalk{Builder: b, visits: b.visits[:0]}
	b.owners.reset(len(b.Space.Fields) + len(b.all))
	w.walk(e)
	b.visits = w.visits
	modules := map[*Expr]*Expr{}
	for _, n := range w.order {
		v := w.of(w.key(n))
		v.below = span{w.clock, 0}
		if n.Kind == circuit.KindLeaf {
			v.below = w.of(b.Field(n)).span
		}
		for _, a := range n.Args {
			arg := w.of(w.key(a))
			v.below = v.below.union(arg.span).union(arg.below)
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
	if len(modules) < 2 {
		return
	}
	classOf := make(map[*Expr]*class, len(modules))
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
	visits []visits // found through owners, by field or by key
	order  []*Expr
	clock  int
}

func (w *moduleWalk) key(e *Expr) int { return len(w.Space.Fields) + e.ID }

// of returns the record for a key that has been visited. The next visit may move it.
func (w *moduleWalk) of(key int) *visits {
	i, _ := w.owners.get(key)
	return &w.visits[i]
}

type span struct{ first, last int }

func (s span) union(t span) span { return span{min(s.first, t.first), max(s.last, t.last)} }

type visits struct {
	span
	left  int
	below span
}

// visit records a visit, and reports whether it is the first.
func (w *moduleWalk) visit(key int) bool {
	w.clock++
	if i, ok := w.owners.get(key); ok {
		w.visits[i].last = w.clock
		return false
	}
	w.owners.set(key, len(w.visits))
	w.visits = append(w.visits, visits{span: span{w.clock, w.clock}})
	return true
}

func (w *moduleWalk) walk(e *Expr) {
	if !w.visit(w.key(e)) {
		return
	}
	if e.Kind == circuit.KindLeaf {
		w.visit(w.Field(e))
	}
	for _, a := range e.Args {
		w.walk(a)
	}
	w.clock++
	w.of(w.key(e)).left = w.clock
	w.order = append(w.order, e)
}

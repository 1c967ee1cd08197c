package expr

import "github.com/abec/abec/compiler/circuit"

// Components splits args into the smallest groups such that no two groups test
// one field. It also returns the number of steps that it took.
func (b *Builder) Components(args []*Expr) (groups [][]*Expr, work int) {
	leader := make([]int, len(args))
	find := func(i int) int {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	fields := len(b.Space.Fields)
	b.owners.reset(fields + len(b.all))
	var claim func(e *Expr, arg int)
	claim = func(e *Expr, arg int) {
		work++
		key := fields + e.ID
		if e.Kind == circuit.KindLeaf {
			key = b.Field(e)
		}
		if other, ok := b.owners.get(key); ok {
			x, y := find(arg), find(other)
			leader[max(x, y)] = min(x, y)
			return
		}
		b.owners.set(key, arg)
		for _, a := range e.Args {
			claim(a, arg)
		}
	}
	for i, a := range args {
		leader[i] = i
		claim(a, i)
	}

	group := make([]int, len(args))
	for i, a := range args {
		if find(i) == i {
			group[i] = len(groups)
			groups = append(groups, nil)
		}
		g := group[find(i)]
		groups[g] = append(groups[g], a)
	}
	return groups, work
}

// marks maps small integers to integers, and empties in constant time.
type marks struct {
	slots []mark
	epoch int
}

type mark struct{ epoch, value int }

func (m *marks) reset(size int) {
	m.epoch++
	if size > len(m.slots) {
		m.slots = make([]mark, 2*size)
	}
}

func (m *marks) get(key int) (int, bool) { return m.slots[key].value, m.slots[key].epoch == m.epoch }

func (m *marks) set(key, value int) { m.slots[key] = mark{m.epoch, value} }

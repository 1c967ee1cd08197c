package graph

// flipper finds, at one point, the variables that would each alone change a
// node's value: deductive fault simulation. The comments speak of false turning
// true, which is the direction of an OR.
type flipper struct {
	*graph
	point     set // the variables that are true
	direction kind
	stamp     int32
	states    []flipState // by node
	words     []uint64
}

type flipState struct {
	stamp int32
	// at is where the node's variables are in words, or -1 if it is true already.
	at int32
}

// keepBreaking drops from vars each that could turn true with the facts intact.
func (f *flipper) keepBreaking(vars set, facts []fact, direction kind) {
	f.stamp++
	f.direction, f.words = direction, f.words[:0]
	f.states = append(f.states, make([]flipState, len(f.nodes)-len(f.states))...)
	breaking := make(set, f.width)
	for _, x := range facts {
		if x.value == direction.neutral() && f.support(x.node).meets(vars) {
			breaking.add(f.of(x.node))
		}
	}
	f.work += int64(len(facts) * (2 + f.width))
	vars.both(vars, breaking)
}

// of returns the variables that would make n true, or nil if it is.
func (f *flipper) of(n ref) set {
	if f.states[n].stamp != f.stamp {
		at := len(f.words)
		f.words = append(f.words, make([]uint64, f.width)...)
		if !f.fill(n, at) {
			at = -1
		}
		f.states[n] = flipState{f.stamp, int32(at)}
	}
	if at := f.states[n].at; at >= 0 {
		return f.words[at:][:f.width]
	}
	return nil
}

// fill works out the result for n in the given place, or reports that n is true.
func (f *flipper) fill(n ref, at int) bool {
	f.work += int64((1 + len(f.gates(n))) * (6 + f.width))
	out := func() set { return f.words[at:][:f.width] } // recursion may move it
	switch {
	case f.reads(n, f.direction):
		if copy(out(), f.vars(n)); f.vars(n).meets(f.point) {
			return false
		}
		for _, a := range f.gates(n) {
			flips := f.of(a)
			if flips == nil {
				return false
			}
			out().add(flips)
		}
		return true
	case f.kind(n) == threshold:
		var short []set
		for _, a := range f.gates(n) {
			if flips := f.of(a); flips != nil {
				short = append(short, flips)
			}
		}
		lacking := f.quorum(n, f.direction) - len(f.gates(n)) + len(short)
		if lacking > 0 {
			out().inAtLeast(lacking, short)
		}
		return lacking > 0
	}
	lacking := out().minus(f.vars(n), f.point).len()
	if lacking > 1 {
		clear(out())
		return true
	}
	for _, a := range f.gates(n) {
		flips := f.of(a)
		if flips == nil {
			continue
		}
		if lacking++; lacking == 1 {
			copy(out(), flips)
		} else if out().both(out(), flips).empty() {
			break
		}
	}
	return lacking > 0
}

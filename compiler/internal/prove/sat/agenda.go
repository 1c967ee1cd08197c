package sat

import "github.com/abec/abec/compiler/internal/prove/logic"

// agenda holds the assigned gates that may still need a decision, as a heap
// with the gate most active in recent conflicts on top: a VSIDS heap over the
// justification frontier.
type agenda struct {
	activity []float64 // by node
	reward   float64
	heap     []int32
	places   []int32 // by node: one more than its index in heap, or 0
	// met lists gates found to have what they need, and metStarts where each
	// level's begin. They return to the heap when that level is undone.
	met, metStarts []int32
}

func (a *agenda) reset(nodes int) {
	a.activity, a.places, a.reward = zeroed(a.activity, nodes), zeroed(a.places, nodes), 1
	a.heap, a.met, a.metStarts = a.heap[:0], a.met[:0], a.metStarts[:0]
}

func (a *agenda) openLevel() { a.metStarts = append(a.metStarts, int32(len(a.met))) }

// closeLevels follows a backtrack and returns the work done.
func (a *agenda) closeLevels(level int, holds []bool) int {
	undone := a.met[a.metStarts[level]:]
	for _, n := range undone {
		if l := logic.Of(int(n)); holds[l] || holds[l.Not()] {
			a.push(int(n))
		}
	}
	a.met, a.metStarts = a.met[:a.metStarts[level]], a.metStarts[:level]
	return len(undone)
}

func (a *agenda) push(node int) {
	if a.places[node] == 0 {
		a.heap = append(a.heap, int32(node))
		a.raise(int32(node), len(a.heap)-1)
	}
}

func (a *agenda) put(node int32, i int) { a.heap[i], a.places[node] = node, int32(i+1) }

func (a *agenda) raise(node int32, i int) {
	for ; i > 0 && a.activity[node] > a.activity[a.heap[(i-1)/2]]; i = (i - 1) / 2 {
		a.put(a.heap[(i-1)/2], i)
	}
	a.put(node, i)
}

func (a *agenda) pop() {
	top, last := a.heap[0], a.heap[len(a.heap)-1]
	a.heap, a.places[top] = a.heap[:len(a.heap)-1], 0
	if top == last {
		return
	}
	i := 0
	for child := 1; child < len(a.heap); child = 2*i + 1 {
		if child+1 < len(a.heap) && a.activity[a.heap[child+1]] > a.activity[a.heap[child]] {
			child++
		}
		if a.activity[a.heap[child]] <= a.activity[last] {
			break
		}
		a.put(a.heap[child], i)
		i = child
	}
	a.put(last, i)
}

func (a *agenda) bump(node int) { a.boost(node, a.activity[node]+a.reward) }

func (a *agenda) boost(node int, activity float64) {
	a.activity[node] = activity
	if place := a.places[node]; place != 0 {
		a.raise(int32(node), int(place-1))
	}
}

const growth = 1.1

func (a *agenda) decay() { a.scale(growth) }

// scale makes later bumps count for more than earlier ones.
func (a *agenda) scale(factor float64) {
	const ceiling = 1e200
	// The conversion rounds, so that no platform fuses this with a later sum.
	if a.reward = float64(a.reward * factor); a.reward > ceiling {
		for i := range a.activity {
			a.activity[i] /= ceiling
		}
		a.reward /= ceiling
	}
}

// Focus makes the search look at the gates below each of roots before any other.
func (s *Solver) Focus(roots ...logic.Lit) {
	// No activity exceeds reward * growth / (growth - 1).
	s.agenda.scale(2 / (growth - 1))
	stack := s.analysis.stack[:0]
	stack = append(stack, roots...)
	for len(stack) > 0 {
		n := stack[len(stack)-1].Node()
		stack = stack[:len(stack)-1]
		if s.agenda.activity[n] < s.agenda.reward {
			s.agenda.boost(n, s.agenda.reward)
			stack = append(stack, s.graph.Args(n)...)
			s.meter.Spend(1 + len(s.graph.Args(n))/4)
		}
	}
	s.analysis.stack = stack
}

// Demand says what a gate's true literal still needs: that so many of the
// options, which have no value yet, become true. It appends these to options.
// The need is 0 or less if the gate's arguments already bear it out.
func (s *Solver) Demand(gate logic.Lit, options []logic.Lit) (need int, _ []logic.Lit) {
	need = s.quota(gate)
	args := s.graph.Args(gate.Node())
	s.meter.Spend(1 + len(args)/8)
	for _, a := range args {
		a ^= gate.Sign()
		if s.holds[a] {
			if need--; need == 0 {
				break
			}
		} else if !s.holds[a.Not()] {
			options = append(options, a)
		}
	}
	return need, options
}

// choose returns the most active option of the most active gate that needs one.
func (s *Solver) choose() (logic.Lit, bool) {
	a := &s.agenda
	for ; len(a.heap) > 0; a.pop() {
		gate := logic.Of(int(a.heap[0]))
		if !s.holds[gate] {
			gate = gate.Not()
		}
		if !s.holds[gate] || !s.wanted[gate] {
			s.meter.Spend(1)
			continue
		}
		need, options := s.Demand(gate, s.analysis.stack[:0])
		s.analysis.stack = options
		if need <= 0 {
			a.met = append(a.met, a.heap[0])
			continue
		}
		best := options[0]
		for _, l := range options[1:] {
			if a.activity[l.Node()] > a.activity[best.Node()] {
				best = l
			}
		}
		return best, true
	}
	return 0, false
}

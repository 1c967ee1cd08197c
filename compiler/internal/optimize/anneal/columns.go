package anneal

import "github.com/abec/abec/compiler/internal/optimize/points"

// nodeWork is the work charged for visiting a node, besides its words.
const nodeWork = 8

// A gate's agree place holds its column and then, for its own phase, the points
// at which two or more arguments agree.
func (t *tree) agreeSize() int32 { return t.width[0] + t.width[1] + t.wide }

func (t *tree) slotSize() int32 { return 2 * (t.agreeSize() + t.wide) }

func (t *tree) agreePlace(r ref) int32 { return t.slots + int32(r)*t.slotSize() }

func (t *tree) dutyPlace(r ref) int32 { return t.agreePlace(r) + 2*t.agreeSize() }

// part returns one phase of the column at the given place.
func (t *tree) part(place int32, phase points.Phase) []uint64 {
	at := place + t.start[phase&1]
	return t.words[at : at+t.width[phase&1]]
}

// twice returns the points at which more than one argument of g agrees.
func (t *tree) twice(g *node) []uint64 {
	at := g.agree + t.width[0] + t.width[1]
	return t.words[at : at+t.width[g.phase&1]]
}

// dutyOf returns the duty of a gate, or of none, which lies in the given phase.
// It is also what each argument of that gate must agree with in that phase.
func (t *tree) dutyOf(r ref, phase points.Phase) []uint64 {
	at := t.nodes[r].duty
	return t.words[at : at+t.width[phase&1]]
}

// refresh recomputes the cost and the column of the stale gates at and below r.
func (t *tree) refresh(r ref) {
	n := &t.nodes[r]
	if n.flags&stale == 0 {
		return
	}
	if n.flags&agreeMoved == 0 {
		n.agree = 2*t.agreePlace(r) + t.agreeSize() - n.agree
	}
	n.flags = n.flags&^stale | changed | below | agreeMoved
	n.cost = 0
	for c := n.first; c != none; c = t.nodes[c].next {
		if t.nodes[c].flags&stale != 0 {
			t.refresh(c)
		}
		n.cost += t.nodes[c].cost
		t.work += nodeWork + int(t.width[0]+t.width[1])
	}

	a := &t.nodes[n.first]
	b := &t.nodes[a.next]
	phase, other := n.phase, n.phase.Other()
	once, twice, all := t.part(n.agree, phase), t.twice(n), t.part(n.agree, other)
	countTwo(once, twice, t.part(a.agree, phase), t.part(b.agree, phase))
	intersect(all, t.part(a.agree, other), t.part(b.agree, other))
	for c := b.next; c != none; c = t.nodes[c].next {
		countOneMore(once, twice, t.part(t.nodes[c].agree, phase))
		intersect(all, all, t.part(t.nodes[c].agree, other))
	}
}

// assign recomputes duties below the gate g and lists the redundant nodes, but
// none inside another. The flags say whether the duty of g's parent, and of g,
// has changed.
func (t *tree) assign(g ref, aboveChanged, ownChanged bool) {
	n := &t.nodes[g]
	redo := aboveChanged || n.flags&changed != 0
	n.flags &^= changed | below
	found := len(t.redundant)
	needed, twice := t.dutyOf(n.parent, n.phase), t.twice(n)
	for c := n.first; c != none; c = t.nodes[c].next {
		arg := &t.nodes[c]
		if arg.variable != gate {
			if redo && !t.hasDuty(arg, needed, twice, n.phase) {
				t.redundant = append(t.redundant, c)
			}
			continue
		}
		argChanged := false
		if redo {
			var some bool
			if some, argChanged = t.assignGate(c, needed, twice, n.phase); !some {
				t.redundant = append(t.redundant, c)
				t.forget(c)
				continue
			}
		}
		if argChanged || ownChanged || arg.flags&below != 0 {
			t.assign(c, ownChanged, argChanged)
		}
	}
	if len(t.redundant) > found {
		n.flags |= changed | below // the next pass must look here again
	}
}

// forget marks the duties below g as out of date.
func (t *tree) forget(g ref) {
	t.nodes[g].flags |= changed | below
	for c := t.nodes[g].first; c != none; c = t.nodes[c].next {
		t.nodes[c].flags |= changed | below
	}
}

// assignRoot gives the root every point as its duty, and reports whether that
// is news.
func (t *tree) assignRoot() bool {
	n := &t.nodes[t.root]
	if n.duty == t.nodes[none].duty {
		return false
	}
	n.duty = t.nodes[none].duty
	return true
}

// assignGate recomputes one gate's duty.
func (t *tree) assignGate(r ref, needed, twice []uint64, phase points.Phase) (some, differs bool) {
	n := &t.nodes[r]
	old := t.dutyOf(r, phase)
	if n.flags&dutyMoved == 0 {
		n.duty = 2*t.dutyPlace(r) + t.wide - n.duty
		n.flags |= dutyMoved
	}
	duty, agree := t.dutyOf(r, phase)[:len(old)], t.part(n.agree, phase)[:len(old)]
	needed, twice = needed[:len(old)], twice[:len(old)]
	var union, difference uint64
	for i, was := range old {
		w := needed[i] & agree[i] &^ twice[i]
		duty[i] = w
		union |= w
		difference |= w ^ was
	}
	t.work += 2*nodeWork + 2*len(old)
	return union != 0, difference != 0
}

// hasDuty looks first in the word where the leaf had a duty last time.
func (t *tree) hasDuty(leaf *node, needed, twice []uint64, phase points.Phase) bool {
	agree := t.part(leaf.agree, phase)
	t.work += nodeWork
	if i := int(leaf.witness); i < len(agree) && needed[i]&agree[i]&^twice[i] != 0 {
		return true
	}
	t.work += len(agree)
	for i, w := range agree {
		if needed[i]&w&^twice[i] != 0 {
			leaf.witness = uint16(i)
			return true
		}
	}
	return false
}

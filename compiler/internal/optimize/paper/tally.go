package paper

import "math/bits"

// tally finds the terms that occur more than once in a list. It is the inner
// loop of every move; a reused open-addressed table keeps it free of
// allocation.
type tally struct {
	slots   []slot
	repeats []*term
}

type slot struct {
	term     *term
	repeated bool
}

// reset empties the tally and makes room for n terms.
func (t *tally) reset(n int) {
	size := 2 << bits.Len(uint(n))
	if size > cap(t.slots) {
		t.slots = make([]slot, size)
	}
	t.slots = t.slots[:size]
	clear(t.slots)
	t.repeats = t.repeats[:0]
}

// add counts x, and appends it to t.repeats when it is seen a second time.
func (t *tally) add(x *term) {
	mask := uint64(len(t.slots) - 1)
	for i := x.hash & mask; ; i = (i + 1) & mask {
		switch s := &t.slots[i]; {
		case s.term == nil:
			s.term = x
			return
		case s.term.hash == x.hash && equal(s.term, x):
			if !s.repeated {
				s.repeated = true
				t.repeats = append(t.repeats, x)
			}
			return
		}
	}
}

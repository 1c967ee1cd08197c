package paper

import "math/bits"

// tally counts the pairs of equal terms in a list. It is the inner loop of
// every move; a reused open-addressed table keeps it free of allocation.
type tally struct {
	slots []slot
	pairs int64
}

type slot struct {
	term  *term
	count int64
}

// reset empties the tally and makes room for n terms.
func (t *tally) reset(n int) {
	size := 2 << bits.Len(uint(n))
	if size > cap(t.slots) {
		t.slots = make([]slot, size)
	}
	t.slots = t.slots[:size]
	clear(t.slots)
	t.pairs = 0
}

func (t *tally) add(x *term) {
	mask := uint64(len(t.slots) - 1)
	i := x.hash & mask
	for t.slots[i].term != nil && !equal(t.slots[i].term, x) {
		i = (i + 1) & mask
	}
	s := &t.slots[i]
	t.pairs += s.count
	s.term = x
	s.count++
}

// termOfPair returns the term that makes up the given pair, which must be below
// t.pairs.
func (t *tally) termOfPair(pair int64) *term {
	i := 0
	for ; pair >= pairsOf(t.slots[i].count); i++ {
		pair -= pairsOf(t.slots[i].count)
	}
	return t.slots[i].term
}

// pairsOf returns the number of ways to choose two of n.
func pairsOf(n int64) int64 { return n * (n - 1) / 2 }

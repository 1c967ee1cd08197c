package points

import (
	"context"
	"slices"
)

// index is a list of sets that quickly tells whether any of them is a subset of
// a given set. It tests 256 sets at a time, four variables to a table look-up.
type index struct {
	sets    []Set
	nibbles int
	// outside[block*nibbles+i][q] marks the sets of a block whose i-th nibble
	// has a member that q lacks. Places that hold no set yet are marked too.
	outside [][16][blockWords]uint64
	indexed int // sets beyond this many are not in outside yet
}

const blockWords = 4

func (x *index) reset(sets []Set) {
	x.sets, x.outside, x.indexed = sets, x.outside[:0], 0
}

// absorbs reports whether some listed set is a subset of s.
func (x *index) absorbs(s Set) bool {
	if len(x.sets)-x.indexed >= 64 {
		x.catchUp()
	}
	if x.indexed > 0 {
		var query [MaxVars / 4]uint8
		q := query[:x.nibbles]
		for i := range q {
			q[i] = uint8(s.nibble(i))
		}
		for block := x.outside; len(block) > 0; block = block[len(q):] {
			var a, b, c, d uint64
			for i, n := range q {
				out := &block[i][n&15]
				a, b, c, d = a|out[0], b|out[1], c|out[2], d|out[3]
			}
			if a&b&c&d != ^uint64(0) {
				return true
			}
		}
	}
	return slices.ContainsFunc(x.sets[x.indexed:], func(t Set) bool { return t.Within(s) })
}

// catchUp indexes every full word of sets.
func (x *index) catchUp() {
	for ; len(x.sets)-x.indexed >= 64; x.indexed += 64 {
		var column [MaxVars]uint64
		for i, s := range x.sets[x.indexed : x.indexed+64] {
			for v := range s.All() {
				column[v] |= 1 << i
			}
		}
		word := x.indexed / 64 % blockWords
		if word == 0 {
			x.outside = append(x.outside, make([][16][blockWords]uint64, x.nibbles)...)
		}
		block := x.outside[len(x.outside)-x.nibbles:]
		for i := range block {
			var table [16]uint64
			for bit := range 4 {
				for lacks := range 1 << bit {
					table[15^lacks^1<<bit] = table[15^lacks] | column[4*i+bit]
				}
			}
			for q, marks := range table {
				if word == 0 {
					block[i][q] = [blockWords]uint64{1: ^uint64(0), ^uint64(0), ^uint64(0)}
				}
				block[i][q][word] = marks
			}
		}
	}
}

// minimal returns the sets that have no other as a subset, smallest first and
// without repeats. It gives up, with false, when there are more than limit
// or ctx ends.
func (x *index) minimal(ctx context.Context, sets []Set, limit int) ([]Set, bool) {
	var start [MaxVars + 2]int32
	for _, s := range sets {
		start[s.Len()+1]++
	}
	for i := range 4*x.nibbles + 1 {
		start[i+1] += start[i]
	}
	sorted := make([]Set, len(sets))
	for _, s := range sets {
		sorted[start[s.Len()]] = s
		start[s.Len()]++
	}
	x.reset(sorted[:0])
	for i, s := range sorted {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, false
		}
		if !x.absorbs(s) {
			if x.sets = append(x.sets, s); len(x.sets) > limit {
				return nil, false
			}
		}
	}
	return x.sets, true
}

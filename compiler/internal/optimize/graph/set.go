package graph

import (
	"iter"
	"math/bits"
)

// set has a bit for each variable. All the sets of a graph have one length.
type set []uint64

func (s set) has(v int) bool { return s[v/64]>>(v%64)&1 == 1 }

func (s set) put(v int) { s[v/64] |= 1 << (v % 64) }

func (s set) drop(v int) { s[v/64] &^= 1 << (v % 64) }

func (s set) empty() bool {
	for _, w := range s {
		if w != 0 {
			return false
		}
	}
	return true
}

func (s set) meets(t set) bool {
	t = t[:len(s)]
	for i, w := range s {
		if w&t[i] != 0 {
			return true
		}
	}
	return false
}

func (s set) within(t set) bool {
	t = t[:len(s)]
	for i, w := range s {
		if w&^t[i] != 0 {
			return false
		}
	}
	return true
}

func (s set) add(t set) {
	for i, w := range t {
		s[i] |= w
	}
}

// both sets s to the intersection of a and b, and returns it.
func (s set) both(a, b set) set {
	for i := range s {
		s[i] = a[i] & b[i]
	}
	return s
}

// minus sets s to the members of a that are not in b, and returns it.
func (s set) minus(a, b set) set {
	for i := range s {
		s[i] = a[i] &^ b[i]
	}
	return s
}

// inAtLeast sets s to the members of k or more of sets, and returns it.
func (s set) inAtLeast(k int, sets []set) set {
	reach := make([]uint64, k+1) // reach[j]: in j or more of the sets so far
	for w := range s {
		clear(reach)
		reach[0] = ^uint64(0)
		for _, t := range sets {
			for j := k; j > 0 && t[w] != 0; j-- {
				reach[j] |= reach[j-1] & t[w]
			}
		}
		s[w] = reach[k]
	}
	return s
}

func (s set) len() (n int) {
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(64*i + bits.TrailingZeros64(w)) {
					return
				}
			}
		}
	}
}

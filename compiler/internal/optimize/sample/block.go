package sample

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/points"
)

// block is 64 points of one side, one in each bit position, or lane. It has a
// word for each variable, set where the variable agrees with that side.
type block = []uint64

const allLanes = ^uint64(0)

var sides = [...]points.Side{points.On, points.Off}

// invert rewrites the same assignments as points of the other side.
func invert(x block) {
	for v := range x {
		x[v] = ^x[v]
	}
}

// sample is the test points so far, by side.
type sample struct {
	blocks [2][]block
	count  [2]int
	known  map[string]bool
}

// add takes new points from the given lanes of x, up to most of them.
func (s *sample) add(side points.Side, x block, lanes uint64, most int) {
	if s.known == nil {
		s.known = map[string]bool{}
	}
	point := make([]byte, len(x)+1)
	point[len(x)] = byte(side)
	for ; lanes != 0 && most > 0; lanes &= lanes - 1 {
		for v, word := range x {
			point[v] = byte(word >> bits.TrailingZeros64(lanes) & 1)
		}
		if s.known[string(point)] {
			continue
		}
		s.known[string(point)] = true
		n := s.count[side]
		if n%64 == 0 {
			s.blocks[side] = append(s.blocks[side], make(block, len(x)))
		}
		// The last point fills up its block.
		last, rest := s.blocks[side][n/64], allLanes<<(n%64)
		for v := range last {
			last[v] = last[v]&^rest | uint64(point[v])*rest
		}
		s.count[side]++
		most--
	}
}

// passes reports whether p is right at every point. It tries the newest first.
func (s *sample) passes(p *program) bool {
	for _, side := range sides {
		for _, x := range slices.Backward(s.blocks[side]) {
			if p.agrees(side, x) != allLanes {
				return false
			}
		}
	}
	return true
}

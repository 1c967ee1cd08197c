package sample

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// block is 64 points of one phase, one in each bit position, or lane. It has a
// word for each variable, set where the variable agrees with that phase.
type block = []uint64

var phases = [...]points.Phase{points.On, points.Off}

// invert rewrites the same assignments as points of the other phase.
func invert(x block) {
	for v := range x {
		x[v] = ^x[v]
	}
}

// sample is the test points so far, by phase.
type sample struct {
	blocks [2][]block
	count  [2]int
	known  map[string]bool
}

// add takes new points from the given lanes of x, up to most of them.
func (s *sample) add(phase points.Phase, x block, chosen uint64, most int) {
	if s.known == nil {
		s.known = map[string]bool{}
	}
	point := make([]byte, len(x)+1)
	point[len(x)] = byte(phase)
	for ; chosen != 0 && most > 0; chosen &= chosen - 1 {
		for v, word := range x {
			point[v] = byte(word >> bits.TrailingZeros64(chosen) & 1)
		}
		if s.known[string(point)] {
			continue
		}
		s.known[string(point)] = true
		n := s.count[phase]
		if n%64 == 0 {
			s.blocks[phase] = append(s.blocks[phase], make(block, len(x)))
		}
		// The last point fills up its block.
		last, rest := s.blocks[phase][n/64], lanes.All<<(n%64)
		for v := range last {
			last[v] = last[v]&^rest | uint64(point[v])*rest
		}
		s.count[phase]++
		most--
	}
}

// passes reports whether p is right at every point. It tries the newest first.
func (s *sample) passes(p *program) bool {
	for _, phase := range phases {
		for _, x := range slices.Backward(s.blocks[phase]) {
			if p.agrees(phase, x) != lanes.All {
				return false
			}
		}
	}
	return true
}

// Package lanes evaluates gates at 64 points at once, one in each bit position,
// or lane, of a word: bit-parallel simulation. It also draws random points.
//
// A circuit is a list of gates over a slice of words, with a place in it for
// each node. A word is set where its node agrees with the phase in question.
package lanes

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/internal/optimize/points"
)

// All is the word with every lane set.
const All = ^uint64(0)

// Gate is true when Need of its arguments are.
type Gate struct {
	Need int
	Args []int32 // places
}

// Quorum returns how many arguments must agree with phase for the gate to.
func (g *Gate) Quorum(phase points.Phase) int {
	if phase == points.Off {
		return len(g.Args) - g.Need + 1
	}
	return g.Need
}

// Eval returns where the gate agrees with phase.
func (g *Gate) Eval(phase points.Phase, words []uint64) uint64 {
	some, all := uint64(0), All
	for _, a := range g.Args {
		some, all = some|words[a], all&words[a]
	}
	switch g.Quorum(phase) {
	case 1:
		return some
	case len(g.Args):
		return all
	}
	_, enough, _ := g.Count(phase, words)
	return enough
}

// Count returns where the arguments that agree with phase number at least one
// less than the quorum, at least the quorum, and more than that.
func (g *Gate) Count(phase points.Phase, words []uint64) (nearly, enough, spare uint64) {
	var once, twice uint64
	switch g.Quorum(phase) {
	case 1:
		for _, a := range g.Args {
			once, twice = once|words[a], twice|once&words[a]
		}
		return All, once, twice
	case len(g.Args):
		for _, a := range g.Args {
			once, twice = once|^words[a], twice|once&^words[a]
		}
		return ^twice, ^once, 0
	}
	var digits [32]uint64 // of each lane's count, in binary
	for _, a := range g.Args {
		for i, carry := 0, words[a]; carry != 0; i++ {
			digits[i], carry = digits[i]^carry, digits[i]&carry
		}
	}
	atLeast := func(k int) uint64 {
		reached := All
		for i, digit := range digits[:bits.Len(uint(len(g.Args)))] {
			if k>>i&1 == 1 {
				reached &= digit
			} else {
				reached |= digit
			}
		}
		return reached
	}
	k := g.Quorum(phase)
	return atLeast(k - 1), atLeast(k), atLeast(k + 1)
}

// Justify is one step of drawing random points from the top down. In each lane
// of where, it marks in wanted just enough arguments to make the gate agree with
// phase. The odds of an argument are its weight.
func (g *Gate) Justify(phase points.Phase, where uint64, wanted []uint64, weights []int, random *rand.Rand) {
	quorum := g.Quorum(phase)
	if where == 0 || quorum >= len(g.Args) {
		for _, a := range g.Args {
			wanted[a] |= where
		}
		return
	}
	ends, total := make([]int64, 0, 16), int64(0)
	for _, a := range g.Args {
		total += int64(weights[a])
		ends = append(ends, total)
	}
	for ; where != 0; where &= where - 1 {
		i, _ := slices.BinarySearch(ends, 1+random.Int64N(total))
		for range quorum {
			wanted[g.Args[i]] |= where & -where
			if i++; i == len(g.Args) {
				i = 0
			}
		}
	}
}

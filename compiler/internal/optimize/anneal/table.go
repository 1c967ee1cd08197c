// Package anneal searches for a cheap AND/OR formula that is right at a given
// list of test points.
//
// A node agrees with a point if it has the value that the function has there.
// An OR agrees with a true point if any one argument does, and with a false
// point if all do; an AND is the mirror image. So each gate has a phase, the one
// in which any argument suffices, and the code never tells AND from OR. Comments
// speak of the case where the phase in question is the true one.
//
// A node's duty is the points, in its parent's phase, at which the formula would
// be wrong without it: its observability care set. A node with no duty is
// redundant.
package anneal

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// Table holds a weight and a column for each variable. A column, or simulation
// signature, has one bit for each point, set where the variable agrees. Searches
// share it and only read it.
type Table struct {
	words   [2]int // in each phase's part of a column
	columns []uint64
	weights []int
}

// NewTable returns the table of variables with the given weights.
func NewTable(p points.Points, weights []int) *Table {
	t := &Table{weights: slices.Clone(weights)}
	for phase, sets := range p {
		t.words[phase] = (len(sets) + 63) / 64
	}
	t.columns = make([]uint64, len(weights)*t.stride())
	for phase, sets := range p {
		start := phase * t.words[points.On]
		for i := range 64 * t.words[phase] {
			// The last point fills up the last word.
			for v := range sets[min(i, len(sets)-1)].All() {
				t.columns[v*t.stride()+start+i/64] |= 1 << (i % 64)
			}
		}
	}
	return t
}

// TableOf returns the table of points that are given, for each phase, in blocks
// of 64. A block has a word for each variable.
func TableOf(blocks [2][][]uint64, weights []int) *Table {
	t := &Table{words: [2]int{len(blocks[0]), len(blocks[1])}, weights: slices.Clone(weights)}
	t.columns = make([]uint64, len(weights)*t.stride())
	for i, block := range slices.Concat(blocks[:]...) {
		for v, word := range block {
			t.column(v)[i] = word
		}
	}
	return t
}

func (t *Table) stride() int { return t.words[0] + t.words[1] }

// place returns where the column of v begins.
func (t *Table) place(v int) int32 { return int32(v * t.stride()) }

func (t *Table) column(v int) []uint64 { return t.columns[v*t.stride():][:t.stride()] }

// Cheapest returns the lightest variable that is right at every point by
// itself, and its weight, if there is one.
func (t *Table) Cheapest() (best Result, ok bool) {
	for v, weight := range t.weights {
		wrong := slices.ContainsFunc(t.column(v), func(w uint64) bool { return w != ^uint64(0) })
		if !wrong && (!ok || weight < best.Cost) {
			best, ok = Result{circuit.Leaf(v), weight}, true
		}
	}
	return best, ok
}

// Package anneal searches for a cheap AND/OR formula that is right at a given
// list of test points.
//
// A node agrees with a point if it has the value that the function has there.
// An OR agrees with a true point if any one argument does, and with a false
// point if all do; an AND is the mirror image. So each gate has a side, the one
// on which any argument suffices, and the code never tells AND from OR. Comments
// speak of the case where the side in question is the true one.
//
// A node's duty is the points, on its parent's side, at which the formula would
// be wrong without it. A node with no duty is redundant.
package anneal

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// Table holds a weight and a column for each variable. A column has one bit for
// each point, set where the variable agrees. Searches share it and only read it.
type Table struct {
	words   [2]int // in each side's part of a column
	columns []uint64
	weights []int
}

// NewTable returns the table of variables with the given weights.
func NewTable(p points.Points, weights []int) *Table {
	t := &Table{weights: slices.Clone(weights)}
	for side, sets := range p {
		t.words[side] = (len(sets) + 63) / 64
	}
	t.columns = make([]uint64, len(weights)*t.stride())
	for side, sets := range p {
		start := side * t.words[points.On]
		for i, s := range sets {
			for v := range s.All() {
				t.columns[v*t.stride()+start+i/64] |= 1 << (i % 64)
			}
		}
		// Everything agrees with the padding, so it is nobody's duty.
		if used := len(sets) % 64; used > 0 {
			for v := range weights {
				t.columns[v*t.stride()+start+len(sets)/64] |= ^uint64(0) << used
			}
		}
	}
	return t
}

func (t *Table) stride() int { return t.words[0] + t.words[1] }

// Define adds a variable that stands for f, a circuit over the earlier ones,
// and returns its number. This is how threshold gates take part in a search.
func (t *Table) Define(f *circuit.Node) int {
	type value struct {
		column []uint64
		weight int
	}
	v := circuit.Fold(f, func(n *circuit.Node, args []value) value {
		if i := n.Input(); i >= 0 {
			return value{t.column(i), t.weights[i]}
		}
		out := value{column: make([]uint64, t.stride())}
		for _, a := range args {
			out.weight += a.weight
		}
		reach := make([]uint64, len(args)+1) // reach[k]: k arguments agree
		for w := range out.column {
			need := n.Need()
			if w >= t.words[points.On] {
				need = len(args) - need + 1
			}
			clear(reach)
			reach[0] = ^uint64(0)
			for _, a := range args {
				for k := need; k > 0; k-- {
					reach[k] |= reach[k-1] & a.column[w]
				}
			}
			out.column[w] = reach[need]
		}
		return out
	})
	t.columns = append(t.columns, v.column...)
	t.weights = append(t.weights, v.weight)
	return len(t.weights) - 1
}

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

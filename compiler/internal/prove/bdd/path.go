package bdd

import "math"

// Any returns the levels to set, all others being clear, to make f true. It
// leaves a variable clear wherever it can. f must not be False or Unknown.
func (t *Table) Any(f Ref) []int {
	return t.walk(f, func(_ int, lo, _ Ref) bool { return lo == False })
}

// Cheapest is like [Table.Any], but sets the fewest variables for which costly
// holds. Among such answers it goes level by level, setting a costly variable
// and clearing any other wherever it can.
func (t *Table) Cheapest(f Ref, costly func(level int) bool) []int {
	const impossible = math.MaxInt32 / 2
	price := func(level int) int32 {
		if costly(level) {
			return 1
		}
		return 0
	}
	// A node comes after its branches, so one pass prices every function.
	cost := make([]int32, f|1+1)
	cost[False] = impossible
	for g := True + 1; g <= f|1; g++ {
		level := t.level(g)
		lo, hi := t.cofactors(g, level)
		cost[g] = min(cost[lo], cost[hi]+price(int(level)))
	}
	return t.walk(f, func(level int, lo, hi Ref) bool {
		set := cost[hi] + price(level)
		return set < cost[lo] || set == cost[lo] && costly(level)
	})
}

// walk follows f down to True and returns the levels at which set chose hi.
func (t *Table) walk(f Ref, set func(level int, lo, hi Ref) bool) []int {
	var levels []int
	for f != True {
		level := t.level(f)
		lo, hi := t.cofactors(f, level)
		f = lo
		if set(int(level), lo, hi) {
			levels = append(levels, int(level))
			f = hi
		}
	}
	return levels
}

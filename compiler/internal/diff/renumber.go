package diff

import (
	"sort"

	"github.com/abec/abec/compiler/internal/interval"
)

// renumbering leads from the values of one enum to those of another that have
// the same names. Its runs are in order.
type renumbering []run

// run is a stretch of values that are next to each other in both enums.
type run struct {
	from interval.Range
	to   uint64 // where from.Lo goes
}

func renumber(from, to []string) renumbering {
	index := make(map[string]uint64, len(to))
	for i, name := range to {
		index[name] = uint64(i)
	}
	var runs renumbering
	for i, name := range from {
		source := uint64(i)
		target, ok := index[name]
		if !ok {
			continue
		}
		if n := len(runs) - 1; n >= 0 && runs[n].from.Hi+1 == source && runs[n].to+source-runs[n].from.Lo == target {
			runs[n].from.Hi = source
		} else {
			runs = append(runs, run{interval.Range{Lo: source, Hi: source}, target})
		}
	}
	return runs
}

// apply returns where the given values go.
func (runs renumbering) apply(values interval.Range) interval.Set {
	var sets []interval.Set
	for _, r := range runs[sort.Search(len(runs), func(i int) bool { return runs[i].from.Hi >= values.Lo }):] {
		if r.from.Lo > values.Hi {
			break
		}
		lo, hi := max(r.from.Lo, values.Lo)-r.from.Lo, min(r.from.Hi, values.Hi)-r.from.Lo
		sets = append(sets, interval.Set{{Lo: r.to + lo, Hi: r.to + hi}})
	}
	return interval.Union(sets...)
}

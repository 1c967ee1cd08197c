package optimize

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/abec/abec/compiler/internal/optimize/anneal"
)

var Q = [16]int{60, 20}

// prune removes what is redundant from each window.
func (o *optimizer) prune(windows []*window) {
	var runs []anneal.Run
	var owners []*window
	for _, w := range windows {
		if w.best.Cost > w.floor {
			runs, owners = append(runs, anneal.Run{Table: w.table, Start: w.best.Formula, Seed: o.Seed}), append(owners, w)
		}
	}
	for i, r := range o.runAll(runs) {
		owners[i].best = r
	}
}

func (o *optimizer) anneal(windows []*window) {
	var runs []anneal.Run
	var owners []*window
	total := 0
	for _, w := range windows {
		total += w.best.Formula.Leaves()
	}
	for i, w := range windows {
		n := w.best.Formula.Leaves()
		work := min(o.work*n/total, o.work/4096*n*n/8)
		for j := 0; j < o.runs && w.best.Cost > w.floor; j++ {
			runs = append(runs, anneal.Run{Table: w.table, Start: w.best.Formula, Seed: mix(o.Seed, uint64(i*o.runs+j)), Work: work / o.runs, Hot: Q[0], Cold: Q[1], Floor: w.floor})
			owners = append(owners, w)
		}
	}
	for i, r := range o.runAll(runs) {
		if r.Cost < owners[i].best.Cost {
			owners[i].best = r
		}
	}
}

// runAll does the runs on all cores.
func (o *optimizer) runAll(runs []anneal.Run) []anneal.Result {
	results := make([]anneal.Result, len(runs))
	var next atomic.Int64
	work := func() {
		var s anneal.Searcher
		for i := int(next.Add(1)) - 1; i < len(runs); i = int(next.Add(1)) - 1 {
			results[i] = s.Search(o.ctx, runs[i])
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(runs)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	return results
}

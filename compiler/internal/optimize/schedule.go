package optimize

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
)

var Q = [16]int{70, 20, 0, 0, 100, 50, 1000}

// prune removes what is redundant from each window.
func (o *optimizer) prune(windows []*window) {
	windows = slices.DeleteFunc(slices.Clone(windows), func(w *window) bool { return !w.open(w.best.Formula) })
	runs := make([]anneal.Run, len(windows))
	for i, w := range windows {
		runs[i] = anneal.Run{Table: w.table, Start: w.best.Formula, Seed: o.Seed}
	}
	for i, r := range o.runAll(runs) {
		windows[i].offer(r)
	}
}

// team is the chains of runs that search one window from one start.
type team struct {
	*window
	chains []anneal.Result // where each stands, the cheapest first
	work   int             // for one run
	agreed int             // rounds in a row in which no chain changed the best cost or missed it
}

// teams shares out the work of one pass. A window's claim grows with its size
// and with its repeats, since those are what a search can hope to remove.
func (o *optimizer) teams(windows []*window) []*team {
	const fullClaim = 1500 // of a window that gets all of baseWork
	const minRunWork = 10_000
	var teams []*team
	leaves, claims := 0, 0
	for _, w := range windows {
		for _, f := range []*circuit.Node{w.best.Formula, w.expanded} {
			if w.searched || !w.open(f) {
				continue
			}
			size := min(f.Leaves(), w.best.Cost)
			claim := min(size*(min(w.repeats(f), size)+1), fullClaim)
			teams = append(teams, &team{window: w, chains: []anneal.Result{{Formula: f}}, work: claim})
			leaves, claims = leaves+size, claims+claim
		}
		w.searched = true
	}
	total := min(max(o.baseWork, o.workPerLeaf*leaves), o.baseWork/fullClaim*claims) / 100 * Q[4]
	for _, t := range teams {
		perRound := total / claims * t.work / o.rounds
		chains := max(1, min(o.chains, perRound/minRunWork/t.chains[0].Formula.Leaves()*8))
		t.chains, t.work = slices.Repeat(t.chains, chains), perRound/chains
	}
	return teams
}

// anneal searches the windows in rounds. The runs of a round are independent,
// and meet only after it, so the result is the same on any number of cores.
func (o *optimizer) anneal(windows []*window, pass int) {
	if Q[2] > 0 {
		o.chains = Q[2]
	}
	if Q[3] > 0 {
		o.rounds = Q[3]
	}
	all := o.teams(windows)
	teams := slices.Clone(all)
	for round := 0; round < o.rounds && len(teams) > 0 && o.ctx.Err() == nil; round++ {
		var runs []anneal.Run
		for _, t := range teams {
			for _, c := range t.chains {
				seed := mix(mix(o.Seed, uint64(pass*o.rounds+round)), uint64(len(runs)))
				runs = append(runs, anneal.Run{Table: t.table, Start: c.Formula, Seed: seed, Work: t.work, Hot: Q[0], Cold: Q[1], Floor: t.floor})
			}
		}
		results := o.runAll(runs)
		for _, t := range teams {
			t.regroup(results[:len(t.chains)])
			results = results[len(t.chains):]
		}
		teams = slices.DeleteFunc(teams, func(t *team) bool { return !t.open(t.chains[0].Formula) || t.agreed >= Q[6] })
	}
	for _, t := range all {
		if o.Thresholds && o.ctx.Err() == nil {
			t.offer(o.discover(t.window, t.chains[0]))
		}
	}
}

// regroup takes a round's results, and restarts the worse half of the chains
// from the better half.
func (t *team) regroup(results []anneal.Result) {
	before := t.chains[0].Cost
	for i, r := range results {
		if r.Formula != nil {
			t.chains[i] = r
			t.offer(r)
		}
	}
	slices.SortStableFunc(t.chains, func(a, b anneal.Result) int { return a.Cost - b.Cost })
	last := len(t.chains) - 1
	if t.agreed++; t.chains[0].Cost != before || t.chains[last].Cost != before {
		t.agreed = 0
	}
	for i := range len(t.chains) * Q[5] / 100 {
		if t.chains[last-i].Cost > t.chains[i].Cost {
			t.chains[last-i] = t.chains[i]
		}
	}
}

// runAll does the runs on all cores. After cancellation it leaves results empty.
func (o *optimizer) runAll(runs []anneal.Run) []anneal.Result {
	results := make([]anneal.Result, len(runs))
	var next atomic.Int64
	work := func(s *anneal.Searcher) {
		for i := int(next.Add(1)) - 1; i < len(runs) && o.ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			results[i] = s.Search(o.ctx, runs[i])
		}
	}
	var helpers sync.WaitGroup
	for i := 1; i < min(len(o.searchers), len(runs)); i++ {
		helpers.Go(func() { work(&o.searchers[i]) })
	}
	work(&o.searchers[0])
	helpers.Wait()
	return results
}

package optimize

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/expr"
)

// prune removes what is redundant from each window.
func (o *optimizer) prune(windows []*window) {
	windows = slices.DeleteFunc(slices.Clone(windows), func(w *window) bool { return !w.searchable(w.best.Formula) })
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
	const fullClaim = 1500      // of a window that gets all of baseWork
	const minWorkPerLeaf = 1250 // of a run; shorter ones spend too much on loading
	var teams []*team
	leaves, claims := 0, 0
	for _, w := range windows {
		for _, f := range []*circuit.Node{w.best.Formula, w.expanded} {
			if w.searched || !w.searchable(f) {
				continue
			}
			size := min(f.Leaves(), w.best.Cost)
			claim := min(size*(min(w.repeats(f), size)+1), fullClaim)
			teams = append(teams, &team{window: w, chains: []anneal.Result{{Formula: f}}, work: claim})
			leaves, claims = leaves+size, claims+claim
		}
		w.searched = true
	}
	total := min(max(o.baseWork, o.workPerLeaf*int64(leaves)), o.baseWork/fullClaim*int64(claims))
	for _, t := range teams {
		perRound := int(total/int64(claims)) * t.work / o.rounds
		chains := max(1, min(o.chains, perRound/minWorkPerLeaf/t.chains[0].Formula.Leaves()))
		t.chains, t.work = slices.Repeat(t.chains, chains), perRound/chains
	}
	return teams
}

// anneal searches the windows in rounds. The runs of a round are independent,
// and meet only after it, so the result is the same on any number of cores.
func (o *optimizer) anneal(p *plan, pass int, e *expr.Expr) {
	for _, w := range p.windows {
		if !w.plain && !p.cut && !w.searched {
			w.floor = o.witnessed(w.source).Total // which the lower bound will want anyway
		}
	}
	all := o.teams(p.windows)
	teams := slices.Clone(all)
	for round := 0; round < o.rounds && len(teams) > 0 && o.ctx.Err() == nil; round++ {
		var runs []anneal.Run
		for _, t := range teams {
			runs = t.appendRuns(runs, mix(o.Seed, uint64(pass*o.rounds+round)))
		}
		results := o.runAll(runs)
		for _, t := range teams {
			t.regroup(results[:len(t.chains)])
			results = results[len(t.chains):]
		}
		teams = slices.DeleteFunc(teams, func(t *team) bool { return !t.searchable(t.chains[0].Formula) || t.agreed >= o.patience })
		o.report(p, e, pass, round)
	}
	for _, t := range all {
		if o.Thresholds && o.ctx.Err() == nil {
			t.offer(o.discover(t.window, t.chains[0]))
		}
	}
}

// appendRuns adds a run for each chain. No one temperature suits every window,
// so each run draws its own.
func (t *team) appendRuns(runs []anneal.Run, seed uint64) []anneal.Run {
	const cold, leastHot, mostHot = 20, 50, 170
	for _, c := range t.chains {
		seed := mix(seed, uint64(len(runs)))
		runs = append(runs, anneal.Run{
			Table: t.table, Start: c.Formula, Seed: seed, Work: t.work, Floor: t.floor,
			Hot: leastHot + int(seed%(mostHot-leastHot)), Cold: cold,
		})
	}
	return runs
}

// report tells of the progress at the end of a round.
func (o *optimizer) report(p *plan, e *expr.Expr, pass, round int) {
	if o.Progress == nil {
		return
	}
	passes := pass + 1
	if p.cut {
		passes = max(passes, o.passes) + 1 // the last stands for untangle
	}
	o.done = max(o.done, float64(pass*o.rounds+round+1)/float64(passes*o.rounds))
	o.Progress(o.done, p.cost(e, map[*expr.Expr]int{}))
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
	for i := range len(t.chains) / 2 {
		if t.chains[last-i].Cost > t.chains[i].Cost {
			t.chains[last-i] = t.chains[i]
		}
	}
}

// runAll does the runs on all cores. After cancellation it leaves results empty.
func (o *optimizer) runAll(runs []anneal.Run) []anneal.Result {
	results := make([]anneal.Result, len(runs))
	o.parallel(len(runs), func(worker, i int) { results[i] = o.searchers[worker].Search(o.ctx, runs[i]) })
	return results
}

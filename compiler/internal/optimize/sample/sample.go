// Package sample searches a formula that has too many test points to list.
//
// It anneals against a sample of them. What that finds may be wrong elsewhere,
// so it is kept only once proved, and each point that refutes it joins the
// sample. A few hundred points chosen in that way rule out most wrong moves.
// This is counterexample-guided inductive synthesis (CEGIS).
package sample

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/anneal"
	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// MaxLeaves is the size of the largest formula that is worth a [Search].
const MaxLeaves = 2000

// Run describes one search. Its result depends on nothing else.
type Run struct {
	// Start is an AND/OR formula over independent variables of the given weights,
	// with little that is redundant.
	Start   anneal.Result
	Weights []int
	Seed    uint64
	// Work is the budget, as for [anneal.Run].
	Work int64
}

// Work and proof steps, for each leaf.
const (
	leastRun   = 300 // of annealing
	proofWork  = 2_000
	proofSteps = 2_000
	stepWork   = 25 // for each step of a proof that ran out
)

type search struct {
	Run
	ctx      context.Context
	searcher *anneal.Searcher
	prover   *prove.Prover
	random   *rand.Rand
	spent    int64

	best   anneal.Result // proved equal to the start
	source *program      // of best
	sample sample
	x      block // the points in hand
}

// Search returns the cheapest formula that it can prove equal to run.Start. If
// ctx is cancelled it returns early.
func Search(ctx context.Context, searcher *anneal.Searcher, run Run) anneal.Result {
	vars, leaves := len(run.Weights), int64(run.Start.Formula.Leaves())
	s := &search{
		Run: run, ctx: ctx, searcher: searcher, prover: prove.New(space.Tags(vars), proofSteps*leaves),
		random: rand.New(rand.NewPCG(run.Seed, 0)), best: run.Start, x: make(block, vars),
	}
	s.source = compile(s.best.Formula, vars, &s.spent)
	const firstBlocks = 2
	for range firstBlocks {
		for _, phase := range phases {
			s.source.draw(phase, s.x, s.random)
			s.learn(phase, lanes.All, 64)
		}
	}
	for s.within() {
		s.anneal()
	}
	return s.best
}

// within reports whether the budget lasts. A search that has gained nothing gets a third.
func (s *search) within() bool {
	work := s.Work
	if s.best.Cost == s.Start.Cost {
		work /= 3
	}
	return s.spent < work && s.ctx.Err() == nil
}

// anneal does some runs in a row, each twice as long as the last, and keeps the
// latest result that is right.
func (s *search) anneal() {
	const runs, cold, mostHot = 4, 10, 70
	run := anneal.Run{
		Table: anneal.TableOf(s.sample.blocks, s.Weights), Start: s.best.Formula,
		Work: leastRun * s.best.Formula.Leaves(), Cold: cold, Bold: true,
	}
	var stages [runs]anneal.Result
	for i := range stages {
		run.Seed, run.Hot = s.random.Uint64(), cold+s.random.IntN(mostHot-cold)
		stages[i] = s.searcher.Search(s.ctx, run)
		s.spent += int64(run.Work)
		run.Start, run.Work = stages[i].Formula, 2*run.Work
	}
	for _, r := range slices.Backward(stages[:]) {
		if s.adopt(r) {
			return
		}
	}
}

// adopt makes r the best if it can be proved. The cheaper tests come first.
func (s *search) adopt(r anneal.Result) bool {
	candidate := compile(r.Formula, len(s.x), &s.spent)
	if !s.sample.passes(candidate) || s.refute(candidate) || !s.prove(r.Formula) {
		return false
	}
	s.best, s.source = r, candidate
	return true
}

// refute tries random minimal points of each formula on the other, and learns
// from those at which they differ.
func (s *search) refute(candidate *program) (refuted bool) {
	const tries, lessons = 6, 16
	for range tries {
		for _, phase := range phases {
			s.source.draw(phase, s.x, s.random)
			s.source.shrink(phase, s.x, s.random)
			if wrong := ^candidate.agrees(phase, s.x); wrong != 0 {
				s.sample.add(phase, s.x, wrong, lessons)
				refuted = true
			}
			candidate.draw(phase, s.x, s.random)
			candidate.shrink(phase, s.x, s.random)
			if wrong := ^s.source.agrees(phase, s.x); wrong != 0 {
				invert(s.x)
				s.learn(phase.Other(), wrong, lessons)
				refuted = true
			}
		}
	}
	return refuted
}

// prove reports whether f equals the best formula, and learns from a counterexample.
func (s *search) prove(f *circuit.Node) bool {
	counter, err := s.prover.Equivalent(s.ctx, s.best.Formula, f)
	s.spent += proofWork * int64(f.Leaves())
	if err != nil {
		s.spent += stepWork * proofSteps * int64(s.Start.Formula.Leaves())
		return false
	}
	if counter == nil {
		return true
	}
	for v, value := range counter {
		if s.x[v] = 0; value.Present {
			s.x[v] = lanes.All
		}
	}
	phase := points.On
	if s.source.agrees(phase, s.x) == 0 {
		phase = points.Off
		invert(s.x)
	}
	s.learn(phase, lanes.All, 1)
	return false
}

// learn makes the points in hand minimal, and adds some of the given lanes to the sample.
func (s *search) learn(phase points.Phase, chosen uint64, most int) {
	s.source.shrink(phase, s.x, s.random)
	s.sample.add(phase, s.x, chosen, most)
}

// Package graph makes a circuit cheaper without unfolding it. The cost is the
// number of paths, so a rewrite of a shared gate gains once for each path to it.
//
// Three things take turns. Simplifying applies the rewrites that always pay:
// absorption and factoring. Sweeping tries Shannon expansions at random, which
// take out fan-out that no factoring can. Pruning removes redundancy with a SAT
// solver. All start at the output, with the shared gates below as variables.
package graph

import (
	"context"
	"math/rand/v2"

	"github.com/abec/abec/compiler/circuit"
)

// Run describes one search. Its result depends on nothing else.
type Run struct {
	// Start is a circuit over independent variables of the given weights.
	Start   *circuit.Node
	Weights []int
	// Thresholds allows new threshold gates.
	Thresholds bool
	Seed       uint64
	// Work is the budget, roughly in words read and written. Simplifying may take
	// as much again.
	Work int64
	// Advance is the work that each stage gets on trust. It earns the rest by gains.
	Advance int64
	// Patience is the number of sweeps in a row that may gain nothing.
	Patience int
}

// MaxJump is the number of leaves up to which a circuit can be expected to be
// proved equal to any that was made from it, with no steps between them.
const MaxJump = 1 << 14

const (
	// maxVars bounds the variables of a graph, and maxBytes its memory.
	maxVars  = 1 << 13
	maxBytes = 64 << 20
	// maxLayers is how many times the frontier may move before it has to reach the inputs.
	maxLayers = 48
)

type search struct {
	Run
	*graph
	root     ref
	frontier *frontier
	random   *rand.Rand
	swept    map[ref]ref
	steps    []ref // in the source's graph, beginning with the start
}

// Search returns circuits that equal run.Start, the last being its result. Each
// is near enough to the one before to be proved from it. There are none if the
// circuit is too large to load. If ctx is cancelled it returns early.
func Search(ctx context.Context, run Run) []*circuit.Node {
	if len(run.Weights) > maxVars {
		return nil
	}
	weights := make([]int64, len(run.Weights))
	for v, w := range run.Weights {
		weights[v] = int64(w)
	}
	source := newGraph(weights, &budget{ctx: ctx, limit: run.Work})
	start := source.load(run.Start)
	if start == unknown {
		return nil
	}
	s := &search{Run: run, random: rand.New(rand.NewPCG(run.Seed, 0)), swept: map[ref]ref{}, steps: []ref{start}}
	if run.Thresholds {
		start = source.rewrite(source, start, source.variable, source.gather)
	}
	s.frontier, s.graph = newFrontier(source, start), newGraph([]int64{1}, source.budget)
	s.root = s.variable(0)
	s.descend()
	s.polish()
	return source.circuits(append(s.steps[1:], s.frontier.restore(s.graph, s.root)))
}

// beginStage limits the work from now on to the advance. It returns a function
// that adds to that what getting down to some cost has earned.
func (s *search) beginStage() (earn func(cost int64)) {
	const fullGain = 0.04 // the part of the cost that earns all of the budget
	work, start := s.work, float64(max(1, s.cost(s.root)))
	earn = func(cost int64) {
		earned := min(1, max(0, start-float64(cost))/start/fullGain)
		s.limit = min(s.Work, work+s.Advance+int64(earned*float64(s.Work)))
	}
	earn(s.cost(s.root))
	return earn
}

// descend moves the frontier to the inputs, and improves what is above it.
func (s *search) descend() {
	for layer := 0; len(s.frontier.gates(s.graph, s.root)) > 0; layer++ {
		s.limit = s.Work
		s.graph, s.root = s.frontier.advance(s.graph, s.root, layer == maxLayers || s.work > s.Work/2 || s.spent())
		s.limit = 2 * s.Work
		s.simplifyInWaves()
		earn := s.beginStage()
		for gaining := true; gaining; {
			before := s.cost(s.root)
			s.sweep()
			earn(s.cost(s.root))
			gaining = s.cost(s.root) < before-before/50
		}
	}
}

// simplifyInWaves simplifies the small gates before the large. All at once would
// be a hard step to prove, where a small gate changes under very many paths.
func (s *search) simplifyInWaves() {
	const wave = 8
	for ceiling := int64(wave * wave); ceiling < min(s.cost(s.root), MaxJump*wave) && s.stepCost() > MaxJump && !s.spent(); ceiling *= wave {
		s.root = s.rewrite(s.graph, s.root, s.variable, func(n ref) ref {
			if s.cost(n) > ceiling {
				return n
			}
			return s.simplify(n)
		})
		s.note()
	}
	s.root = s.simplify(s.root)
	s.note()
}

// polish sweeps until that stops paying. It gives up to half of the work to
// pruning, whenever the cost has fallen since the last time.
func (s *search) polish() {
	start, pruning, pruned := s.work, int64(0), int64(huge)
	earn := s.beginStage()
	for idle := 0; idle < s.Patience && !s.spent(); idle++ {
		before := s.cost(s.root)
		if before < pruned && 2*pruning <= s.work-start {
			pruning -= s.work
			s.root = s.simplify(s.prune(s.root, earn))
			pruning, pruned = pruning+s.work, s.cost(s.root)
			s.note()
		}
		if s.sweep(); s.cost(s.root) < before {
			earn(s.cost(s.root))
			idle = -1
		}
	}
}

// stepCost returns the cost of the last step.
func (s *search) stepCost() int64 { return s.frontier.source.cost(s.steps[len(s.steps)-1]) }

// note records a step, if the last was too large for a proof to jump from.
func (s *search) note() {
	const maxSteps = 4 * maxLayers
	source := s.frontier.source
	if s.stepCost() <= MaxJump || len(s.steps) == maxSteps || source.bytes() > maxBytes {
		return
	}
	// Small gains are saved up, since each proof reads the whole circuit.
	if now := s.frontier.restore(s.graph, s.root); source.cost(now) <= s.stepCost()-s.stepCost()/64 {
		s.steps = append(s.steps, now)
	}
}

// sweep tries some expansions at each gate, from the inputs up.
func (s *search) sweep() {
	clear(s.swept)
	s.root = s.improve(s.root)
	if old := s.graph; old.bytes() > maxBytes/2 {
		s.graph = newGraph(old.weights, old.budget)
		s.root = s.rewrite(old, s.root, s.variable, nil)
	}
	s.note()
}

func (s *search) improve(n ref) ref {
	if len(s.gates(n)) == 0 {
		return n
	}
	r, ok := s.swept[n]
	if ok {
		return r
	}
	s.work += 60
	r = s.simplify(s.mapped(n, s.improve))
	for failed := 0; failed < len(s.gates(r)) && len(s.gates(r)) > 1 && !s.spent(); failed++ {
		s.begin()
		switch next := s.expand(r); {
		case s.cost(next) < s.cost(r):
			r, failed = next, -1
		case next != r && s.cost(next) == s.cost(r) && s.cost(r) < huge:
			r = next
		default:
			s.undo()
		}
	}
	s.swept[n] = r
	return r
}

// Package paper implements the six heuristics of Ioniță, Banu and Oleniuc,
// "Heuristics Optimization of Boolean Circuits with application in Attribute
// Based Encryption" (arXiv 2305.13008).
//
// They rewrite syntax only, so that the paper's comparison can be repeated.
// docs/heuristics.md lists what the paper leaves open and how it is decided here.
package paper

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/abec/abec/compiler/circuit"
)

// Limits that bound time and memory. Formulas of the paper's sizes come near
// only the growth limit.
const (
	// maxLiterals is the largest input that is searched at all.
	maxLiterals = 1 << 20
	// A formula may grow to growthFactor times the input's literals plus
	// growthSlack, but by no more than maxGrowth.
	growthFactor, growthSlack, maxGrowth = 16, 256, 1 << 16
	// A call may do baseWork, and stepWork more for each step that its
	// parameters ask for. A unit is one argument visited.
	baseWork, stepWork = 1 << 28, 1 << 10
)

// Run applies the heuristic called name (hc, ihc, sa, isa, ch or ich) to root,
// where each use of an input costs weight(input).
//
// It returns a cheaper equivalent circuit, or else root itself, as it does for
// an unknown name or params that fail [Params.Validate]. The result depends only
// on the arguments, unless ctx is cancelled: then it is the best so far.
func Run(
	ctx context.Context, name string, root *circuit.Node, weight func(input int) int, params Params, seed uint64,
) *circuit.Node {
	if root.Leaves() < 2 || root.Leaves() > maxLiterals || params.Validate() != nil {
		return root
	}
	s := &search{params: params.withDefaults(), rand: rand.New(rand.NewPCG(seed, 0)), done: ctx.Done()}
	p, ok := s.plan(name)
	if !ok {
		return root
	}
	start := s.fromCircuit(root, weight)
	s.maxSize = start.size + min(start.size*(growthFactor-1)+growthSlack, maxGrowth)
	s.maxWork = s.work + baseWork + stepWork*int64(p.runs)*int64(p.steps)

	best := start
	for range p.runs {
		best = cheaper(best, p.run(start))
	}
	// Trimming drops literals and never adds any.
	if best == start && start.size == int64(root.Leaves()) {
		return root
	}
	return toCircuit(best)
}

// search is the state of one call of [Run].
type search struct {
	builder

	params  Params
	rand    *rand.Rand
	done    <-chan struct{}
	maxSize int64
	maxWork int64
}

// plan is a heuristic: the best of some runs from the input.
type plan struct {
	run   func(*term) *term
	runs  int
	steps int // in one run, before it climbs
}

func (s *search) plan(name string) (plan, bool) {
	annealSteps := int(s.params.rounds()) * s.params.RoundSteps
	restarts := cmp.Or(s.params.Restarts, defaultRestarts)
	p, ok := map[string]plan{
		"hc":  {s.climb, 1, 1},
		"ihc": {s.climb, cmp.Or(s.params.Restarts, defaultClimbRestarts), 1},
		"sa":  {s.anneal, 1, annealSteps},
		"isa": {s.anneal, restarts, annealSteps},
		"ch":  {s.custom, 1, s.params.Steps},
		"ich": {s.custom, restarts, s.params.Steps},
	}[name]
	return p, ok
}

// running reports whether the search may take another step.
func (s *search) running() bool {
	select {
	case <-s.done:
		return false
	default:
		return s.work < s.maxWork
	}
}

// cheaper returns b if it costs less than a, and otherwise a.
func cheaper(a, b *term) *term {
	if b.cost < a.cost {
		return b
	}
	return a
}

// climb is hill climbing: random factorisations until none is left. Each one
// removes a literal or more.
func (s *search) climb(t *term) *term {
	for t.sites[factorise] > 0 && s.running() {
		t = s.apply(factorise, t)
	}
	return t
}

// anneal is simulated annealing, then hill climbing. The paper's last
// temperature still accepts most moves, so the climb is tried from the cheapest
// formula seen as well as from the last.
func (s *search) anneal(t *term) *term {
	defactor := cmp.Or(s.params.Defactor, defaultAnnealDefactor)
	best, temperature := t, s.params.StartTemperature
	for range int(s.params.rounds()) {
		for range s.params.RoundSteps {
			if !s.running() {
				return best
			}
			next := s.step(t, defactor)
			if delta := float64(next.cost - t.cost); delta <= 0 || s.rand.Float64() < math.Exp(-delta/temperature) {
				t = next
				best = cheaper(best, t)
			}
		}
		temperature *= s.params.Cooling
	}
	return cheaper(s.climb(t), s.climb(best))
}

// custom is the paper's custom heuristic: a walk that defactorises ever less
// often, then hill climbing from the cheapest formula on it.
func (s *search) custom(t *term) *term {
	defactor := cmp.Or(s.params.Defactor, defaultCustomDefactor)
	best := t
	for left := s.params.Steps; left > 0 && s.running(); left-- {
		t = s.step(t, defactor*float64(left)/float64(s.params.Steps))
		best = cheaper(best, t)
	}
	return s.climb(best)
}

// step defactorises t with the given probability, or when there is nothing to
// factorise. Otherwise it factorises t.
func (s *search) step(t *term, defactor float64) *term {
	if t.sites[factorise] == 0 || s.rand.Float64() < defactor {
		return s.apply(defactorise, t)
	}
	return s.apply(factorise, t)
}

package paper

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Params adjusts the heuristics. A zero field takes its default, and each
// heuristic ignores the fields that it has no use for.
type Params struct {
	Restarts         int     // ihc, isa, ich: how many runs to take the best of
	Steps            int     // ch: the paper's kmax
	RoundSteps       int     // sa: steps at each temperature
	StartTemperature float64 // sa
	EndTemperature   float64 // sa
	Cooling          float64 // sa: what each round multiplies the temperature by
	Defactor         float64 // sa: the chance that a step defactorises; ch: that the first does
}

// The paper's values or, where it gives none, values within the ranges in its
// authors' notes.
const (
	defaultClimbRestarts    = 100
	defaultRestarts         = 20
	defaultSteps            = 300
	defaultRoundSteps       = 25
	defaultStartTemperature = 100
	defaultEndTemperature   = 10
	defaultCooling          = 0.9
	defaultAnnealDefactor   = 0.25
	defaultCustomDefactor   = 0.2
)

const (
	maxRestarts = 10_000
	maxSteps    = 1_000_000 // in one run
)

// Validate reports the first field that is out of range.
func (p Params) Validate() error {
	// Each test names the good range, so that NaN fails it.
	switch p = p.withDefaults(); {
	case !within(p.Restarts, 0, maxRestarts):
		return fmt.Errorf("restarts must be from 1 to %d, not %d", maxRestarts, p.Restarts)
	case !within(p.Steps, 1, maxSteps):
		return fmt.Errorf("steps must be from 1 to %d, not %d", maxSteps, p.Steps)
	case !within(p.RoundSteps, 1, maxSteps):
		return fmt.Errorf("round steps must be from 1 to %d, not %d", maxSteps, p.RoundSteps)
	case !within(p.Defactor, 0, 1):
		return fmt.Errorf("defactor is a probability and must be from 0 to 1, not %g", p.Defactor)
	case !within(p.Cooling, 0, 1) || p.Cooling == 1:
		return fmt.Errorf("cooling must be above 0 and below 1, not %g", p.Cooling)
	case !within(p.StartTemperature, 0, math.MaxFloat64) || !within(p.EndTemperature, 0, math.MaxFloat64):
		return errors.New("temperatures must be finite and above 0")
	case p.EndTemperature >= p.StartTemperature:
		return fmt.Errorf("the start temperature (%g) must be above the end temperature (%g)",
			p.StartTemperature, p.EndTemperature)
	case p.rounds()*float64(p.RoundSteps) > maxSteps:
		return fmt.Errorf("annealing would take more than %d steps: lower the cooling factor or the round steps", maxSteps)
	}
	return nil
}

func within[T cmp.Ordered](x, lo, hi T) bool { return lo <= x && x <= hi }

// withDefaults fills in the fields whose default is the same for every
// heuristic.
func (p Params) withDefaults() Params {
	p.Steps = cmp.Or(p.Steps, defaultSteps)
	p.RoundSteps = cmp.Or(p.RoundSteps, defaultRoundSteps)
	p.StartTemperature = cmp.Or(p.StartTemperature, defaultStartTemperature)
	p.EndTemperature = cmp.Or(p.EndTemperature, defaultEndTemperature)
	p.Cooling = cmp.Or(p.Cooling, defaultCooling)
	return p
}

// rounds returns how many temperatures annealing visits.
func (p Params) rounds() float64 {
	return math.Ceil((math.Log(p.EndTemperature) - math.Log(p.StartTemperature)) / math.Log(p.Cooling))
}

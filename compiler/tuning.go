package compiler

import "github.com/abec/abec/compiler/internal/optimize/paper"

// Tuning adjusts the six published heuristics. A zero field takes its default,
// and a heuristic ignores the fields that do not name it.
type Tuning struct {
	// Restarts is how many runs ihc (default 100), isa and ich (default 20)
	// take the best of.
	Restarts int
	// Steps is the length of a run of ch or ich, the paper's kmax (default 300).
	Steps int
	// RoundSteps is how many steps sa and isa take at each temperature
	// (default 25).
	RoundSteps int
	// StartTemperature (default 100) and EndTemperature (default 10) bound the
	// temperatures of sa and isa, in shares.
	StartTemperature, EndTemperature float64
	// Cooling is what sa and isa multiply the temperature by after each round
	// (default 0.9).
	Cooling float64
	// Defactor is the probability that a step of sa or isa defactorises
	// (default 0.25). For ch and ich it is that of the first step (default 0.2),
	// and falls evenly to zero.
	Defactor float64
}

func (t Tuning) validate() error { return t.params().Validate() }

func (t Tuning) params() paper.Params { return paper.Params(t) }

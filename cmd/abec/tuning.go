package main

import "github.com/abec/abec/compiler"

// tuningFlags are the parameters of the six published heuristics. The fields
// mirror [compiler.Tuning], which checks them and supplies the defaults.
type tuningFlags struct {
	Restarts         int     `group:"Published heuristics" help:"Runs to take the best of (default: 100 for ihc, 20 for isa and ich)." placeholder:"N"`
	Steps            int     `group:"Published heuristics" help:"Steps in a run of ch or ich (default: 300)." placeholder:"N"`
	RoundSteps       int     `group:"Published heuristics" help:"Steps at each temperature of sa or isa (default: 25)." placeholder:"N"`
	StartTemperature float64 `group:"Published heuristics" help:"First temperature of sa or isa (default: 100)." placeholder:"T"`
	EndTemperature   float64 `group:"Published heuristics" help:"Temperature at which sa or isa stops (default: 10)." placeholder:"T"`
	Cooling          float64 `group:"Published heuristics" help:"Factor on the temperature after each round (default: 0.9)." placeholder:"F"`
	Defactor         float64 `group:"Published heuristics" help:"Chance of defactorising: at each step of sa or isa (default: 0.25), at the first of ch or ich (default: 0.2)." placeholder:"P"`
}

func (f tuningFlags) tuning() compiler.Tuning { return compiler.Tuning(f) }

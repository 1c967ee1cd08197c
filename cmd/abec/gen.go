package main

import (
	"errors"

	"github.com/abec/abec/cmd/abec/internal/gen"
)

type genCmd struct {
	Family    string    `arg:"" help:"One of ${enum}." enum:"small,medium,large,comparisons"`
	Count     *int      `short:"n" help:"How many formulas." placeholder:"N"`
	Variables gen.Range `help:"Variables in each formula, as in 20 or 20..25." placeholder:"RANGE"`
	Literals  gen.Range `help:"Literals in each formula, as in 2000 or 60..90." placeholder:"RANGE"`
	Seed      uint64    `help:"The same seed and sizes give the same bytes." placeholder:"N"`
}

func (*genCmd) Help() string {
	return `Prints one trimmed a*b+c formula a line. The families, and their default sizes, follow the datasets of Ioniță, Banu and Oleniuc (arXiv 2305.13008):

    family       count  variables  literals
    small           50     20..25    20..40  random circuits, unfolded
    medium          50         20    60..90
    large           10     25..35  160..200
    comparisons     10     14..24   40..120  ORs of "A >= x and B >= y", bit by bit

Examples:

    abec gen medium --seed 7 | abec optimize -
    abec gen large --count 1 --variables 300 --literals 2000`
}

func (c *genCmd) Run(a *app) error {
	opts := gen.Options{Family: c.Family, Seed: c.Seed, Variables: c.Variables, Literals: c.Literals}
	if c.Count != nil {
		if opts.Count = *c.Count; opts.Count < 1 {
			return errors.New("--count must be 1 or more")
		}
	}
	return gen.Write(a.ctx, a.stdout, opts)
}

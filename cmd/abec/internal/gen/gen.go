// Package gen generates formulas in the four families on which Ioniță, Banu and
// Oleniuc evaluate their heuristics (arXiv 2305.13008).
package gen

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
)

// Options says what to generate. A zero Count, Variables or Literals takes the
// family's value.
type Options struct {
	Family              string // small, medium, large or comparisons
	Seed                uint64
	Count               int
	Variables, Literals Range // of each formula
}

// family is a way to build formulas, and the paper's sizes for it.
type family struct {
	// build returns a formula of exactly so many variables and about so many
	// literals.
	build               func(r *rand.Rand, variables, literals int) *formula
	maxVariables        int
	count               int
	variables, literals Range
}

var families = map[string]family{
	"small":       {bottomUp, maxLiterals, 50, Range{20, 25}, Range{20, 40}},
	"medium":      {bottomUp, maxLiterals, 50, Range{20, 20}, Range{60, 90}},
	"large":       {bottomUp, maxLiterals, 10, Range{25, 35}, Range{160, 200}},
	"comparisons": {comparisons, 2 * maxBits, 10, Range{14, 24}, Range{40, 120}},
}

const (
	maxLiterals = 100_000
	// Trimming makes a formula's size hard to foresee, so one that misses the
	// range is drawn again, until this many literals have been thrown away.
	maxDiscarded = 20 * maxLiterals
)

// Write writes formulas to w, one a line. They depend only on opts, and a
// greater Count only adds lines.
func Write(ctx context.Context, w io.Writer, opts Options) error {
	f, err := opts.family()
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(opts.Seed, 0))
	for range f.count {
		if err := ctx.Err(); err != nil {
			return err
		}
		text, err := f.draw(random)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(w, text); err != nil {
			return err
		}
	}
	return nil
}

// family returns the named family with the options' sizes.
func (o Options) family() (family, error) {
	f, ok := families[o.Family]
	f.count = cmp.Or(o.Count, f.count)
	f.variables = cmp.Or(o.Variables, f.variables)
	f.literals = cmp.Or(o.Literals, f.literals)
	switch {
	case !ok:
		return f, fmt.Errorf("there is no family %q", o.Family)
	case f.count < 1:
		return f, fmt.Errorf("cannot generate %d formulas", f.count)
	case f.variables.Min < 2 || f.variables.Max > f.maxVariables:
		return f, fmt.Errorf("a formula of this family has 2..%d variables, not %s", f.maxVariables, f.variables)
	case f.literals.Max > maxLiterals:
		return f, fmt.Errorf("a generated formula has at most %d literals, not %s", maxLiterals, f.literals)
	case f.literals.Max < f.variables.Min:
		return f, fmt.Errorf("%s variables do not fit in %s literals: raise --literals or lower --variables",
			f.variables, f.literals)
	}
	return f, nil
}

func (f family) draw(random *rand.Rand) (string, error) {
	for discarded := 0; discarded < maxDiscarded; {
		variables := Range{f.variables.Min, min(f.variables.Max, f.literals.Max)}.pick(random)
		literals := Range{max(f.literals.Min, variables), f.literals.Max}.pick(random)
		drawn := f.build(random, variables, literals)
		if f.literals.contains(drawn.literals) {
			return drawn.text, nil
		}
		discarded += max(literals, drawn.literals)
	}
	return "", fmt.Errorf("found no formula of this family with %s variables and %s literals: widen a range",
		f.variables, f.literals)
}

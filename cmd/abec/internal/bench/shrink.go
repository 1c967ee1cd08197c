package bench

import (
	"cmp"
	"context"
	"time"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Shrink is the paper's first experiment: every method on every formula.
type Shrink struct {
	Config

	Datasets []Dataset
	// ABC, if not nil, gets a row. It is deterministic, so it runs once a formula.
	ABC *ABC
	// Program, if not empty, is an abec executable. Each run is then a process of
	// it, as ABC's are, and not a call of the compiler.
	Program string
}

// Dataset is a named list of one or more formulas.
type Dataset struct {
	Name     string
	Formulas []lang.Source
}

// sample is the outcome of one run.
type sample struct {
	literals     int
	milliseconds float64
	failed       bool // no result was found or proved, so literals is the input's
}

// Run measures. The methods take turns on each formula, so that a change in the
// machine's load falls on them all alike.
func (s Shrink) Run(ctx context.Context) (Report, error) {
	total, done := 0, 0
	for _, d := range s.Datasets {
		total += len(d.Formulas)
	}
	report := &shrinkReport{header: s.header("shrink"), Processes: s.Program != ""}
	for _, d := range s.Datasets {
		result := s.newResult(d)
		for _, formula := range d.Formulas {
			if err := s.measure(ctx, formula, &result); err != nil {
				return nil, cmp.Or(ctx.Err(), err)
			}
			done++
			s.Progress(float64(done) / float64(total))
		}
		report.Datasets = append(report.Datasets, result)
	}
	return report, nil
}

func (s Shrink) newResult(d Dataset) datasetResult {
	result := datasetResult{Name: d.Name}
	for _, m := range s.Methods {
		result.Rows = append(result.Rows, shrinkRow{Heuristic: m.String()})
	}
	if s.ABC != nil {
		result.Rows = append(result.Rows, shrinkRow{Heuristic: abcRow})
	}
	return result
}

// measure adds one formula to every row of result.
func (s Shrink) measure(ctx context.Context, formula lang.Source, result *datasetResult) error {
	written, err := asWritten(ctx, formula)
	if err != nil {
		return err
	}
	result.Literals = append(result.Literals, written.Before)
	for i, m := range s.Methods {
		var samples []sample
		for run := range s.Runs {
			next, err := s.compile(ctx, formula, s.options(m, run))
			// A cancelled compile succeeds, with a result that must not be counted.
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			samples = append(samples, next)
		}
		result.Rows[i].add(written.Before, samples...)
	}
	if s.ABC != nil {
		only, err := s.ABC.minimise(ctx, written.Circuit, len(written.Attributes))
		if err != nil {
			return err
		}
		result.Rows[len(s.Methods)].add(written.Before, only)
	}
	return ctx.Err()
}

// compile times one run, from the formula's text to a proved result.
func (s Shrink) compile(ctx context.Context, formula lang.Source, opts compiler.Options) (sample, error) {
	if s.Program != "" {
		return spawn(ctx, s.Program, formula, opts)
	}
	start := time.Now()
	result, err := compiler.Compile(ctx, formula, opts)
	if err != nil {
		return sample{}, err
	}
	return sample{result.After, millisecondsSince(start), !result.Proved}, nil
}

package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Shrink is the paper's first experiment: every method on every formula.
type Shrink struct {
	Config

	Datasets []Dataset
	// ABC, if not nil, gets two rows. It is deterministic, so each is one run.
	ABC *ABC
	// Program, if not empty, is an abec executable. Each run on a dataset is then
	// a process of it, timed in CPU time as ABC's are, and not calls of the compiler.
	Program string
}

// Dataset is a named list of one or more formulas, or of the policies of a file.
type Dataset struct {
	Name     string
	Formulas []lang.Source
	// Path is the file of policies, if Formulas is one source that holds those.
	Path string
}

// input is one formula or policy.
type input struct {
	source lang.Source
	policy string
	size   int    // as written
	eqn    string // for ABC
}

func (d Dataset) inputs(ctx context.Context) (inputs []input, _ error) {
	for _, source := range d.Formulas {
		file, err := lang.Parse(source)
		if err != nil {
			return nil, err
		}
		for _, policy := range file.Policies {
			in := input{source: source, policy: policy.Name}
			if in.eqn, in.size = sourceEquations(policy.Expr); in.size == 0 {
				lowered, err := compiler.CompileFile(ctx, file, compiler.Options{Policy: policy.Name, Heuristic: compiler.None})
				if err != nil {
					return nil, err
				}
				in.eqn, in.size = circuitEquations(lowered.Circuit)
			}
			inputs = append(inputs, in)
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("%s has no policy", d.Name)
	}
	return inputs, nil
}

// sample is the outcome of one run.
type sample struct {
	literals     int
	milliseconds float64
	failed       bool // no result was found or proved, so literals is the input's
}

// Run measures. The methods take turns on each dataset, a run at a time, so that a
// change in the machine's load falls on them all alike.
func (s Shrink) Run(ctx context.Context) (Report, error) {
	report := &shrinkReport{header: s.header("shrink"), Processes: s.Program != ""}
	for i, d := range s.Datasets {
		result, err := s.measure(ctx, d, func(done float64) { s.Progress((float64(i) + done) / float64(len(s.Datasets))) })
		// A cancelled compile succeeds, with a result that must not be counted.
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		report.Datasets = append(report.Datasets, result)
	}
	return report, nil
}

func (s Shrink) measure(ctx context.Context, d Dataset, progress func(done float64)) (datasetResult, error) {
	result := datasetResult{Name: d.Name, Policies: d.Path != ""}
	inputs, err := d.inputs(ctx)
	if err != nil {
		return result, err
	}
	for _, in := range inputs {
		result.Literals = append(result.Literals, in.size)
	}
	runs := make([][][]sample, len(s.Methods)) // by method, run and input
	for run := range s.Runs {
		for i, m := range s.Methods {
			samples, err := s.runOnce(ctx, d, inputs, s.options(m, run))
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return result, err
			}
			runs[i] = append(runs[i], samples)
			progress(float64(run*len(s.Methods)+i+1) / float64(s.Runs*len(s.Methods)))
		}
	}
	for i, m := range s.Methods {
		result.addRow(m.String(), runs[i]...)
	}
	if s.ABC == nil {
		return result, nil
	}
	alone, err := s.ABC.minimise(ctx, inputs, mfs)
	if err != nil {
		return result, err
	}
	best, err := s.ABC.minimise(ctx, inputs, flowsFor(d)...)
	if err != nil {
		return result, err
	}
	result.addRow(mfsRow, alone)
	result.addRow(abcRow, best)
	return result, nil
}

// runOnce times a run on each input, from its text to a proved result.
func (s Shrink) runOnce(ctx context.Context, d Dataset, inputs []input, opts compiler.Options) ([]sample, error) {
	if d.Path == "" {
		// The paper counts the literals of AND/OR formulas.
		if opts.Form = compiler.AndOr; s.Program != "" {
			return spawnOptimize(ctx, s.Program, inputs, opts)
		}
	}
	samples := make([]sample, len(inputs))
	for i, in := range inputs {
		var err error
		if opts.Policy = in.policy; s.Program != "" {
			samples[i], err = spawnCompile(ctx, s.Program, d.Path, opts)
		} else {
			samples[i], err = compile(ctx, in.source, opts)
		}
		if errors.Is(err, errTooLarge) {
			samples[i].literals, samples[i].failed = in.size, true
		} else if err != nil {
			return nil, err
		}
	}
	return samples, nil
}

// errTooLarge is a method's failure to bring a policy within the compiler's limits.
var errTooLarge = errors.New("too large")

func compile(ctx context.Context, source lang.Source, opts compiler.Options) (sample, error) {
	start := time.Now()
	result, err := compiler.Compile(ctx, source, opts)
	if refusal, ok := errors.AsType[lang.Diagnostics](err); ok && refusal[0].Code == "limit" {
		return sample{milliseconds: millisecondsSince(start)}, errTooLarge
	} else if err != nil {
		return sample{}, err
	}
	return sample{result.After, millisecondsSince(start), !result.Proved}, nil
}

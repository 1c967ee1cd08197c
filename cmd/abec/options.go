package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// encodingFlag chooses the default encoding.
type encodingFlag struct {
	Encoding lang.Encoding `help:"How numbers and dates become attributes: ${enum} (default: ${default}, but ${cpEncoding} for keys and files of the mode cp)." enum:"${encodings}" default:"bits" placeholder:"E"`
}

// searchFlags steer the optimiser.
type searchFlags struct {
	Heuristic compiler.Heuristic `help:"Optimiser: ${enum} (default: ${default})." enum:"${heuristics}" default:"auto" placeholder:"H"`
	Effort    compiler.Effort    `help:"Work that auto may do: ${enum} (default: ${default})." enum:"${efforts}" default:"default" placeholder:"E"`
	Seed      uint64             `help:"Seed of the search. The same input, seed and effort give the same bytes." placeholder:"N"`
	Timeout   time.Duration      `help:"Stop searching after this long (as in 5s) and take the best proved form so far." placeholder:"TIME"`
	Tuning    tuningFlags        `embed:""`
}

// Validate is called by kong.
func (f searchFlags) Validate() error {
	if f.Timeout < 0 {
		return errors.New("--timeout cannot be negative")
	}
	return nil
}

func (f searchFlags) options() compiler.Options {
	return compiler.Options{Heuristic: f.Heuristic, Effort: f.Effort, Seed: f.Seed, Tuning: f.Tuning.tuning()}
}

// context applies --timeout.
func (f searchFlags) context(a *app) (context.Context, context.CancelFunc) {
	if f.Timeout > 0 {
		return context.WithTimeout(a.ctx, f.Timeout)
	}
	return context.WithCancel(a.ctx)
}

// compileFlags are the options of every command that compiles a policy.
type compileFlags struct {
	Encoding       encodingFlag `embed:""`
	AssumeOneValue bool         `help:"For the target openabe: allow rewrites that are wrong on a list with two values of one number."`
	Search         searchFlags  `embed:""`

	// status is the progress line of the compile under way.
	status *progress
}

// config returns the flags' part of an Env.
func (f *compileFlags) config(target backend.Target) backend.Config {
	opts := f.Search.options()
	opts.AssumeOneValue = f.AssumeOneValue
	opts.Progress = func(p compiler.Progress) {
		f.status.show(fmt.Sprintf("optimising: %3.0f%%, %d shares", 100*p.Done, p.Shares))
	}
	return backend.Config{Target: target, Encoding: f.Encoding.Encoding, Options: opts}
}

// begin returns the context for one compile, whose progress shows on a terminal.
// Call end as soon as the compile returns.
func (f *compileFlags) begin(a *app) (ctx context.Context, end func()) {
	ctx, cancel := f.Search.context(a)
	f.status = a.newProgress()
	return ctx, func() {
		cancel()
		f.status.clear()
	}
}

// count prints a number of shares, which saturates.
func count(shares int) string {
	if shares == math.MaxInt {
		return fmt.Sprint("at least ", shares)
	}
	return fmt.Sprint(shares)
}

// printSummary tells, on standard error, what a compile saved.
func (a *app) printSummary(r *compiler.Result) {
	a.warn(r.Warnings)
	bound, proof := fmt.Sprint("lower bound ", r.LowerBound), "proved equivalent"
	if among := r.OptimalAmong(); among == compiler.SpanPrograms && r.Sharing == nil {
		bound = "optimal"
	} else if among != "" {
		bound = "optimal among " + string(among)
	}
	if !r.Proved {
		proof = a.stderr.paint(yellow, "not proved")
	}
	fmt.Fprintf(a.stderr, "shares: %s -> %s (%s), %s", count(r.Before), a.stderr.paint(green, fmt.Sprint(r.After)), bound, proof)
	if r.Stock > r.Before {
		fmt.Fprintf(a.stderr, "; stock OpenABE spends %s", count(r.Stock))
	}
	fmt.Fprintln(a.stderr)
	for _, note := range r.Notes {
		a.note(note)
	}
}

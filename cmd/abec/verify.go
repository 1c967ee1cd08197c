package main

import (
	"errors"
	"fmt"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cgo/openabe"
)

// verify has a real OpenABE confirm a compiled policy, and tells what it tried.
// A disagreement is an answer of "no".
func verify(a *app, out *backend.Output, target backend.Target) error {
	lib, err := openabe.Open()
	if err != nil {
		return fmt.Errorf("--verify: %w", err)
	}
	report, err := lib.Verify(a.ctx, out, target)
	if errors.Is(err, openabe.ErrDisagrees) {
		return no(fmt.Errorf("--verify: %w", err))
	}
	if err != nil {
		return fmt.Errorf("--verify: %w", err)
	}
	fmt.Fprintf(a.stderr, "%s by OpenABE: %d shares; %d allowed and %d denied lists agree",
		a.stderr.paint(green, "verified"), report.Leaves, report.Allowed, report.Denied)
	if report.Skipped > 0 {
		fmt.Fprintf(a.stderr, "; %d skipped, which OpenABE cannot spell", report.Skipped)
	}
	fmt.Fprintln(a.stderr)
	return nil
}

package openabe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// ErrDisagrees is wrapped by the error of [Library.Verify] when OpenABE does not
// do what the source policy says.
var ErrDisagrees = errors.New("OpenABE disagrees")

// Report counts what [Library.Verify] confirmed.
type Report struct {
	// Leaves is the number of leaves that OpenABE made of the policy.
	Leaves int
	// Allowed lists were decrypted and Denied ones were not, as the source says.
	Allowed, Denied int
	// Skipped counts the lists that cannot be written for the target.
	Skipped int
}

// Verify has OpenABE confirm a policy that was compiled for target. It makes a
// real KP-ABE key from the emitted text and tries it on a real ciphertext for
// each boundary case of the source. It fails if no allowed case could be tried,
// since a key that opens nothing would pass the rest.
func (l *Library) Verify(ctx context.Context, out *backend.Output, target backend.Target) (Report, error) {
	if target != backend.OpenABE && target != backend.OpenABEBits {
		return Report{}, fmt.Errorf("OpenABE can verify only the targets %s and %s, not %s", backend.OpenABE, backend.OpenABEBits, target)
	}
	cases, skipped, err := boundaryCases(ctx, out, target)
	if err != nil {
		return Report{}, err
	}
	if !slices.ContainsFunc(cases, func(t trial) bool { return t.allowed }) {
		return Report{}, fmt.Errorf("nothing was verified: of the policy's %d boundary lists, OpenABE can spell none that it allows", len(cases)+skipped)
	}
	report, err := l.confirm(ctx, out, cases)
	report.Skipped = skipped
	return report, err
}

// trial is an attribute list and the verdict that it should get.
type trial struct {
	source  string // as the policy's author would write it
	spelled string // for OpenABE
	allowed bool
}

func boundaryCases(ctx context.Context, out *backend.Output, target backend.Target) (cases []trial, skipped int, err error) {
	r := out.Result
	allowed, denied, err := r.Boundary(ctx)
	if err != nil {
		return nil, 0, fmt.Errorf("finding boundary cases: %w", err)
	}
	for i, list := range slices.Concat(allowed, denied) {
		schema := r.File.Schema
		if list.OpenABE {
			schema = nil // its enums are tags already
		} else if err := list.Check(); err != nil {
			// An ill-formed list is a fault of ours, and must not pass as skipped.
			return nil, 0, fmt.Errorf("boundary case %q: %w", list, err)
		}
		spelled, err := backend.Attrs(padded(list, out), schema, target, r.Encoding)
		if err != nil {
			skipped++
			continue
		}
		cases = append(cases, trial{source: list.String(), spelled: spelled, allowed: i < len(allowed)})
	}
	return cases, skipped, nil
}

// padded gives an empty list, which OpenABE refuses, a tag that the compiled
// policy does not mention.
func padded(list lang.Attrs, out *backend.Output) lang.Attrs {
	if list.Len() > 0 {
		return list
	}
	tag := "unrelated"
	for strings.Contains(out.Text, tag) {
		tag += "_"
	}
	return lang.Attrs{Tags: []string{tag}}
}

// comparesDate reports whether OpenABE expands a date for a. It counts the days in
// the local time zone, so east of UTC the comparison has other leaves than abec expects.
func comparesDate(a compiler.Attribute) bool {
	c, ok := a.Whole.(*lang.Compare)
	return ok && c.Attr.Type.Kind == lang.Date
}

// confirm checks the leaf count of a compiled policy, and its verdict on each case.
func (l *Library) confirm(ctx context.Context, out *backend.Output, cases []trial) (Report, error) {
	leaves, err := l.Leaves(out.Text)
	if err != nil {
		return Report{}, err
	}
	if leaves != out.Result.After && !slices.ContainsFunc(out.Result.Attributes, comparesDate) {
		return Report{}, fmt.Errorf("%w: it makes %d leaves of a policy that should have %d", ErrDisagrees, leaves, out.Result.After)
	}
	c, err := l.Setup(KP)
	if err != nil {
		return Report{}, err
	}
	defer c.Close()
	key, err := c.Keygen(out.Text)
	if err != nil {
		return Report{}, err
	}
	report := Report{Leaves: leaves}
	for _, t := range cases {
		if err := ctx.Err(); err != nil {
			return report, err
		}
		switch opened, err := c.opens(key, t.spelled); {
		case err != nil:
			return report, fmt.Errorf("on the list %q: %w", t.source, err)
		case opened && !t.allowed:
			return report, fmt.Errorf("%w: the policy denies %q, but its key decrypts", ErrDisagrees, t.source)
		case !opened && t.allowed:
			return report, fmt.Errorf("%w: the policy allows %q, but its key does not decrypt", ErrDisagrees, t.source)
		case opened:
			report.Allowed++
		default:
			report.Denied++
		}
	}
	return report, nil
}

package compiler

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/lang"
)

// This file holds the reasons to refuse a policy that passed the type check.

const useBits = "use --target openabe-bits, which encodes any value"

func (c *compilation) refuse(span lang.Span, code, message, hint string) lang.Diagnostics {
	return lang.Diagnostics{c.file.Diagnostic(span, lang.Error, code, message, hint)}
}

func (c *compilation) tooLarge() error {
	return c.refuse(c.policy.Expr.Extent(), "limit",
		fmt.Sprintf("the policy lowers to more than %d leaves", lower.MaxLeaves),
		"each use of a let counts in full; declare narrower ranges, or split the policy")
}

func (c *compilation) tooWide() error {
	return c.refuse(c.policy.Expr.Extent(), "limit",
		fmt.Sprintf("the policy's attributes have %d bits in all, and the limit is %d", c.lowerer.Width(), lower.MaxWidth),
		"declare narrower ranges, or split the policy")
}

// expansionTooLarge blames the threshold with the most ways to be met.
func (c *compilation) expansionTooLarge() error {
	span, most := c.policy.Expr.Extent(), 0
	model.Visit(c.policy.Expr, func(e lang.Expr) {
		if g, ok := e.(*lang.Gate); ok && g.Kind == lang.Threshold {
			if size := min(g.Need-1, len(g.Args)-g.Need) * len(g.Args); size > most {
				span, most = g.Span, size
			}
		}
	})
	return c.refuse(span, "target-unsupported",
		fmt.Sprintf("this target has no thresholds, and writing them out in 'and' and 'or' takes more than %d leaves", lower.MaxExpansion),
		"native keys (abec keygen) take thresholds as they are")
}

func (c *compilation) neverSatisfiable() error {
	return c.refuse(c.policy.Expr.Extent(), "never-satisfiable",
		"no attribute list can satisfy this policy",
		"an attribute holds one value at most; 'abec lint' shows which conditions conflict")
}

func (c *compilation) onlyEarlyDates() error {
	return c.refuse(c.policy.Expr.Extent(), "target-unsupported",
		"only dates before 1970 can satisfy this policy, and OpenABE has none", useBits)
}

// checkSatisfiable returns never's error if no list satisfies the specification.
func (c *compilation) checkSatisfiable(never func() error) error {
	if c.spec.Kind() != circuit.KindFalse && !c.comparesValues() {
		return nil // the list of all its tags satisfies it
	}
	witness, err := prove.New(c.model.Space, 0).Implies(context.Background(), c.spec, circuit.Const(false))
	switch {
	case errors.Is(err, prove.ErrBudget):
		return c.refuse(c.policy.Expr.Extent(), "limit",
			"the prover ran out of budget looking for an attribute list that satisfies this policy", "split the policy")
	case err == nil && witness == nil:
		return never()
	}
	return err
}

// checkOpenABEValues refuses the values that OpenABE's own lists cannot hold.
func (c *compilation) checkOpenABEValues() error {
	var faults lang.Diagnostics
	seen := map[*lang.Attribute]bool{}
	check := func(attr *lang.Attribute, v lang.Constant) {
		switch {
		case !lower.FitsOpenABE(attr.Type) && !seen[attr]:
			seen[attr] = true
			faults = append(faults, c.refuse(attr.Span, "target-unsupported",
				fmt.Sprintf("%s is %s, and OpenABE has no negative numbers and none wider than 32 bits", lang.Quote(attr.Name), attr.Type), useBits)...)
		case attr.Type.Kind == lang.Date && v.Value.Sign() < 0:
			faults = append(faults, c.refuse(v.Span, "target-unsupported", "OpenABE has no dates before 1970", useBits)...)
		}
	}
	model.Visit(c.policy.Expr, func(e lang.Expr) {
		switch e := e.(type) {
		case *lang.Compare:
			check(e.Attr, e.Value)
		case *lang.In:
			for _, r := range e.Ranges {
				check(e.Attr, r.Lo) // the other end is no earlier
			}
		}
	})
	if len(faults) == 0 {
		return nil
	}
	slices.SortStableFunc(faults, func(a, b lang.Diagnostic) int { return a.Span.Start.Offset - b.Span.Start.Offset })
	return faults
}

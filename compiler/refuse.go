package compiler

import (
	"context"
	"errors"
	"fmt"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// This file holds the reasons to refuse a policy that passed the type check.

func (c *compilation) refuse(span lang.Span, code, message, hint string) lang.Diagnostics {
	return lang.Diagnostics{c.file.Diagnostic(span, lang.Error, code, message, hint)}
}

func (c *compilation) tooLarge() error {
	hint := "optimising it did not help enough; declare narrower ranges, or split the policy"
	if c.opts.Heuristic != Auto {
		hint = "each use of a let counts in full, and only the heuristic auto can optimise it first"
	}
	return c.refuse(c.policy.Expr.Extent(), "limit", fmt.Sprintf("the policy lowers to more than %d leaves", lower.MaxLeaves), hint)
}

func (c *compilation) tooManyWires() error {
	return c.refuse(c.policy.Expr.Extent(), "limit", "the policy "+model.TooLarge, "split the policy")
}

func (c *compilation) tooWide() error {
	return c.refuse(c.policy.Expr.Extent(), "limit",
		fmt.Sprintf("the policy's attributes have %d bits in all, and the limit is %d", c.lowerer.Width(), lower.MaxWidth),
		"declare narrower ranges, or split the policy")
}

func (c *compilation) namesTooLong() error {
	return c.refuse(c.policy.Expr.Extent(), "limit",
		fmt.Sprintf("the lowered names of the policy's shares come to more than %d MiB", lower.MaxBytes>>20),
		"every share repeats its attribute's name; use shorter names, or split the policy")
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

// unresolved refuses a relation of which neither side has a value.
func unresolved(file *lang.File, r *lang.Relation) error {
	return lang.Diagnostics{file.Diagnostic(r.Span, lang.Error, lang.CodeUnresolved,
		fmt.Sprintf("this relates %s to %s, and neither is given", lang.Quote(r.Left.Name), lang.Quote(r.Right.Name)),
		"a key or a file can compare an attribute only with a constant; give the values of one side with --given")}
}

func (c *compilation) neverSatisfiable() error {
	return c.refuse(c.policy.Expr.Extent(), lang.CodeNever,
		"no attribute list can satisfy this policy",
		"an attribute holds one value at most; 'abec lint' shows which conditions conflict")
}

// satisfiable reports whether any list that the declarations admit satisfies the policy.
func (c *compilation) satisfiable() (bool, error) {
	if c.spec.Kind() != circuit.KindFalse && !c.comparesValues() {
		return true, nil // the list of all its tags does
	}
	return c.decided(prove.New(c.model.Space, 0).Implies(context.Background(), c.spec, circuit.Const(false)))
}

// decided words the prover's answer to whether a list satisfies the policy.
func (c *compilation) decided(witness space.Assignment, err error) (bool, error) {
	if errors.Is(err, prove.ErrBudget) {
		err = c.refuse(c.policy.Expr.Extent(), "limit",
			"the prover ran out of budget looking for an attribute list that satisfies this policy", "split the policy")
	}
	return witness != nil, err
}

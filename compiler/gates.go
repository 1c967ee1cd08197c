package compiler

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/span"
)

// maxModulusBits keeps the test for a prime, and the checks by rank, short.
const maxModulusBits = 4096

// checkModulus accepts nil, which stands for the default.
func checkModulus(p *big.Int) error {
	switch {
	case p == nil:
	case p.BitLen() > maxModulusBits:
		return fmt.Errorf("the modulus has %d bits; the most is %d", p.BitLen(), maxModulusBits)
	case !p.ProbablyPrime(8):
		return fmt.Errorf("the modulus %v is not a prime: give the order of the groups that will carry the shares", p)
	}
	return nil
}

// useGates gives r a tree with gates, if it finds one that is cheaper than what j
// has. It takes a gate only once its matrix agrees with its formula, and a tree
// only once j has proved it with those formulas. starts are other forms of the
// policy, in which the search has not moved the gates' arguments about.
func (c *compilation) useGates(ctx context.Context, r *Result, j *judge, starts ...*circuit.Node) error {
	if r.Modulus = c.opts.Modulus; r.Modulus == nil {
		r.Modulus = span.DefaultModulus()
	}
	if c.opts.Heuristic != Auto || c.opts.Form != Thresholds || !r.Proved || r.OptimalAmong() == SpanPrograms {
		return nil
	}
	verdicts, refusal := map[string]error{}, ""
	accept := func(g *span.Gate) bool {
		err, known := verdicts[string(g.Bytes())]
		if !known {
			err = g.Verify(r.Modulus)
			verdicts[string(g.Bytes())] = err
		}
		if err != nil {
			refusal = fmt.Sprintf("a gate of %d arguments stays a formula, which takes more shares: %v", g.Width(), err)
		}
		return err == nil
	}
	inputs := c.lowerer.Space
	tree := optimize.Share(ctx, append([]*circuit.Node{j.best}, starts...), inputs, optimize.Options{Effort: efforts[c.opts.Effort], Seed: c.opts.Seed}, accept)
	if tree != nil && tree.Rows() < r.After {
		switch counter, err := j.differ(tree.Circuit()); {
		case counter != nil: // the search was wrong, and the formula stands
		case errors.Is(err, prove.ErrBudget):
			refusal = fmt.Sprintf("the proof of a form with gates and %d shares ran out of budget, so this is a formula", tree.Rows())
		case err != nil:
			return err
		default:
			r.Sharing, r.After = c.renumber(r, tree), tree.Rows()
			r.LowerBound = max(1, optimize.SpanBound(ctx, optimize.Problem{Root: j.best, Space: inputs, Thresholds: true}))
		}
	}
	if refusal != "" {
		r.Notes = append(r.Notes, refusal)
	}
	return nil
}

// renumber returns tree over r.Attributes, to which it adds any that are missing.
func (c *compilation) renumber(r *Result, tree *span.Node) *span.Node {
	index := make(map[string]int, len(r.Attributes))
	for i, a := range r.Attributes {
		index[a.Name] = i
	}
	return span.Fold(tree, func(n *span.Node, args []*span.Node) *span.Node {
		if len(args) > 0 {
			return &span.Node{Need: n.Need, Gate: n.Gate, Args: args}
		}
		a := Attribute(c.lowerer.Attribute(n.Input))
		if _, ok := index[a.Name]; !ok {
			index[a.Name], r.Attributes = len(r.Attributes), append(r.Attributes, a)
		}
		return &span.Node{Input: index[a.Name]}
	})
}

// A Class is a kind of secret sharing that a result can be the cheapest of.
type Class string

// The classes. Each contains the ones before it.
const (
	AndOrFormulas Class = "AND/OR formulas"
	Formulas      Class = "formulas" // with thresholds
	SpanPrograms  Class = "span programs"
)

// OptimalAmong returns the largest class in which nothing over the same encoding
// has fewer shares than r, or "" if r does not meet its lower bound.
func (r *Result) OptimalAmong() Class {
	// A bound that holds only for formulas is one that counts a leaf twice.
	switch {
	case r.After != r.LowerBound:
		return ""
	case r.Sharing != nil || r.Circuit.Leaves() == len(r.Attributes):
		return SpanPrograms
	case r.Form == Thresholds:
		return Formulas
	}
	return AndOrFormulas
}

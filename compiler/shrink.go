package compiler

import (
	"context"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/compiler/internal/space"
)

// weightedValues returns the model's space, with each leaf costing what its
// lowering does.
func (c *compilation) weightedValues() *space.Space {
	weighted := &space.Space{Fields: c.model.Space.Fields}
	for i, leaf := range c.model.Space.Leaves {
		leaf.Weight = c.lowerer.Cost(i)
		weighted.Leaves = append(weighted.Leaves, leaf)
	}
	return weighted
}

// independent returns a space in which n's inputs are unrelated tags. What is
// proved there holds whatever they stand for.
func independent(n *circuit.Node, cost func(*circuit.Node) int) *space.Space {
	inputs := space.Tags(1 + circuit.Fold(n, func(n *circuit.Node, args []int) int { return slices.Max(append(args, n.Input())) }))
	for i := range inputs.Leaves {
		inputs.Leaves[i].Weight = cost(circuit.Leaf(i))
	}
	return inputs
}

// fit returns what write makes of a specification. If that is too large, it first
// puts a smaller circuit, over the same inputs, in the specification's place.
func (c *compilation) fit(ctx context.Context, spec **circuit.Node, inputs func() *space.Space,
	write func(*circuit.Node) (*circuit.Node, error),
) (written *circuit.Node, err error) {
	if (*spec).Leaves() > lower.MaxLeaves {
		err = c.tooLarge()
	} else if written, err = write(*spec); err == nil {
		return written, nil
	}
	if *spec, err = c.shrink(ctx, *spec, inputs(), err); err != nil {
		return nil, err
	}
	return write(*spec)
}

// shrink returns a cheaper circuit that is proved equal to n, whose unfolding
// has met with refusal. That stands if there is none.
func (c *compilation) shrink(ctx context.Context, n *circuit.Node, inputs *space.Space, refusal error) (*circuit.Node, error) {
	if c.opts.Heuristic != Auto {
		return nil, refusal
	}
	j := newJudge(inputs, inputs, n)
	optimize.Shrink(ctx, optimize.Problem{Root: n, Space: inputs, Thresholds: c.opts.Form == Thresholds, Propose: j.propose}, c.opts.Seed)
	switch {
	case j.best != nil && j.best.Leaves() <= lower.MaxLeaves:
		c.unfolded = inputs.Cost(n)
		return j.best, nil
	case j.unproved > 0:
		return nil, c.refuse(c.policy.Expr.Extent(), "limit",
			fmt.Sprintf("the policy has more than %d leaves, and the proof of a smaller form ran out of budget", lower.MaxLeaves), "split the policy")
	case ctx.Err() != nil:
		return nil, c.refuse(c.policy.Expr.Extent(), "limit",
			"the search was stopped while the policy was still too large", "allow it more time")
	}
	return nil, refusal
}

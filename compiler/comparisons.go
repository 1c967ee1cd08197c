package compiler

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/lang"
)

// This file compiles to the form Comparisons. What OpenABE does and spends is
// in package stock.

const useBits = "use --target openabe-bits, which encodes any value"

// runComparisons compiles a policy that compares values, for OpenABE's own lists.
func (c *compilation) runComparisons(ctx context.Context) (*Result, error) {
	table, spec, err := c.restateForOpenABE()
	if err != nil {
		return nil, err
	}
	written, err := c.fit(ctx, &spec, func() *space.Space { return independent(spec, table.Cost) }, c.expand)
	if err != nil {
		return nil, err
	}
	j := &judge{cost: table.Cost, differ: func(n *circuit.Node) (space.Assignment, error) {
		return table.Equivalent(context.Background(), spec, n)
	}}
	stages, bound, err := c.improveComparisons(ctx, table, spec, written)
	if err != nil {
		return nil, err
	}
	// The earlier stages are nearer to the source, and so easier to prove.
	for _, n := range slices.Backward(stages) {
		if err := j.insist(n); err != nil {
			return nil, err
		}
	}

	r, err := c.result(ctx, written, j, bound, func(input int) lower.Attribute { return lower.Whole(table.Condition(input)) })
	if err != nil {
		return nil, err
	}
	r.Before = cmp.Or(r.Stock, r.Before)
	if numbers, dates := table.ComparesNumbers(); numbers && c.opts.AssumeOneValue {
		note := "this assumes that no list gives a number two values, which OpenABE allows and nothing checks"
		if dates {
			note += ", and that no two days count as one in OpenABE's time zone"
		}
		r.Notes = append(r.Notes, note)
	}
	return r, nil
}

// improveComparisons returns ever cheaper forms of spec, from written on, and a
// lower bound.
func (c *compilation) improveComparisons(ctx context.Context, table *stock.Table, spec, written *circuit.Node) (stages []*circuit.Node, bound int, err error) {
	stages = []*circuit.Node{written}
	best := func() *circuit.Node { return stages[len(stages)-1] }
	improves := func(n *circuit.Node) bool {
		cheaper := table.Cost(n) < table.Cost(best())
		if cheaper {
			stages = append(stages, n)
		}
		return cheaper
	}
	if c.opts.Heuristic != None {
		if merged, err := c.expand(table.Merge(ctx, spec)); err == nil {
			improves(merged)
		}
	}
	start := best()
	for again := true; again; again = improves(table.Polish(ctx, table.Merge(ctx, best()))) {
		found, err := c.searchComparisons(ctx, table, best(), c.opts.AssumeOneValue)
		if err != nil {
			return nil, 0, err
		}
		improves(found)
		root, inputs := table.Relax(best())
		bound = max(bound, optimize.LowerBound(ctx, optimize.Problem{Root: root, Space: inputs}))
		if c.opts.Heuristic != Auto || table.Cost(best()) <= bound {
			return stages, bound, nil
		}
	}
	if !c.opts.AssumeOneValue && table.RelatesComparisons(start) {
		// A search that takes each number to have one value sees more, and is often right anyway.
		guess, err := c.searchComparisons(ctx, table, start, true)
		if err == nil && table.Cost(guess) < table.Cost(best()) {
			if counter, err := table.Equivalent(ctx, start, guess); counter == nil && err == nil {
				improves(table.Polish(ctx, guess))
			}
		}
	}
	return stages, bound, nil
}

// searchComparisons returns the cheapest equal of n that the heuristic finds.
func (c *compilation) searchComparisons(ctx context.Context, table *stock.Table, n *circuit.Node, oneValue bool) (*circuit.Node, error) {
	if c.opts.Heuristic == None {
		return n, nil
	}
	root, inputs, back := table.ForSearch(n, oneValue)
	j := newJudge(inputs, inputs, root)
	if _, err := c.search(ctx, root, inputs, j); err != nil || j.best == nil {
		return n, err
	}
	return back(j.best), nil
}

// restateForOpenABE returns the specification on OpenABE's own lists, or why
// there is none that any list satisfies.
func (c *compilation) restateForOpenABE() (*stock.Table, *circuit.Node, error) {
	declared, err := c.satisfiable()
	if err != nil {
		return nil, nil, err
	}
	if err := c.checkOpenABEValues(); err != nil && declared {
		return nil, nil, err
	} else if err != nil {
		return nil, nil, c.neverSatisfiable()
	}
	table, spec, err := c.restate(c.opts.AssumeOneValue)
	if err != nil {
		return nil, nil, c.tooLarge()
	}
	// OpenABE's lists have every value that the source's have, but for the early dates.
	if _, dates := table.ComparesNumbers(); declared && !dates {
		return table, spec, nil
	}
	single, singleSpec, _ := c.restate(true)
	byOne, err := c.decided(single.Implies(context.Background(), singleSpec, circuit.Const(false)))
	switch {
	case err != nil || declared && byOne:
		return table, spec, err
	case declared:
		return nil, nil, c.refuse(c.policy.Expr.Extent(), "target-unsupported",
			"only dates before 1970 can satisfy this policy, and OpenABE has none", useBits)
	case byOne || c.file.Dialect != lang.OpenABE:
		// It takes a value outside its range, or two values. Only a policy that
		// was written for OpenABE can have meant that.
		return nil, nil, c.neverSatisfiable()
	}
	if bySeveral, err := c.decided(table.Implies(context.Background(), spec, circuit.Const(false))); !bySeveral {
		return nil, nil, cmp.Or(err, c.neverSatisfiable())
	}
	c.warnings = append(c.warnings, c.file.Diagnostic(c.policy.Expr.Extent(), lang.Warning, "openabe-two-values",
		"only a list with two values of one number can satisfy this policy",
		"OpenABE mixes their bits into values that the list never had; 'abec lint' shows which conditions conflict"))
	return table, spec, nil
}

func (c *compilation) restate(oneValue bool) (*stock.Table, *circuit.Node, error) {
	table := stock.New(oneValue, proofBudget)
	spec, err := table.Circuit(c.policy.Expr)
	return table, spec, err
}

// checkOpenABEValues refuses the values that OpenABE's own lists cannot hold.
func (c *compilation) checkOpenABEValues() error {
	var faults lang.Diagnostics
	seen := map[*lang.Attribute]bool{}
	check := func(attr *lang.Attribute, v lang.Constant) {
		switch {
		case attr.Type.Kind == lang.Time && !seen[attr]:
			seen[attr] = true
			faults = append(faults, c.refuse(attr.Span, "target-unsupported", lang.Quote(attr.Name)+" is a time, and OpenABE counts only whole days", useBits)...)
		case !stock.Fits(attr.Type) && !seen[attr]:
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
		case *lang.Gate, *lang.Match, *lang.Not, *lang.Paren, *lang.Ref, *lang.Relation, *lang.Tag:
		}
	})
	if len(faults) == 0 {
		return nil
	}
	slices.SortStableFunc(faults, func(a, b lang.Diagnostic) int { return a.Span.Start.Offset - b.Span.Start.Offset })
	return faults
}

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
	written, err := c.expand(spec)
	if err != nil {
		return nil, err
	}
	j := &judge{cost: table.Cost, differ: func(n *circuit.Node) (space.Assignment, error) {
		return table.Equivalent(context.Background(), spec, n)
	}}
	stages := []*circuit.Node{written}
	if c.opts.Heuristic != None {
		if merged, err := c.expand(table.Merge(ctx, spec)); err == nil && table.Cost(merged) < table.Cost(written) {
			stages = append(stages, merged)
		}
	}
	bound := 0
	for {
		found, err := c.searchComparisons(ctx, table, stages[len(stages)-1])
		if err != nil {
			return nil, err
		}
		root, inputs := table.Relax(found)
		bound = max(bound, optimize.LowerBound(ctx, optimize.Problem{Root: root, Space: inputs}))
		if stages = append(stages, found); c.opts.Heuristic != Auto || table.Cost(found) <= bound {
			break
		}
		polished := table.Polish(ctx, table.Merge(ctx, found))
		if table.Cost(polished) >= table.Cost(found) {
			break
		}
		stages = append(stages, polished)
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

// searchComparisons returns the cheapest equal of n that the heuristic finds.
func (c *compilation) searchComparisons(ctx context.Context, table *stock.Table, n *circuit.Node) (*circuit.Node, error) {
	if c.opts.Heuristic == None {
		return n, nil
	}
	root, inputs, back := table.ForSearch(n)
	j := newJudge(inputs, inputs, root)
	if _, err := c.search(ctx, root, inputs, j); err != nil || j.best == nil || j.bestCost >= table.Cost(n) {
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
		}
	})
	if len(faults) == 0 {
		return nil
	}
	slices.SortStableFunc(faults, func(a, b lang.Diagnostic) int { return a.Span.Start.Offset - b.Span.Start.Offset })
	return faults
}

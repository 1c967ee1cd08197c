package compiler

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/compiler/internal/optimize/paper"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/lang"
)

// Compile parses a source and compiles one of its policies.
//
// A fault in the source, including a policy that nothing satisfies, is a
// [lang.Diagnostics] error. When ctx ends, the search stops and Compile returns
// the best circuit that it can prove, with a note, rather than an error.
func Compile(ctx context.Context, src lang.Source, opts Options) (*Result, error) {
	file, err := lang.Parse(src)
	if err != nil {
		return nil, err
	}
	return CompileFile(ctx, file, opts)
}

// CompileFile is [Compile] for a source that is already parsed.
func CompileFile(ctx context.Context, file *lang.File, opts Options) (*Result, error) {
	c, err := newCompilation(file, opts)
	if err != nil {
		return nil, err
	}
	if c.opts.Form == Comparisons && c.comparesValues() {
		return c.runComparisons(ctx)
	}
	return c.run(ctx)
}

// compilation is the state of one compile.
type compilation struct {
	file   *lang.File
	policy *lang.Definition
	opts   Options

	model   *model.Model
	spec    *circuit.Node // the policy over values, in the model's space
	lowerer *lower.Lowerer
	// unfolded is what the policy costs as written, if spec had to be shrunk.
	unfolded int

	warnings lang.Diagnostics
}

func newCompilation(file *lang.File, opts Options) (*compilation, error) {
	opts, err := opts.resolve()
	if err != nil {
		return nil, err
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	policy, err := file.Policy(opts.Policy)
	if err != nil {
		return nil, err
	}
	if policy.Unpruned != nil && (opts.Form == Comparisons || opts.Form == Labels) {
		// Their lists are not held to the declarations, on which the pruning rests.
		whole := *policy
		whole.Expr = policy.Unpruned
		policy = &whole
	}
	c := &compilation{file: file, policy: policy, opts: opts, model: model.ForLowering()}
	if !model.Fits(policy.Expr) {
		return nil, c.tooManyWires()
	}
	if r := model.FirstRelation(policy.Expr); r != nil {
		return nil, unresolved(file, r)
	}
	if err := c.checkLabels(); err != nil {
		return nil, err
	}
	if opts.Form == Labels {
		c.model = model.ForLabels()
	}
	c.spec = c.model.Circuit(policy.Expr)
	c.lowerer = lower.New(c.model, opts.Encoding)
	return c, nil
}

// maxGrowth bounds the bits and leaves that lowering may add to a policy that is
// then to be searched, which takes some kilobytes for each.
const maxGrowth = 1 << 17

func (c *compilation) run(ctx context.Context) (*Result, error) {
	if ok, err := c.satisfiable(); !ok {
		return nil, cmp.Or(err, c.neverSatisfiable())
	}
	if c.lowerer.Width() > lower.MaxWidth {
		return nil, c.tooWide()
	}
	written, err := c.fit(ctx, &c.spec, c.weightedValues, func(n *circuit.Node) (*circuit.Node, error) { return c.lower(n, c.lowerer.Encode) })
	if err != nil {
		return nil, err
	}
	start := written
	if c.opts.Heuristic != None {
		start = c.simplifyValues(ctx, written)
	}
	searchable := c.lowerer.Width()+start.Leaves()-c.spec.Leaves() <= maxGrowth
	if searchable {
		c.lowerer.Offer()
	}

	j := newJudge(c.lowerer.Space, c.model.Space, c.spec)
	bound := 0
	if searchable {
		if bound, err = c.search(ctx, start, c.lowerer.Space, j); err != nil {
			return nil, err
		}
	}
	// The search's starting points are proved only if it found nothing better.
	for _, fallback := range []*circuit.Node{start, written} {
		if err := j.insist(fallback); err != nil {
			return nil, err
		}
	}
	r, err := c.result(ctx, written, j, bound, c.lowerer.Attribute)
	if err != nil {
		return nil, err
	}
	if !searchable && c.opts.Heuristic != None {
		r.Notes = append(r.Notes, "the lowered policy is too large to search, so only its whole comparisons were optimised")
	}
	r.Notes = append(r.Notes, undeclaredNotes(r)...)
	if c.opts.Gates {
		if err := c.useGates(ctx, r, j, start, written); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// lower encodes a circuit over values, and expands thresholds if the form asks.
func (c *compilation) lower(n *circuit.Node, encode func(*circuit.Node) (*circuit.Node, error)) (*circuit.Node, error) {
	n, err := encode(n)
	if errors.Is(err, lower.ErrTooLarge) {
		return nil, c.tooLarge()
	}
	if err != nil || c.opts.Form == Thresholds {
		return n, err
	}
	return c.expand(n)
}

// expand writes out the thresholds of n.
func (c *compilation) expand(n *circuit.Node) (*circuit.Node, error) {
	n, err := lower.ExpandThresholds(n)
	if errors.Is(err, lower.ErrTooLarge) {
		return nil, c.expansionTooLarge()
	}
	return n, err
}

// search runs the chosen heuristic, which hands what it finds to j, and returns
// a lower bound.
func (c *compilation) search(ctx context.Context, start *circuit.Node, inputs *space.Space, j *judge) (int, error) {
	problem := optimize.Problem{Root: start, Space: inputs, Thresholds: c.opts.Form == Thresholds, Propose: j.propose}
	switch c.opts.Heuristic {
	case Auto:
		opts := optimize.Options{Effort: efforts[c.opts.Effort], Seed: c.opts.Seed}
		if report := c.opts.Progress; report != nil {
			opts.Progress = func(done float64, cost int) { report(Progress{Done: done, Shares: cost}) }
		}
		return optimize.Auto(ctx, problem, opts), nil
	case None:
	default:
		weight := func(input int) int { return inputs.Leaves[input].Weight }
		found := paper.Run(ctx, string(c.opts.Heuristic), start, weight, c.opts.Tuning.params(), c.opts.Seed)
		if err := j.insist(found); err != nil {
			return 0, err
		}
	}
	return optimize.LowerBound(ctx, problem), nil
}

// result returns what j has proved, or else written. attribute describes an input.
func (c *compilation) result(ctx context.Context, written *circuit.Node, j *judge, bound int, attribute func(int) lower.Attribute) (*Result, error) {
	r := &Result{
		File: c.file, Policy: c.policy, Encoding: c.opts.Encoding, Form: c.opts.Form,
		Before: max(c.unfolded, j.cost(written)), Stock: stock.Shares(c.policy.Expr),
		LowerBound: max(1, bound), // a search that was cut short may have none
		Proved:     j.best != nil, Warnings: append(c.warnings, suspect.Warnings(context.WithoutCancel(ctx), c.file, c.policy)...),
		assumesOneValue: c.opts.AssumeOneValue,
	}
	best := j.best
	switch {
	case !r.Proved:
		best = written
		r.Notes = append(r.Notes, "every proof ran out of budget, so this is the policy as written, not optimised")
	case j.unproved > 0 && j.unproved < j.bestCost:
		r.Notes = append(r.Notes, fmt.Sprintf("the proof of a form with %d shares ran out of budget, so this is the last form that was proved", j.unproved))
	}
	if ctx.Err() != nil && c.opts.Heuristic != None {
		r.Notes = append(r.Notes, "the search was stopped early, so this is the best form so far")
	}
	r.After = j.cost(best)

	// Number the inputs that are left in order of first use, while their names fit.
	type named struct {
		node *circuit.Node
		// bytes adds up the names of all the node's shares.
		bytes int
	}
	leaves, distinct := map[int]named{}, 0
	root := circuit.Fold(best, func(n *circuit.Node, args []named) (out named) {
		if n.Kind() == circuit.KindLeaf {
			if _, seen := leaves[n.Input()]; !seen && distinct <= lower.MaxBytes {
				a := attribute(n.Input())
				leaves[n.Input()] = named{circuit.Leaf(len(r.Attributes)), a.Size()}
				r.Attributes, distinct = append(r.Attributes, Attribute(a)), distinct+a.Size()
			}
			return cmp.Or(leaves[n.Input()], named{n, lower.MaxBytes + 1})
		}
		nodes := make([]*circuit.Node, len(args))
		for i, a := range args {
			nodes[i], out.bytes = a.node, min(out.bytes+a.bytes, lower.MaxBytes+1)
		}
		return named{circuit.AtLeast(n.Need(), nodes...), out.bytes}
	})
	if root.bytes > lower.MaxBytes {
		return nil, c.namesTooLong()
	}
	r.Circuit = root.node
	return r, nil
}

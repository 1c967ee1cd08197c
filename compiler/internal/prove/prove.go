// Package prove decides implication and equivalence between circuits, over the
// assignments that a [space.Space] says can occur.
//
// It is the check on everything that the optimisers produce, and shares no
// logic with them. A query's outcome depends on its circuits, its space and the
// budget alone: not on time, and not on earlier queries. Each counterexample is
// evaluated on the original circuits before it is returned.
//
// docs/proof.md describes the method.
package prove

import (
	"context"
	"errors"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove/bdd"
	"github.com/abec/abec/compiler/internal/prove/sat"
	"github.com/abec/abec/compiler/internal/prove/work"
	"github.com/abec/abec/compiler/internal/space"
)

// ErrBudget means that a query was neither proved nor refuted within its budget.
var ErrBudget = errors.New("the proof ran out of budget")

var errBadCounterexample = errors.New("internal error: the prover's counterexample does not hold")

// defaultBudget is about ten seconds of work.
const defaultBudget = 400_000_000

// Prover answers queries about circuits over one space, from one goroutine at
// a time. The space may gain fields and leaves between queries.
type Prover struct {
	budget int64
	meter  work.Meter
	query
	engines []engine
	table   bdd.Table
	solver  sat.Solver
}

// New returns a prover that spends up to budget steps on each query, or a
// default number if budget is 0.
func New(s *space.Space, budget int64) *Prover {
	if budget == 0 {
		budget = defaultBudget
	}
	return &Prover{budget: budget, query: query{space: s}, engines: portfolio}
}

// Implies returns nil, nil if b is true wherever a is. Otherwise it returns an
// assignment under which a is true and b false, or [ErrBudget], or ctx's error.
func (p *Prover) Implies(ctx context.Context, a, b *circuit.Node) (space.Assignment, error) {
	return p.ask(ctx, a, b, false, func() (solution, error) { return p.decide(goal{p.a, p.b.Not()}) })
}

// Equivalent is like [Prover.Implies] in both directions: a and b differ under
// the assignment that it returns.
func (p *Prover) Equivalent(ctx context.Context, a, b *circuit.Node) (space.Assignment, error) {
	return p.ask(ctx, a, b, true, func() (solution, error) {
		return p.decide(goal{p.a, p.b.Not()}, goal{p.b, p.a.Not()})
	})
}

// Smallest is like [Prover.Implies], but its assignment has the fewest fields
// present. Among those it takes the fields in order of first appearance in a,
// then b, and gives each the lowest value that it can, leaving it out only if
// it must.
func (p *Prover) Smallest(ctx context.Context, a, b *circuit.Node) (space.Assignment, error) {
	return p.ask(ctx, a, b, false, func() (solution, error) { return p.smallest(goal{p.a, p.b.Not()}) })
}

// ask loads a query, runs search on it and checks what that finds.
func (p *Prover) ask(ctx context.Context, a, b *circuit.Node, eitherWay bool, search func() (solution, error)) (space.Assignment, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p.meter.Start(ctx, p.budget)
	p.load(a, b)
	m, err := search()
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil || m == nil {
		return nil, err
	}
	counter := p.assignment(m)
	if inA, inB := p.eval(counter); inA == inB || inB && !eitherWay {
		return nil, errBadCounterexample
	}
	return counter, nil
}

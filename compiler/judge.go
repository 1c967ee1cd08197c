package compiler

import (
	"context"
	"errors"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// errMiscompiled means that a step which is meant to be exact was not.
var errMiscompiled = errors.New("internal error: the compiled circuit differs from the policy, so nothing was emitted; please report this")

// A judge keeps the cheapest circuit that it has proved equal to a
// specification. A search can get a result out in no other way.
type judge struct {
	cost func(*circuit.Node) int
	// differ is the proof. It returns neither a counterexample nor an error for a
	// circuit that equals the specification.
	differ func(*circuit.Node) (space.Assignment, error)

	best     *circuit.Node
	bestCost int
	// unproved is the cost of the cheapest circuit whose proof ran out of
	// budget, or 0.
	unproved int
	gaveUp   []*circuit.Node
}

// newJudge returns a judge of circuits over inputs. The specification has its
// own leaves, in values, on the same fields.
func newJudge(inputs, values *space.Space, spec *circuit.Node) *judge {
	both := &space.Space{Fields: inputs.Fields, Leaves: slices.Clone(inputs.Leaves)}
	index := make(map[space.Leaf]int, len(inputs.Leaves))
	for i, leaf := range inputs.Leaves {
		leaf.Weight = 1
		index[leaf] = i
	}
	spec = spec.Substitute(func(input int) *circuit.Node {
		leaf := values.Leaves[input]
		leaf.Weight = 1
		if _, ok := index[leaf]; !ok {
			index[leaf] = len(both.Leaves)
			both.Leaves = append(both.Leaves, leaf)
		}
		return circuit.Leaf(index[leaf])
	})
	prover := prove.New(both, proofBudget)
	// What is proved equal to a large specification takes its place, so that each
	// proof has only one step of the search to cover.
	chain := spec.Leaves() > optimize.MaxJump
	return &judge{cost: inputs.Cost, differ: func(n *circuit.Node) (space.Assignment, error) {
		// A cancelled compile still owes a proved result. The budget bounds the wait.
		counter, err := prover.Equivalent(context.Background(), spec, n)
		if chain && counter == nil && err == nil {
			spec = n
		}
		return counter, err
	}}
}

// proofBudget is the prover's default, except in tests.
var proofBudget int64

// propose returns an assignment on which n differs from the specification, or
// [prove.ErrBudget], or neither if n is proved.
func (j *judge) propose(n *circuit.Node) (space.Assignment, error) {
	counter, err := j.differ(n)
	cost := j.cost(n)
	switch {
	case err != nil:
		j.gaveUp = append(j.gaveUp, n)
		if j.unproved == 0 || cost < j.unproved {
			j.unproved = cost
		}
	case counter == nil && (j.best == nil || cost < j.bestCost):
		j.best, j.bestCost = n, cost
	}
	return counter, err
}

// insist proposes a circuit that is meant to be right by construction, if it
// would be an improvement, and fails if it is wrong.
func (j *judge) insist(n *circuit.Node) error {
	if j.best != nil && j.bestCost <= j.cost(n) || slices.Contains(j.gaveUp, n) {
		return nil
	}
	counter, err := j.propose(n)
	switch {
	case counter != nil:
		return errMiscompiled
	case errors.Is(err, prove.ErrBudget):
		return nil
	}
	return err
}

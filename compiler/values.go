package compiler

import (
	"cmp"
	"context"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize"
)

// simplifyValues returns the cheapest of written and the lowerings that work on
// values first. Moving whole comparisons about is far easier before they are
// split into bits, and it can bring together ranges that then merge.
func (c *compilation) simplifyValues(ctx context.Context, written *circuit.Node) *circuit.Node {
	if !c.comparesValues() {
		return written
	}
	merged := c.lowerer.Merge(c.spec)
	forms := []*circuit.Node{merged}
	// Labels are not split, so for them the main search is one over values.
	if c.opts.Heuristic == Auto && c.opts.Form != Labels && c.repeatsField(merged) {
		forms = append(forms, c.lowerer.Merge(c.searchValues(ctx, merged)))
	}
	best := written
	for _, form := range forms {
		// A form that is too large is no better than written, which was not.
		n, err := c.lower(form, c.lowerer.EncodeMerged)
		if err == nil && c.lowerer.Space.Cost(n) <= c.lowerer.Space.Cost(best) {
			best = n
		}
	}
	return best
}

func (c *compilation) comparesValues() bool {
	for _, f := range c.model.Fields {
		if f.Attr != nil {
			return true
		}
	}
	return false
}

// repeatsField reports whether n examines a field under more than one gate.
// If not, nothing can be gained by moving its comparisons.
func (c *compilation) repeatsField(n *circuit.Node) bool {
	gateOf := map[int]*circuit.Node{}
	repeats := false
	circuit.Fold(n, func(gate *circuit.Node, _ []struct{}) struct{} {
		for _, a := range gate.Args() {
			if a.Kind() == circuit.KindLeaf {
				field := c.model.Space.Leaves[a.Input()].Field
				repeats = repeats || gateOf[field] != nil && gateOf[field] != gate
				gateOf[field] = gate
			}
		}
		return struct{}{}
	})
	return repeats
}

// searchValues optimises a circuit over values, each leaf costing what its
// lowering does.
func (c *compilation) searchValues(ctx context.Context, n *circuit.Node) *circuit.Node {
	weighted := c.weightedValues()
	j := newJudge(weighted, c.model.Space, c.spec)
	optimize.Auto(ctx,
		optimize.Problem{Root: n, Space: weighted, Thresholds: true, Propose: j.propose},
		optimize.Options{Effort: optimize.Fast, Seed: c.opts.Seed})
	// Merging joins the arguments of a written-out threshold that test one attribute.
	if n.Leaves() != c.spec.Leaves() {
		if found := optimize.Thresholds(ctx, c.spec, weighted); found != nil && j.cost(found) < j.cost(cmp.Or(j.best, n)) {
			_, _ = j.propose(found) // the judge keeps it only if it is proved
		}
	}
	if j.best == nil {
		return n
	}
	return j.best
}

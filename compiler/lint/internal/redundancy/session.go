package redundancy

import (
	"context"
	"errors"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// budget bounds the work on one file, in proportion to its size. Once any part
// is used up, every further question is left undecided.
type budget struct {
	// steps is how many more nodes the simulator may visit, and nodes how many
	// more the prover may be given.
	steps, nodes int64
	// reserve is the prover's work for queries that are hard for their size.
	reserve int64
}

func newBudget(sourceBytes int) *budget {
	size := int64(sourceBytes)
	return &budget{steps: 200_000_000 + 300*size, nodes: 1_000_000 + 10*size, reserve: 80_000_000 + 100*size}
}

func (b *budget) spent() bool { return b.steps <= 0 || b.nodes <= 0 || b.reserve <= 0 }

// An easy query takes no more of the prover's work than this.
const easyBase, easyPerNode = 20_000, 200

// session puts questions about a few nodes to the prover. It has a space of
// its own, so that a question costs nothing for the rest of the graph.
type session struct {
	budget   *budget
	space    space.Space
	fields   []*field
	indexes  map[*field]int
	circuits map[*node]*circuit.Node
	size     int
}

func (g *graph) newSession() *session {
	return &session{budget: g.budget, indexes: map[*field]int{}, circuits: map[*node]*circuit.Node{}}
}

func (s *session) circuit(n *node) *circuit.Node {
	c := s.circuits[n]
	switch {
	case c != nil:
		return c
	case s.budget.spent():
		return circuit.Const(false) // solve will refuse it
	case n.field == nil:
		c = circuit.AtLeast(n.need, s.args(n, nil)...)
	default:
		i, ok := s.indexes[n.field]
		if !ok {
			i = len(s.fields)
			s.indexes[n.field] = i
			s.fields = append(s.fields, n.field)
			s.space.Fields = append(s.space.Fields, n.field.Field)
		}
		leaf := n.leaf
		leaf.Field = i
		c = circuit.Leaf(len(s.space.Leaves))
		s.space.Leaves = append(s.space.Leaves, leaf)
	}
	s.size += 1 + len(n.args)
	s.circuits[n] = c
	return c
}

// args returns the circuits of n's arguments other than skip.
func (s *session) args(n *node, skip *edge) []*circuit.Node {
	args := make([]*circuit.Node, 0, len(n.args))
	for _, e := range n.args {
		if e != skip {
			args = append(args, s.circuit(e.arg))
		}
	}
	return args
}

// demand is some circuits that must be true, and some that must be false.
type demand struct{ all, none []*circuit.Node }

func (d *demand) require(c *circuit.Node, value bool) {
	if value {
		d.all = append(d.all, c)
	} else {
		d.none = append(d.none, c)
	}
}

// solve returns an assignment that meets d, or nil if there is none.
func (s *session) solve(ctx context.Context, d demand) (space.Assignment, error) {
	if s.budget.spent() {
		return nil, prove.ErrBudget
	}
	s.budget.nodes -= int64(s.size)
	all, none := circuit.And(d.all...), circuit.Or(d.none...)
	// The prover does not say what it spent, so its allowance grows in steps.
	for allowance := easyBase + easyPerNode*int64(s.size); ; {
		counter, err := prove.New(&s.space, allowance).Implies(ctx, all, none)
		if !errors.Is(err, prove.ErrBudget) || s.budget.spent() {
			return counter, err
		}
		allowance = min(8*allowance, s.budget.reserve)
		s.budget.reserve -= allowance
	}
}

// adopt makes an assignment from solve part of the graph's current list.
func (s *session) adopt(a space.Assignment) {
	for i, v := range a {
		s.fields[i].set(v)
	}
}

package shape

import (
	"context"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/span"
)

// maxGates bounds the different uses of gates that one search considers.
const maxGates = 1 << 12

// Polish returns a formula that equals root over s, and costs no more.
type Polish func(root *circuit.Node, s *space.Space) *circuit.Node

// Gates is like [Thresholds], but may also use each gate for which accept holds,
// and returns nil unless it does. The formulas above and below the gates go
// through polish, with each gate as a tag.
func Gates(ctx context.Context, root *circuit.Node, s *space.Space, work int, accept func(*span.Gate) bool, polish Polish) *span.Node {
	f := newFinder(ctx, s, min(root.Leaves(), maxGates), work)
	f.gates = &gateTable{accept: accept, first: len(s.Leaves), inputs: map[string]int{}}
	best := f.improve(f.load(root))
	if !slices.ContainsFunc(best.Nodes(), func(e *expr.Expr) bool { return e.Kind == circuit.KindLeaf && e.Input >= f.gates.first }) {
		return nil
	}

	wider := &space.Space{Fields: slices.Clone(s.Fields), Leaves: slices.Clone(s.Leaves)}
	for _, leaf := range f.b.Space.Leaves[f.gates.first:][:len(f.gates.uses)] {
		leaf.Field = len(wider.Fields)
		wider.Fields, wider.Leaves = append(wider.Fields, space.Field{}), append(wider.Leaves, leaf)
	}
	done := map[*expr.Expr]*span.Node{}
	var tree func(*expr.Expr) *span.Node
	tree = func(e *expr.Expr) *span.Node {
		if done[e] != nil {
			return done[e]
		}
		formula := e.Circuit()
		if e.IsGate() {
			// An argument that can never hold is still an argument.
			if polished := polish(formula, wider); polished.Leaves() > 0 {
				formula = polished
			}
		}
		done[e] = circuit.Fold(formula, func(n *circuit.Node, args []*span.Node) *span.Node {
			if n.Input() < f.gates.first {
				return &span.Node{Input: max(n.Input(), 0), Need: n.Need(), Args: args}
			}
			use := f.gates.uses[n.Input()-f.gates.first]
			for _, a := range use.args {
				args = append(args, tree(a))
			}
			return &span.Node{Gate: use.gate, Args: args}
		})
		return done[e]
	}
	return tree(best)
}

// gateTable holds the uses of gates. In a formula, each is one of the spare leaves.
type gateTable struct {
	accept func(*span.Gate) bool
	first  int // the input of uses[0]
	uses   []gateUse
	inputs map[string]int
}

type gateUse struct {
	gate *span.Gate
	args []*expr.Expr
}

// apply returns g over args: as a gate where it may be one, or else as its formula.
func (f *finder) apply(g *span.Gate, args []*expr.Expr) *expr.Expr {
	t := f.gates
	if t == nil || t.first+len(t.uses) == len(f.b.Space.Leaves) || !t.accept(g) {
		return f.b.Import(meaning(g), func(v int) *expr.Expr { return args[v] })
	}
	key, cost := g.Bytes(), 0
	for _, a := range args {
		key, cost = fmt.Append(key, " ", a.ID), cost+a.Cost
	}
	input, ok := t.inputs[string(key)]
	if !ok {
		input = t.first + len(t.uses)
		t.inputs[string(key)], t.uses = input, append(t.uses, gateUse{g, args})
		f.b.Space.Leaves[input].Weight = cost
	}
	return f.b.Leaf(input)
}

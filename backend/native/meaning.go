package native

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler/circuit"
)

// This file says what a stranger's formula means, for people. Writing out a gate
// of package span is costly, and nested ones multiply, so the work is bounded here.
// Reading and decrypting a file need none of it.

// apply returns what p's own node means, over the given arguments.
func apply(p *lsss.Policy, args []*circuit.Node) *circuit.Node {
	if p.Gate != nil {
		return p.Gate.Formula(args)
	}
	return circuit.AtLeast(p.Need, args...)
}

// circuitOf returns what a formula means, or nil if writing out its gates would
// take more than that many of the prover's steps. Its input i is names[i].
func circuitOf(formula *lsss.Policy, steps int64) (root *circuit.Node, names []string) {
	const stepsPerGate, stepsPerLeaf = 40_000, 32 // the worst gate takes about a millisecond
	leaves := map[string]*circuit.Node{}
	var walk func(*lsss.Policy) *circuit.Node
	walk = func(p *lsss.Policy) *circuit.Node {
		if len(p.Args) == 0 {
			if leaves[p.Attribute] == nil {
				leaves[p.Attribute] = circuit.Leaf(len(names))
				names = append(names, p.Attribute)
			}
			return leaves[p.Attribute]
		}
		args := make([]*circuit.Node, len(p.Args))
		for i, arg := range p.Args {
			if args[i] = walk(arg); args[i] == nil {
				return nil
			}
		}
		n := apply(p, args)
		if p.Gate != nil {
			if steps -= stepsPerGate + stepsPerLeaf*int64(n.Leaves()); steps < 0 {
				return nil
			}
		}
		return n
	}
	root = walk(formula)
	return root, names
}

// formatFormula returns a formula on one line. Gates, and long names that recur,
// would make that far larger than the file, so it is cut short.
func formatFormula(formula *lsss.Policy) string {
	w := formulaWriter{nodes: map[*lsss.Policy]*circuit.Node{}}
	if !w.policy(formula) {
		w.out.WriteString(" …")
	}
	return w.out.String()
}

// formulaWriter's methods report whether there is room for more.
type formulaWriter struct {
	out   strings.Builder
	nodes map[*lsss.Policy]*circuit.Node // what each means, with its argument i as input i
}

func (w *formulaWriter) policy(p *lsss.Policy) bool {
	const longest = 64 << 10
	if len(p.Args) == 0 {
		w.out.WriteString(strconv.Quote(p.Attribute))
		return w.out.Len() <= longest
	}
	if w.nodes[p] == nil {
		inputs := make([]*circuit.Node, len(p.Args))
		for i := range inputs {
			inputs[i] = circuit.Leaf(i)
		}
		w.nodes[p] = apply(p, inputs)
	}
	return w.node(w.nodes[p], p.Args)
}

func (w *formulaWriter) node(n *circuit.Node, inputs []*lsss.Policy) bool {
	if n.Kind() == circuit.KindLeaf {
		return w.policy(inputs[n.Input()])
	}
	separator := map[circuit.Kind]string{circuit.KindAnd: " and ", circuit.KindOr: " or "}[n.Kind()]
	if separator == "" {
		separator = ", "
		fmt.Fprintf(&w.out, "%d of ", n.Need())
	}
	w.out.WriteString("(")
	for i, arg := range n.Args() {
		if i > 0 {
			w.out.WriteString(separator)
		}
		if !w.node(arg, inputs) {
			return false
		}
	}
	w.out.WriteString(")")
	return true
}

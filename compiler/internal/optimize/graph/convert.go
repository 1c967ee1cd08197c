package graph

import "github.com/abec/abec/compiler/circuit"

// load adds a circuit over the variables, or returns unknown for want of memory.
func (g *graph) load(c *circuit.Node) ref {
	return circuit.Fold(c, func(c *circuit.Node, args []ref) ref {
		switch {
		case g.bytes() > maxBytes/2: // the rest is for the steps of a search
			return unknown
		case c.Kind() == circuit.KindFalse:
			return never
		case c.Kind() == circuit.KindLeaf:
			return g.variable(c.Input())
		}
		return g.atLeast(c.Need(), args)
	})
}

// circuits is the inverse of load. The results share the nodes that roots do.
func (g *graph) circuits(roots []ref) (circuits []*circuit.Node) {
	done := map[ref]*circuit.Node{never: circuit.Const(false), always: circuit.Const(true)}
	for v := range g.weights {
		done[g.variable(v)] = circuit.Leaf(v)
	}
	var walk func(n ref) *circuit.Node
	walk = func(n ref) *circuit.Node {
		if c, ok := done[n]; ok {
			return c
		}
		var args []*circuit.Node
		for v := range g.vars(n).all() {
			args = append(args, done[g.variable(v)])
		}
		for _, a := range g.gates(n) {
			args = append(args, walk(a))
		}
		done[n] = circuit.AtLeast(g.need(n, len(args)), args...)
		return done[n]
	}
	for _, root := range roots {
		circuits = append(circuits, walk(root))
	}
	return circuits
}

// copy adds a gate like n, a node of any graph, over the images of its arguments.
func (g *graph) copy(from *graph, n ref, ofVar func(int) ref, ofGate func(ref) ref) ref {
	var args []ref
	for v := range from.vars(n).all() {
		args = append(args, ofVar(v))
	}
	for _, a := range from.gates(n) {
		args = append(args, ofGate(a))
	}
	g.work += int64((8 + g.width) * len(args))
	return g.atLeast(from.need(n, len(args)), args)
}

// rewrite adds root, a node of any graph, with an image for each variable. It
// passes each gate through after, if that is not nil.
func (g *graph) rewrite(from *graph, root ref, ofVar func(int) ref, after func(ref) ref) ref {
	done := map[ref]ref{never: never, always: always}
	var walk func(n ref) ref
	walk = func(n ref) ref {
		r, ok := done[n]
		if !ok {
			if r = g.copy(from, n, ofVar, walk); after != nil {
				r = after(r)
			}
			done[n] = r
		}
		return r
	}
	return walk(root)
}

package bench

import (
	"fmt"
	"math"
	"strings"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

// This file writes and reads ABC's eqn format: a line for each gate.

// wire is a named signal, and the number of paths to it. A threshold counts as
// one gate, as it does in a key.
type wire struct {
	name  string
	paths int
}

type eqnWriter struct {
	inputs map[string]wire
	gates  []string
}

func (w *eqnWriter) input(key string) wire {
	if _, ok := w.inputs[key]; !ok {
		w.inputs[key] = wire{fmt.Sprint("x", len(w.inputs)), 1}
	}
	return w.inputs[key]
}

func (w *eqnWriter) join(operator string, names ...string) string {
	w.gates = append(w.gates, fmt.Sprintf("g%d = %s;\n", len(w.gates), strings.Join(names, operator)))
	return fmt.Sprint("g", len(w.gates)-1)
}

// atLeast writes a threshold out by halving its arguments, as the compiler does.
func (w *eqnWriter) atLeast(need int, args []wire) wire {
	names, paths := make([]string, len(args)), 0
	for i, a := range args {
		names[i], paths = a.name, paths+min(a.paths, math.MaxInt-paths)
	}
	done := map[[3]int]string{}
	var of func(k, from, to int) string
	of = func(k, from, to int) string {
		key, middle := [3]int{k, from, to}, (from+to)/2
		switch {
		case done[key] != "":
		case k == 1:
			done[key] = w.join("+", names[from:to]...)
		case k == to-from:
			done[key] = w.join("*", names[from:to]...)
		default:
			var ways []string
			for j := max(0, k-(to-middle)); j <= min(k, middle-from); j++ {
				switch j {
				case 0:
					ways = append(ways, of(k, middle, to))
				case k:
					ways = append(ways, of(k, from, middle))
				default:
					ways = append(ways, w.join("*", of(j, from, middle), of(k-j, middle, to)))
				}
			}
			done[key] = w.join("+", ways...)
		}
		return done[key]
	}
	return wire{of(need, 0, len(args)), paths}
}

func (w *eqnWriter) finish(output wire) (eqn string, paths int) {
	inputs := make([]string, len(w.inputs))
	for i := range inputs {
		inputs[i] = fmt.Sprint("x", i)
	}
	return fmt.Sprintf("INORDER = %s;\nOUTORDER = f;\n%sf = %s;\n", strings.Join(inputs, " "), strings.Join(w.gates, ""), output.name), output.paths
}

// sourceEquations returns a policy gate for gate, each let once, and its paths.
// These are 0 if it has anything but tags.
func sourceEquations(e lang.Expr) (eqn string, paths int) {
	w, lets, tagsOnly := eqnWriter{inputs: map[string]wire{}}, map[*lang.Definition]wire{}, true
	var walk func(e lang.Expr) wire
	walk = func(e lang.Expr) wire {
		switch e := e.(type) {
		case *lang.Tag:
			return w.input(e.Name)
		case *lang.Paren:
			return walk(e.X)
		case *lang.Ref:
			if _, ok := lets[e.Def]; !ok {
				lets[e.Def] = walk(e.Def.Expr)
			}
			return lets[e.Def]
		case *lang.Gate:
			args := make([]wire, len(e.Args))
			for i, a := range e.Args {
				args[i] = walk(a)
			}
			return w.atLeast(e.Need, args)
		case *lang.Compare, *lang.In, *lang.Match, *lang.Not, *lang.Relation:
		}
		tagsOnly = false
		return wire{name: "0"}
	}
	if output := walk(e); tagsOnly {
		return w.finish(output)
	}
	return "", 0
}

// circuitEquations is [sourceEquations] for a lowered policy.
func circuitEquations(root *circuit.Node) (eqn string, paths int) {
	w := eqnWriter{inputs: map[string]wire{}}
	return w.finish(circuit.Fold(root, func(n *circuit.Node, args []wire) wire {
		if len(args) == 0 {
			return w.input(fmt.Sprint(n.Input()))
		}
		return w.atLeast(n.Need(), args)
	}))
}

// monotonePaths returns the number of paths in what ABC wrote. It returns 0 if
// one of them negates its input, since no key can hold that.
func monotonePaths(eqn string) int {
	// counts has the paths to each signal with an even and an odd number of negations.
	counts := map[string][2]int{}
	_, eqn, _ = strings.Cut(eqn, "INORDER =")
	inputs, gates, _ := strings.Cut(eqn, ";")
	for _, name := range strings.Fields(inputs) {
		counts[name] = [2]int{1, 0}
	}
	for gate := range strings.SplitSeq(gates, ";") {
		name, terms, _ := strings.Cut(gate, "=")
		var sum [2]int
		for _, term := range strings.FieldsFunc(terms, func(c rune) bool { return strings.ContainsRune("*+ \r\n", c) }) {
			signal, negated := strings.CutPrefix(term, "!")
			c, known := counts[signal]
			if negated {
				c[0], c[1] = c[1], c[0]
			}
			if !known && strings.TrimSpace(name) != "OUTORDER" {
				return 0 // not the gates of an and-inverter graph, in order
			}
			sum = [2]int{sum[0] + min(c[0], math.MaxInt-sum[0]), sum[1] + min(c[1], math.MaxInt-sum[1])}
		}
		counts[strings.TrimSpace(name)] = sum
	}
	if counts["f"][1] > 0 {
		return 0
	}
	return counts["f"][0]
}

package anneal

import (
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// Prune returns f without the nodes that one walk from the top finds to have no
// duty. It is for what a [Searcher] cannot load: f may be of any size, and may
// have threshold gates.
func (t *Table) Prune(f *circuit.Node) *circuit.Node {
	e := evaluator{t, map[*circuit.Node][]uint64{}}
	return e.prune(f, slices.Repeat([]uint64{^uint64(0)}, t.stride()))
}

// evaluator computes the columns of circuits.
type evaluator struct {
	*Table
	done map[*circuit.Node][]uint64
}

func (e evaluator) part(column []uint64, phase points.Phase) []uint64 {
	if phase == points.On {
		return column[:e.words[points.On]]
	}
	return column[e.words[points.On]:]
}

// phaseOf returns the phase on which any one argument satisfies an AND or an OR.
func phaseOf(f *circuit.Node) points.Phase {
	if f.Kind() == circuit.KindAnd {
		return points.Off
	}
	return points.On
}

func (e evaluator) agree(f *circuit.Node) []uint64 {
	if f.Kind() == circuit.KindLeaf {
		return e.column(f.Input())
	}
	column, ok := e.done[f]
	switch {
	case ok:
	case f.Kind() == circuit.KindThreshold:
		column, _ = e.count(f.Need(), f.Args())
	default:
		column = slices.Clone(e.agree(f.Args()[0]))
		some, all := e.part(column, phaseOf(f)), e.part(column, phaseOf(f).Other())
		for _, a := range f.Args()[1:] {
			unite(some, some, e.part(e.agree(a), phaseOf(f)))
			intersect(all, all, e.part(e.agree(a), phaseOf(f).Other()))
		}
	}
	e.done[f] = column
	return column
}

// count returns where a gate agrees, and where it could spare an argument.
func (e evaluator) count(need int, args []*circuit.Node) (enough, spare []uint64) {
	g, columns := lanes.Gate{Need: need}, make([][]uint64, len(args))
	for i, a := range args {
		g.Args, columns[i] = append(g.Args, int32(i)), e.agree(a)
	}
	enough, spare = make([]uint64, e.stride()), make([]uint64, e.stride())
	words, phase := make([]uint64, len(args)), points.On
	for w := range enough {
		if w == e.words[points.On] {
			phase = points.Off
		}
		for i, column := range columns {
			words[i] = column[w]
		}
		_, enough[w], spare[w] = g.Count(phase, words)
	}
	return enough, spare
}

// prune returns a part of f that still agrees with duty, here a whole column.
func (e evaluator) prune(f *circuit.Node, duty []uint64) *circuit.Node {
	var args []*circuit.Node
	switch {
	case countBits(e.part(duty, points.On)) == 0:
		return circuit.Const(false)
	case countBits(e.part(duty, points.Off)) == 0:
		return circuit.Const(true)
	case f.Kind() == circuit.KindLeaf:
		return f
	case f.Kind() == circuit.KindThreshold:
		if args = e.pruneThreshold(f, duty); slices.ContainsFunc(args, isConstant) {
			return e.prune(circuit.AtLeast(f.Need(), args...), duty)
		}
	default:
		args = e.pruneAndOr(f, duty)
	}
	if slices.Equal(args, f.Args()) {
		return f
	}
	return circuit.AtLeast(f.Need(), args...)
}

func isConstant(f *circuit.Node) bool { return f.Leaves() == 0 }

// pruneAndOr gives each argument the duty that is met neither by the earlier
// ones, as pruned, nor by the later ones.
func (e evaluator) pruneAndOr(f *circuit.Node, duty []uint64) []*circuit.Node {
	phase, args := phaseOf(f), slices.Clone(f.Args())
	words := e.words[phase]
	later := make([]uint64, len(args)*words)
	for i := len(args) - 1; i > 0; i-- {
		unite(later[(i-1)*words:i*words], later[i*words:], e.part(e.agree(args[i]), phase))
	}
	left, own := slices.Clone(e.part(duty, phase)), slices.Clone(duty)
	for i, a := range args {
		subtract(e.part(own, phase), left, later[i*words:])
		if args[i] = e.prune(a, own); !isConstant(args[i]) {
			subtract(left, left, e.part(e.agree(args[i]), phase))
		}
	}
	return args
}

// pruneThreshold stops at the first argument that becomes a constant.
func (e evaluator) pruneThreshold(f *circuit.Node, duty []uint64) []*circuit.Node {
	args := slices.Clone(f.Args())
	_, spare := e.count(f.Need(), args)
	own := make([]uint64, len(duty))
	for i, a := range args {
		intersect(own, duty, e.agree(a))
		subtract(own, own, spare)
		if args[i] = e.prune(a, own); isConstant(args[i]) {
			break
		} else if args[i] != a {
			_, spare = e.count(f.Need(), args)
		}
	}
	return args
}

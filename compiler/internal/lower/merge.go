package lower

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
)

// Merge returns n, a circuit of the model, with the comparisons on one
// attribute that meet in a gate replaced by an OR of disjoint ranges.
func (l *Lowerer) Merge(n *circuit.Node) *circuit.Node {
	return circuit.Fold(n, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
		if len(args) == 0 {
			return n
		}
		// Rebuilding first flattens what merging the arguments has unwrapped.
		n = circuit.AtLeast(n.Need(), args...)
		groups := l.group(n.Args(), true)
		switch {
		case len(groups) == len(n.Args()):
			return n
		case len(groups) == 1:
			return l.ranges(groups[0].field, interval.AtLeast(n.Need(), groups[0].sets...))
		case n.Kind() == circuit.KindThreshold:
			return n // its arguments count one by one
		}
		merged := make([]*circuit.Node, len(groups))
		for i, g := range groups {
			switch {
			case len(g.sets) <= 1:
				merged[i] = g.first
			case n.Kind() == circuit.KindOr:
				merged[i] = l.ranges(g.field, interval.Union(g.sets...))
			default:
				merged[i] = l.ranges(g.field, interval.AtLeast(len(g.sets), g.sets...))
			}
		}
		if n.Kind() == circuit.KindOr {
			return circuit.Or(merged...)
		}
		return circuit.And(merged...)
	})
}

// group is the arguments of a gate that compare one attribute and nothing
// else, or else a single other argument, which has no sets.
type group struct {
	first *circuit.Node
	field int
	sets  []interval.Set
}

// group partitions args in order of first appearance, or leaves each alone if
// join is false.
func (l *Lowerer) group(args []*circuit.Node, join bool) []group {
	groups := make([]group, 0, len(args))
	index := map[int]int{}
	for _, a := range args {
		if !join {
			groups = append(groups, group{first: a})
			continue
		}
		field, set, ok := l.asSet(a)
		if !ok {
			groups = append(groups, group{first: a})
		} else if i, seen := index[field]; seen {
			groups[i].sets = append(groups[i].sets, set)
		} else {
			index[field] = len(groups)
			groups = append(groups, group{a, field, []interval.Set{set}})
		}
	}
	return groups
}

// asSet recognises a range of an attribute, or an OR of ranges of one. Tags
// are left to the optimiser, so that the published heuristics see them as written.
func (l *Lowerer) asSet(n *circuit.Node) (field int, set interval.Set, ok bool) {
	if n.Kind() == circuit.KindLeaf {
		field = l.model.Space.Leaves[n.Input()].Field
		if l.model.Fields[field].Attr == nil {
			return 0, nil, false
		}
		_, set = l.leafSet(n)
		return field, set, true
	}
	if n.Kind() != circuit.KindOr {
		return 0, nil, false
	}
	var sets []interval.Set
	for i, a := range n.Args() {
		f, s, ok := l.asSet(a)
		if !ok || i > 0 && f != field {
			return 0, nil, false
		}
		field, sets = f, append(sets, s)
	}
	return field, interval.Union(sets...), true
}

func (l *Lowerer) leafSet(n *circuit.Node) (field int, set interval.Set) {
	leaf := l.model.Space.Leaves[n.Input()]
	set = interval.Set{{Lo: leaf.Lo, Hi: leaf.Hi}}
	if bounds := l.Space.Fields[leaf.Field]; leaf.Test == space.Outside {
		set = set.Complement(interval.Range{Lo: bounds.Min, Hi: bounds.Max})
	}
	return leaf.Field, set
}

func (l *Lowerer) ranges(field int, s interval.Set) *circuit.Node {
	args := make([]*circuit.Node, len(s))
	for i, r := range s {
		args[i] = l.model.Range(field, r.Lo, r.Hi)
	}
	return circuit.Or(args...)
}

package lower

import (
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// byLabel encodes the strings and enums of an open model, for a scheme that can ask
// for one value of a label or for any but one. The last value of such a field is one
// that no condition names, so a set of values has just one shortest form.
type byLabel struct{ byName }

func (e byLabel) circuit(l *Lowerer, field int, on, off interval.Set) *circuit.Node {
	other := func(v uint64) *circuit.Node {
		return l.leaf(space.Leaf{Field: field, Test: space.Outside, Lo: v, Hi: v, Weight: 1})
	}
	switch {
	case len(off) == 0:
		return circuit.Or(e.byName.circuit(l, field, interval.Set{{}}, nil), other(0))
	case off[len(off)-1].Hi == l.Space.Fields[field].Max:
		return e.byName.circuit(l, field, on, off)
	}
	var args []*circuit.Node
	for _, r := range off {
		for v := r.Lo; v <= r.Hi; v++ {
			args = append(args, other(v))
		}
	}
	return circuit.And(args...)
}

// offer adds both tests of each value that is in use.
func (byLabel) offer(l *Lowerer, _ int, used []space.Leaf) {
	for _, leaf := range used {
		for _, leaf.Test = range []space.Test{space.InRange, space.Outside} {
			l.leaf(leaf)
		}
	}
}

func (e byLabel) describe(l *Lowerer, n *namer, leaf space.Leaf) Attribute {
	a := e.byName.describe(l, n, leaf)
	if leaf.Test == space.Outside {
		return Attribute{Name: "not " + a.Name, Meaning: "not " + a.Meaning, Whole: &lang.Not{Attr: n.attr, X: a.Whole}}
	}
	return a
}

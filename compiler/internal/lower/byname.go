package lower

import (
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// byName is how tags and unordered enums are encoded: one attribute a value.
type byName struct{}

func (byName) circuit(l *Lowerer, field int, on, _ interval.Set) *circuit.Node {
	var args []*circuit.Node
	for _, r := range on {
		for v := r.Lo; v <= r.Hi; v++ {
			args = append(args, l.leaf(space.Leaf{Field: field, Lo: v, Hi: v, Weight: 1}))
		}
	}
	return circuit.Or(args...)
}

func (byName) offer(*Lowerer, int, []space.Leaf) {}

func (byName) describe(_ *Lowerer, n *namer, leaf space.Leaf) Attribute { return n.value(leaf.Lo) }

func (byName) list(to []Attribute, n *namer, stored uint64) []Attribute {
	return append(to, n.value(stored))
}

func (n *namer) value(index uint64) Attribute {
	name := n.attr.Type.Values[index]
	return Attribute{
		Name:    n.stem + escapePart(name),
		Meaning: n.subject + " == " + lang.Quote(name),
		Whole:   &lang.Compare{Attr: n.attr, Op: lang.Equal, Value: lang.Constant{Value: new(big.Int).SetUint64(index)}},
	}
}

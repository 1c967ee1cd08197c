package lower

import (
	"fmt"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
)

// byBits gives a value one attribute for each of its bits.
type byBits struct{}

func (byBits) circuit(l *Lowerer, field int, on, off interval.Set) *circuit.Node {
	_, width := model.Layout(l.model.Fields[field].Attr.Type)
	n := l.chain(field, width-1, on, off)
	if n.Kind() != circuit.KindTrue {
		return n
	}
	// Every value will do, but there must be one: ask for the top bit either way.
	var either []*circuit.Node
	bounds := l.Space.Fields[field]
	if bounds.Min>>(width-1) == 0 {
		either = append(either, l.bit(field, width-1, space.BitZero))
	}
	if bounds.Max>>(width-1) == 1 {
		either = append(either, l.bit(field, width-1, space.BitOne))
	}
	return circuit.Or(either...)
}

// chain separates on from off by bits top down to 0. Values in neither set
// cannot occur, and go to whichever side is cheaper.
func (l *Lowerer) chain(field, top int, on, off interval.Set) *circuit.Node {
	if len(on) == 0 || len(off) == 0 {
		return circuit.Const(len(on) > 0)
	}
	onLow, onHigh := on.Split(1 << top)
	offLow, offHigh := off.Split(1 << top)
	if !onLow.Overlaps(offHigh) && !onHigh.Overlaps(offLow) {
		// The halves agree wherever both matter, so this bit decides nothing.
		return l.chain(field, top-1, interval.Union(onLow, onHigh), interval.Union(offLow, offHigh))
	}
	zero, one := l.bit(field, top, space.BitZero), l.bit(field, top, space.BitOne)
	low, high := l.chain(field, top-1, onLow, offLow), l.chain(field, top-1, onHigh, offHigh)
	switch {
	case low.Kind() == circuit.KindTrue:
		return circuit.Or(zero, high)
	case high.Kind() == circuit.KindTrue:
		return circuit.Or(one, low)
	}
	return circuit.Or(circuit.And(zero, low), circuit.And(one, high))
}

func (l *Lowerer) bit(field, i int, test space.Test) *circuit.Node {
	return l.leaf(space.Leaf{Field: field, Test: test, Bit: i, Weight: 1})
}

// offer adds both values of every bit.
func (byBits) offer(l *Lowerer, field int, _ []space.Leaf) {
	_, width := model.Layout(l.model.Fields[field].Attr.Type)
	for i := range width {
		l.bit(field, i, space.BitZero)
		l.bit(field, i, space.BitOne)
	}
}

func (byBits) describe(_ *Lowerer, n *namer, leaf space.Leaf) Attribute {
	if leaf.Test == space.BitOne {
		return n.bit(leaf.Bit, 1)
	}
	return n.bit(leaf.Bit, 0)
}

func (byBits) list(to []Attribute, n *namer, stored uint64) []Attribute {
	for i := n.width - 1; i >= 0; i-- {
		to = append(to, n.bit(i, stored>>i&1))
	}
	return to
}

func (n *namer) bit(i int, value uint64) Attribute {
	return Attribute{
		Name:    fmt.Sprintf("%sb%d/%d", n.stem, i, value),
		Meaning: fmt.Sprintf("%s bit %d = %d", n.subject, i, value),
	}
}

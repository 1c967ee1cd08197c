package lower

import (
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// byName is how tags, unordered enums, strings and sets are encoded: one attribute
// a value. A set has one more, which says that it is present.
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

func (byName) describe(l *Lowerer, n *namer, leaf space.Leaf) Attribute {
	switch f := l.model.Fields[leaf.Field]; {
	case !f.Attr.Type.Textual():
		return n.value(leaf.Lo)
	case f.Texts == nil:
		return n.present()
	default:
		return n.text(f.Texts[leaf.Lo])
	}
}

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

// text returns the attribute for a string's value or a set's member.
func (n *namer) text(text string) Attribute {
	whole := &lang.Match{Attr: n.attr, Texts: []lang.Text{{Value: text}}}
	return Attribute{Name: n.stem + textName(n.attr.Type, text), Meaning: lang.FormatExpr(whole), Whole: whole}
}

// present returns the attribute that every set has, even an empty one.
func (n *namer) present() Attribute {
	return Attribute{Name: n.stem + presentName, Meaning: n.subject + " is present", Whole: &lang.Match{Attr: n.attr, All: true}}
}

package model

import (
	"cmp"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// maxEnumTags bounds the leaves that one circuit's enums are written out to.
const maxEnumTags = 1 << 20

// Unchecked models OpenABE's own lists, which no schema has checked: a number is
// anything of its [UncheckedWidth], and an enum's values are unrelated tags.
type Unchecked struct {
	// Model has a field for each value of an enum, with that value as its Origin.
	Model *Model
	// whole has the same numbers, but one field for each enum.
	whole *Model
}

// NewUnchecked returns an empty model.
func NewUnchecked() *Unchecked {
	u := &Unchecked{Model: New(), whole: New()}
	u.whole.fullWidth = true
	return u
}

// UncheckedWidth returns the number of bits that OpenABE gives a value of t.
func UncheckedWidth(t lang.Type) int { return cmp.Or(t.Width, 32) }

// Circuit returns e as a circuit over u.Model.Space, or false if it is too large.
//
// Conditions on one enum that meet in a gate must be met by one value. Taken one
// by one, "Dept != a and Dept != b" would hold for a list with both a and b.
func (u *Unchecked) Circuit(e lang.Expr) (*circuit.Node, bool) {
	s := splitter{Unchecked: u, room: maxEnumTags}
	n := s.tags(circuit.Fold(u.whole.Circuit(e), s.visit))
	return n, s.room >= 0
}

// splitter moves one circuit from the whole model to the other.
type splitter struct {
	*Unchecked
	room int
}

// part is a circuit that has been moved, or else a set of one enum's values.
type part struct {
	node   *circuit.Node
	enum   *lang.Attribute
	values interval.Set
}

func (s *splitter) visit(n *circuit.Node, args []part) part {
	switch n.Kind() {
	case circuit.KindFalse, circuit.KindTrue:
		return part{node: n}
	case circuit.KindLeaf:
		return s.leaf(s.whole.Space.Leaves[n.Input()])
	}
	sets := map[*lang.Attribute][]interval.Set{}
	for _, a := range args {
		if a.enum != nil {
			sets[a.enum] = append(sets[a.enum], a.values)
		}
	}
	if enum := args[0].enum; len(sets[enum]) == len(args) {
		return part{enum: enum, values: interval.AtLeast(n.Need(), sets[enum]...)}
	}

	var moved []*circuit.Node
	for _, a := range args {
		if a.enum != nil && n.Kind() == circuit.KindAnd {
			all := sets[a.enum]
			if all == nil {
				continue // the first on this enum stands for them all
			}
			a.values, sets[a.enum] = interval.AtLeast(len(all), all...), nil
		}
		moved = append(moved, s.tags(a))
	}
	return part{node: circuit.AtLeast(min(n.Need(), len(moved)), moved...)}
}

func (s *splitter) leaf(leaf space.Leaf) part {
	f := s.whole.Fields[leaf.Field]
	key := fieldKey{tag: f.Tag}
	if f.Attr != nil {
		if Named(f.Attr.Type) {
			return part{enum: f.Attr, values: interval.Set{{Lo: leaf.Lo, Hi: leaf.Hi}}}
		}
		key.attr = f.Attr.Name
	}
	return part{node: s.Model.Range(s.Model.field(key, f, s.whole.Space.Fields[leaf.Field]), leaf.Lo, leaf.Hi)}
}

// tags returns p as a circuit, in which a set of values is an OR of their tags.
func (s *splitter) tags(p part) *circuit.Node {
	if p.enum == nil {
		return p.node
	}
	var args []*circuit.Node
	for _, r := range p.values {
		for v := int(r.Lo); v <= int(r.Hi) && s.room >= 0; v++ {
			s.room--
			f := Field{Attr: p.enum, Origin: plus(p.enum.Type.Min, int64(v))}
			args = append(args, s.Model.Range(s.Model.field(fieldKey{attr: p.enum.Name, value: v}, f, space.Field{}), 0, 0))
		}
	}
	return circuit.Or(args...)
}

// Package lower turns circuits over values into circuits over the attributes
// that an ABE scheme sees, and attribute lists into those attributes.
package lower

import (
	"errors"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// MaxLeaves bounds the size of a circuit before it is optimised.
const MaxLeaves = 1 << 20

// MaxWidth bounds [Lowerer.Width]: a proof takes some kilobytes for each bit.
const MaxWidth = 1 << 17

// ErrTooLarge reports that a circuit would pass its limit.
var ErrTooLarge = errors.New("too large")

// Lowerer encodes the circuits of one model.
type Lowerer struct {
	// Space has the model's fields and the lowered leaves. It grows with Encode.
	Space *space.Space

	model    *model.Model
	encoding lang.Encoding
	leaves   map[space.Leaf]*circuit.Node
	// blocks holds the prefix that each prefix leaf stands for. The leaf's own
	// range does not tell, being cut to the field's.
	blocks map[space.Leaf]block
	namers map[*lang.Attribute]*namer
}

// New returns a Lowerer for m, which must gain no further field.
func New(m *model.Model, encoding lang.Encoding) *Lowerer {
	return &Lowerer{
		Space:    &space.Space{Fields: m.Space.Fields},
		model:    m,
		encoding: encoding,
		leaves:   map[space.Leaf]*circuit.Node{},
		blocks:   map[space.Leaf]block{},
		namers:   map[*lang.Attribute]*namer{},
	}
}

// Width returns the number of bits in all fields but those that are encoded by name.
func (l *Lowerer) Width() (total int) {
	for _, f := range l.model.Fields {
		if e := l.encodingOf(f.Attr); e != (byName{}) && e != (byLabel{}) {
			_, width := model.Layout(f.Attr.Type)
			total += width
		}
	}
	return total
}

// Encode lowers each leaf of n, a circuit of the model, on its own.
func (l *Lowerer) Encode(n *circuit.Node) (*circuit.Node, error) {
	return l.encode(n, false)
}

// EncodeMerged lowers a result of [Lowerer.Merge], each set of values as a whole.
func (l *Lowerer) EncodeMerged(n *circuit.Node) (*circuit.Node, error) {
	return l.encode(n, true)
}

// encode lowers n. With together, the ranges of one field in an OR are one set.
func (l *Lowerer) encode(n *circuit.Node, together bool) (*circuit.Node, error) {
	done := map[*circuit.Node]*circuit.Node{}
	built := 0
	set := func(field int, s interval.Set) *circuit.Node {
		if built > MaxLeaves {
			return circuit.Const(false) // the result is thrown away
		}
		out := l.set(field, s)
		built += out.Leaves()
		return out
	}
	var walk func(n *circuit.Node) *circuit.Node
	walk = func(n *circuit.Node) *circuit.Node {
		if out, ok := done[n]; ok {
			return out
		}
		out := n
		switch n.Kind() {
		case circuit.KindFalse, circuit.KindTrue:
		case circuit.KindLeaf:
			out = set(l.leafSet(n))
		case circuit.KindAnd, circuit.KindOr, circuit.KindThreshold:
			var args []*circuit.Node
			for _, g := range l.group(n.Args(), together && n.Kind() == circuit.KindOr) {
				if len(g.sets) > 1 {
					args = append(args, set(g.field, interval.Union(g.sets...)))
				} else {
					args = append(args, walk(g.first))
				}
			}
			out = circuit.AtLeast(n.Need(), args...)
		default:
			panic("unknown kind of node")
		}
		done[n] = out
		return out
	}
	out := walk(n)
	if built > MaxLeaves || out.Leaves() > MaxLeaves {
		return nil, ErrTooLarge
	}
	return out, nil
}

// Cost returns the shares that one leaf of the model costs on its own.
func (l *Lowerer) Cost(input int) int {
	scratch := New(l.model, l.encoding)
	scratch.namers = l.namers
	return scratch.Space.Cost(scratch.set(l.leafSet(circuit.Leaf(input))))
}

// set returns a circuit for "field is present and in s".
func (l *Lowerer) set(field int, s interval.Set) *circuit.Node {
	f, bounds := l.model.Fields[field], l.Space.Fields[field]
	off := s.Complement(interval.Range{Lo: bounds.Min, Hi: bounds.Max})
	return l.encodingOf(f.Attr).circuit(l, field, s, off)
}

func (l *Lowerer) leaf(leaf space.Leaf) *circuit.Node {
	n := l.leaves[leaf]
	if n == nil {
		n = circuit.Leaf(len(l.Space.Leaves))
		l.leaves[leaf] = n
		l.Space.Leaves = append(l.Space.Leaves, leaf)
	}
	return n
}

// Offer adds leaves that no circuit uses yet but that the optimiser may find useful.
// More used leaves never give fewer offered ones.
func (l *Lowerer) Offer() {
	used := make([][]space.Leaf, len(l.model.Fields))
	for _, leaf := range l.Space.Leaves {
		used[leaf.Field] = append(used[leaf.Field], leaf)
	}
	for field, f := range l.model.Fields {
		l.encodingOf(f.Attr).offer(l, field, used[field])
	}
}

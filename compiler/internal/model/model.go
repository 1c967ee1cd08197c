// Package model turns a checked source into a circuit over values: each leaf
// says that one attribute lies in one range.
//
// This circuit is the specification. Every compiled circuit is proved equal to
// it, so the proof covers the lowering as well as the optimiser. It is
// therefore kept literal: nothing here merges or simplifies.
package model

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// Model holds the inputs that the circuits of some expressions share.
type Model struct {
	// Space grows as expressions are added. All its leaves are InRange tests.
	Space *space.Space
	// Fields says what each field of Space stands for.
	Fields []Field

	// Relate, if set, gives the circuit of a relation. Otherwise each relation is a
	// field like a tag. What is then proved of all assignments holds of all lists,
	// but a counterexample may be no list.
	Relate func(*lang.Relation) *circuit.Node

	*Translator
	// loose is set by [ForLowering].
	loose bool
	// open is set by [ForLabels].
	open bool
	// texts numbers the values of each string's field, in order of first use.
	texts  map[textKey]uint64
	fields map[fieldKey]int
	leaves map[space.Leaf]*circuit.Node
}

// Field is a tag, or an attribute whose value is Origin plus the field's. A set
// has one field that says that it is present, and one for each member.
type Field struct {
	Tag    string
	Attr   *lang.Attribute // nil for a tag
	Origin *big.Int
	// Texts holds the strings that a string's first values stand for; the later
	// ones are strings that no condition names. For a member it holds that one.
	Texts []string
}

type fieldKey struct {
	tag, attr, relation string
	member              string
	isMember            bool
}

// New returns an empty model of the attribute lists that a schema allows.
func New() *Model {
	m := &Model{Space: &space.Space{}, fields: map[fieldKey]int{}, leaves: map[space.Leaf]*circuit.Node{}, texts: map[textKey]uint64{}}
	m.Translator = NewTranslator(m.condition)
	return m
}

// ForLowering is [New] for a model whose fields are all lowered attributes. It
// takes the members of a set to be independent of its presence, so that asking
// for one costs one share. That adds assignments which are no list, and so can
// only make a proof harder.
func ForLowering() *Model {
	m := New()
	m.loose = true
	return m
}

// Layout returns how the values of t are stored: less origin, in width bits.
// The origin is t's lower end where that saves a bit or removes the sign.
// Lowered attribute names depend on this, so it can never change.
func Layout(t lang.Type) (origin *big.Int, width int) {
	width = max(1, new(big.Int).Sub(t.Max, t.Min).BitLen())
	if t.Min.Sign() < 0 || t.Max.BitLen() > width {
		return t.Min, width
	}
	return new(big.Int), width
}

// condition returns a tag or a comparison, or its opposite.
func (m *Model) condition(e lang.Expr, negated bool) *circuit.Node {
	switch e := e.(type) {
	case *lang.Tag:
		return m.Range(m.field(fieldKey{tag: e.Name}, Field{Tag: e.Name}, space.Field{}), 0, 0)
	case *lang.Compare:
		return m.compare(e.Attr, e.Op, e.Value.Value, negated)
	case *lang.In:
		args := make([]*circuit.Node, len(e.Ranges))
		for i, r := range e.Ranges {
			args[i] = m.between(e.Attr, r, negated)
		}
		return gate(1, args, negated)
	case *lang.Match: // the type check lets "not" reach only one value of a string, and no relation
		if negated {
			return m.HasOther(e.Attr, e.Texts[0].Value)
		}
		return m.match(e)
	case *lang.Relation:
		return m.relation(e)
	case *lang.Gate, *lang.Not, *lang.Paren, *lang.Ref:
	}
	panic(fmt.Sprintf("model: %T is no condition", e))
}

// Values returns the stored values for which a comparison, or its opposite, holds.
func Values(e lang.Expr, negated bool) interval.Set {
	return New().valuesOf(e, negated)
}

// Values returns the numbers that m gives the texts of a comparison on a string.
func (m *Model) Values(e lang.Expr) interval.Set { return m.valuesOf(e, false) }

func (m *Model) valuesOf(e lang.Expr, negated bool) interval.Set {
	return circuit.Fold(m.condition(e, negated), func(n *circuit.Node, args []interval.Set) interval.Set {
		if n.Kind() == circuit.KindLeaf {
			leaf := m.Space.Leaves[n.Input()]
			return interval.Set{{Lo: leaf.Lo, Hi: leaf.Hi}}
		}
		return interval.AtLeast(max(1, n.Need()), args...)
	})
}

// Holds reports whether e, which examines attr alone, holds for the value n.
func Holds(e lang.Expr, attr *lang.Attribute, n *big.Int) bool {
	m := New()
	origin, _ := Layout(attr.Type)
	return m.Space.Eval(m.Circuit(e), space.Assignment{{Present: true, N: new(big.Int).Sub(n, origin).Uint64()}})
}

func (m *Model) compare(attr *lang.Attribute, op lang.Op, v *big.Int, negated bool) *circuit.Node {
	if negated {
		op = opposite[op]
	}
	switch op {
	case lang.Equal:
		return m.values(attr, v, v)
	case lang.NotEqual:
		if m.open && attr.Type.Named() {
			return m.outside(m.values(attr, v, v))
		}
		return circuit.Or(m.values(attr, nil, plus(v, -1)), m.values(attr, plus(v, 1), nil))
	case lang.Less:
		return m.values(attr, nil, plus(v, -1))
	case lang.LessEqual:
		return m.values(attr, nil, v)
	case lang.Greater:
		return m.values(attr, plus(v, 1), nil)
	case lang.GreaterEqual:
		return m.values(attr, v, nil)
	}
	panic("model: unknown operator " + op)
}

func (m *Model) between(attr *lang.Attribute, r lang.Range, negated bool) *circuit.Node {
	lo, hi := r.Lo.Value, r.Hi.Value
	if negated && r.Single() {
		return m.compare(attr, lang.NotEqual, lo, false)
	}
	if r.OpenLo {
		lo = plus(lo, 1)
	}
	if r.OpenHi {
		hi = plus(hi, -1)
	}
	if negated {
		return circuit.Or(m.values(attr, nil, plus(lo, -1)), m.values(attr, plus(hi, 1), nil))
	}
	return m.values(attr, lo, hi)
}

// values returns "attr is in lo..hi", where nil is no bound.
func (m *Model) values(attr *lang.Attribute, lo, hi *big.Int) *circuit.Node {
	first, last := attr.Type.Min, attr.Type.Max
	origin, _ := Layout(attr.Type)
	if lo == nil || lo.Cmp(first) < 0 {
		lo = first
	}
	if hi == nil || hi.Cmp(last) > 0 {
		hi = last
	}

	offset := func(v *big.Int) uint64 { return new(big.Int).Sub(v, origin).Uint64() }
	bounds := space.Field{Min: offset(first), Max: offset(last)}
	if m.open && attr.Type.Named() {
		bounds.Max++
	}
	f := m.field(fieldKey{attr: attr.Name}, Field{Attr: attr, Origin: origin}, bounds)
	if lo.Cmp(hi) > 0 {
		return circuit.Const(false)
	}
	return m.Range(f, offset(lo), offset(hi))
}

func (m *Model) field(key fieldKey, field Field, bounds space.Field) int {
	i, ok := m.fields[key]
	if !ok {
		i = len(m.Fields)
		m.fields[key] = i
		m.Fields = append(m.Fields, field)
		m.Space.Fields = append(m.Space.Fields, bounds)
	}
	return i
}

// Range returns the leaf that tests whether a field of m is in lo..hi.
func (m *Model) Range(field int, lo, hi uint64) *circuit.Node {
	return m.leaf(space.Leaf{Field: field, Lo: lo, Hi: hi, Weight: 1})
}

func (m *Model) leaf(leaf space.Leaf) *circuit.Node {
	if m.leaves[leaf] == nil {
		m.leaves[leaf] = circuit.Leaf(len(m.Space.Leaves))
		m.Space.Leaves = append(m.Space.Leaves, leaf)
	}
	return m.leaves[leaf]
}

// Attrs returns the attribute list that a stands for.
func (m *Model) Attrs(a space.Assignment) lang.Attrs {
	var list lang.Attrs
	for i, v := range a {
		switch f := m.Fields[i]; {
		case !v.Present:
		case f.Attr == nil:
			list.Tags = append(list.Tags, f.Tag)
		case f.Attr.Type.Textual():
		default:
			n := new(big.Int).SetUint64(v.N)
			list.Values = append(list.Values, lang.Value{Attr: f.Attr, N: n.Add(n, f.Origin)})
		}
	}
	list.Texts = m.textValues(a)
	slices.Sort(list.Tags)
	slices.SortFunc(list.Values, func(a, b lang.Value) int { return cmp.Compare(a.Attr.Name, b.Attr.Name) })
	return list
}

func plus(v *big.Int, d int64) *big.Int { return new(big.Int).Add(v, big.NewInt(d)) }

package model

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// This file models strings, sets and relations.

type textKey struct {
	field int
	text  string
}

// The values of a member's field, unless the model is for lowering. Monotone
// conditions cannot tell Lacking from a missing field.
const (
	Lacking = 0
	having  = 1
)

// IsMember reports whether f is one member of a set.
func (f Field) IsMember() bool { return f.Texts != nil && f.Attr.Type.IsSet() }

func (m *Model) match(e *lang.Match) *circuit.Node {
	if e.All && len(e.Texts) == 0 {
		return m.Present(e.Attr)
	}
	args := make([]*circuit.Node, len(e.Texts))
	for i, text := range e.Texts {
		args[i] = m.Has(e.Attr, text.Value)
	}
	if e.All {
		return circuit.And(args...)
	}
	return circuit.Or(args...)
}

// Has returns "the string attr is text", or "the set attr has text".
func (m *Model) Has(attr *lang.Attribute, text string) *circuit.Node {
	switch {
	case attr.Type.IsSet() && m.loose:
		return m.Range(m.member(attr, text, 0), 0, 0)
	case attr.Type.IsSet():
		return circuit.And(m.Present(attr), m.Range(m.member(attr, text, having), having, having))
	}
	// The field has room for more strings than any source can name.
	field := m.field(fieldKey{attr: attr.Name}, Field{Attr: attr, Origin: new(big.Int)}, space.Field{Max: math.MaxUint32})
	n, known := m.texts[textKey{field, text}]
	if !known {
		f := &m.Fields[field]
		n, f.Texts = uint64(len(f.Texts)), append(f.Texts, text)
		m.texts[textKey{field, text}] = n
	}
	return m.Range(field, n, n)
}

// Text returns the text that has the number n among those of the string attr.
func (m *Model) Text(attr *lang.Attribute, n uint64) string {
	return m.Fields[m.fields[fieldKey{attr: attr.Name}]].Texts[n]
}

// Present returns "the list has the set attr".
func (m *Model) Present(attr *lang.Attribute) *circuit.Node {
	return m.Range(m.field(fieldKey{attr: attr.Name}, Field{Attr: attr, Origin: new(big.Int)}, space.Field{}), 0, 0)
}

// Lacks returns "text is no member of the set attr". That is true to the list only
// in the assignments that satisfy all of [Model.Decided].
func (m *Model) Lacks(attr *lang.Attribute, text string) *circuit.Node {
	return m.Range(m.member(attr, text, having), Lacking, Lacking)
}

// Decided returns, for each member that [Model.Lacks] was asked about, the
// condition that its field says one thing or the other.
func (m *Model) Decided() (conditions []*circuit.Node) {
	for _, leaf := range m.Space.Leaves {
		if m.Fields[leaf.Field].IsMember() && leaf.Hi == Lacking {
			conditions = append(conditions, m.Range(leaf.Field, Lacking, having))
		}
	}
	return conditions
}

func (m *Model) member(attr *lang.Attribute, text string, last uint64) int {
	key := fieldKey{attr: attr.Name, member: text, isMember: true}
	return m.field(key, Field{Attr: attr, Origin: new(big.Int), Texts: []string{text}}, space.Field{Max: last})
}

func (m *Model) relation(r *lang.Relation) *circuit.Node {
	if m.Relate != nil {
		return m.Relate(r)
	}
	if r.Op != "" && r.Left.Name > r.Right.Name { // b > a is a < b
		r = &lang.Relation{Left: r.Right, Op: Mirror(r.Op), Right: r.Left}
	}
	text := lang.FormatExpr(r)
	return m.Range(m.field(fieldKey{relation: text}, Field{Tag: text}, space.Field{}), 0, 0)
}

// textValues returns the strings and sets of the list that a stands for.
func (m *Model) textValues(a space.Assignment) (values []lang.TextValue) {
	members := map[string][]string{}
	named := map[string]bool{}
	for i, f := range m.Fields {
		for _, text := range f.Texts {
			named[text] = true
		}
		if f.IsMember() && i < len(a) && a[i].Present && a[i].N == having {
			members[f.Attr.Name] = append(members[f.Attr.Name], f.Texts[0])
		}
	}
	for i, v := range a {
		switch f := m.Fields[i]; {
		case !v.Present || f.Attr == nil || !f.Attr.Type.Textual() || f.IsMember():
		case f.Attr.Type.IsSet():
			values = append(values, lang.TextValue{Attr: f.Attr, Values: slices.Sorted(slices.Values(members[f.Attr.Name]))})
		case v.N < uint64(len(f.Texts)):
			values = append(values, lang.TextValue{Attr: f.Attr, Values: []string{f.Texts[v.N]}})
		default:
			values = append(values, lang.TextValue{Attr: f.Attr, Values: []string{Unnamed(named)}})
		}
	}
	slices.SortFunc(values, func(a, b lang.TextValue) int { return cmp.Compare(a.Attr.Name, b.Attr.Name) })
	return values
}

// Unnamed returns a string that is not in named, and adds it.
func Unnamed(named map[string]bool) string {
	text := "x"
	for i := 2; named[text]; i++ {
		text = "x" + strconv.Itoa(i)
	}
	named[text] = true
	return text
}

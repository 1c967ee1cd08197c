package stock

import (
	"errors"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// maxEnumTags bounds the leaves that one circuit's enums are written out to.
const maxEnumTags = 1 << 20

// The errors of [Table.Circuit].
var (
	ErrUnfit    = errors.New("OpenABE cannot hold a type or a date of the policy")
	ErrTooLarge = errors.New("the policy's enums make too many tags")
)

// Circuit returns e as it is written, one comparison for each of the source's.
//
// Conditions on one enum or string that meet in a gate must be met by one value.
// Taken one by one, "Dept != a and Dept != b" would hold for a list with both a and b.
func (t *Table) Circuit(e lang.Expr) (*circuit.Node, error) {
	w := writer{Table: t, room: maxEnumTags, strings: model.New()}
	n := w.tags(circuit.Fold(model.NewTranslator(w.condition).Circuit(e), w.visit))
	switch {
	case w.unfit:
		return nil, ErrUnfit
	case w.room < 0:
		return nil, ErrTooLarge
	}
	return n, nil
}

// writer translates one expression in two steps: into a circuit over parts, and
// from there, joining the parts on each enum, into one over the table.
type writer struct {
	*Table
	parts []part
	room  int
	unfit bool
	// strings numbers the texts that each string is compared with.
	strings *model.Model
}

// part is a circuit over the table, or else a set of one enum's or string's values.
type part struct {
	node   *circuit.Node
	enum   *lang.Attribute
	values interval.Set
}

func (w *writer) condition(e lang.Expr, negated bool) *circuit.Node {
	var p part
	tag, isTag := e.(*lang.Tag)
	switch attr := lang.Examined(e); {
	case isTag:
		p.node = w.tag(tag.Name)
	case attr == nil: // a relation, which only the linter asks about
		p.node = w.opaque(e)
	case attr.Type.Kind == lang.String:
		p.enum, p.values = attr, w.strings.Values(e)
	case attr.Type.IsSet():
		if p.node = w.match(e.(*lang.Match)); p.node.Kind() == circuit.KindFalse {
			return p.node
		}
	case attr.Type.Named():
		if p.values = model.Values(e, negated); len(p.values) == 0 {
			return circuit.Const(false)
		}
		p.enum = attr
	default:
		if p.node = w.comparisons(attr, e, negated); p.node.Kind() == circuit.KindFalse {
			return p.node
		}
	}
	w.parts = append(w.parts, p)
	return circuit.Leaf(len(w.parts) - 1)
}

// comparisonGroups returns the comparisons that OpenABE would make of a
// *[lang.Compare] or a *[lang.In], which holds if all those of some group do.
func comparisonGroups(e lang.Expr) (groups [][]lang.Compare) {
	if c, ok := e.(*lang.Compare); ok {
		return [][]lang.Compare{{*c}}
	}
	for _, r := range e.(*lang.In).Ranges {
		lo, hi := lang.Compare{Op: lang.GreaterEqual, Value: r.Lo}, lang.Compare{Op: lang.LessEqual, Value: r.Hi}
		if r.OpenLo {
			lo.Op = lang.Greater
		}
		if r.OpenHi {
			hi.Op = lang.Less
		}
		if r.Single() {
			groups = append(groups, []lang.Compare{{Op: lang.Equal, Value: r.Lo}})
		} else {
			groups = append(groups, []lang.Compare{lo, hi})
		}
	}
	return groups
}

func (w *writer) comparisons(attr *lang.Attribute, e lang.Expr, negated bool) *circuit.Node {
	anyOf, allOf := circuit.Or, circuit.And
	if negated {
		anyOf, allOf = allOf, anyOf
	}
	var alternatives []*circuit.Node
	for _, group := range comparisonGroups(e) {
		var all []*circuit.Node
		for _, c := range group {
			if !Fits(attr.Type) || c.Value.Value.Sign() < 0 {
				w.unfit = true
				return circuit.Const(false)
			}
			x, v := w.number(attr), c.Value.Value.Uint64()
			// The other end of a range already asks that the value be there.
			idle := c.Op == lang.GreaterEqual && v == 0 || c.Op == lang.LessEqual && v == x.last && len(all) > 0
			if negated || len(group) == 1 || !idle {
				all = append(all, w.comparison(x, c.Op, v, negated))
			}
		}
		alternatives = append(alternatives, allOf(all...))
	}
	return anyOf(alternatives...)
}

// comparison returns "x op v" or its opposite, which still needs x to be there.
func (w *writer) comparison(x *number, op lang.Op, v uint64, negated bool) *circuit.Node {
	if negated {
		op = model.Opposite(op)
	}
	// A strict bound that the author did not write takes the constant next to v,
	// but for a date: which day is next depends on the zone.
	derived := func(op lang.Op) *circuit.Node {
		switch {
		case x.isDate:
		case op == lang.Less && v > 0:
			return w.within(x, interval.Range{Hi: v - 1})
		case op == lang.Greater && v < x.last:
			return w.within(x, interval.Range{Lo: v + 1, Hi: x.last})
		}
		return w.compare(x, op, v)
	}
	switch {
	case op == lang.NotEqual:
		return circuit.Or(derived(lang.Less), derived(lang.Greater))
	case negated:
		return derived(op)
	}
	return w.compare(x, op, v)
}

func (w *writer) visit(n *circuit.Node, args []part) part {
	switch {
	case n.Kind() == circuit.KindLeaf:
		return w.parts[n.Input()]
	case len(args) == 0:
		return part{node: n}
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
		moved = append(moved, w.tags(a))
	}
	return part{node: circuit.AtLeast(min(n.Need(), len(moved)), moved...)}
}

// tags returns p as a circuit, in which a set of values is an OR of their tags.
func (w *writer) tags(p part) *circuit.Node {
	if p.enum == nil {
		return p.node
	}
	var args []*circuit.Node
	for _, r := range p.values {
		for v := r.Lo; v <= r.Hi && w.room >= 0; v++ {
			w.room--
			if p.enum.Type.Kind == lang.String {
				args = append(args, w.text(p.enum, w.strings.Text(p.enum, v)))
			} else {
				args = append(args, w.enumValue(p.enum, v))
			}
		}
	}
	return circuit.Or(args...)
}

package diff

import (
	"maps"
	"math/big"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// A universe holds a few values for the attributes that two policies relate, and
// writes each relation out as one case for each value.
//
// That is exact, by the small-model property of equality and order. Conditions see
// only how values compare with constants and with each other, so a list on which
// the policies differ can be renamed into one that uses these values alone.
type universe struct {
	// groups leads from the name of a related attribute to its group.
	groups map[string]*group
	places map[*lang.Attribute]map[string]int
	// room is the number of cases that may still be written. Below 0, the circuits are wrong.
	room int
}

// A group is the attributes that relations join, directly or not.
type group struct {
	names []string
	// spare is the number of values needed beside the constants: one for each
	// attribute, and one for each relation of two sets, as the member that decides it.
	spare   int
	texts   []string
	numbers []*big.Int
}

const maxCases = 1 << 17

func isNumeric(t lang.Type) bool { return t.IsOrdered() && !t.Named() }

func newUniverse(policies ...lang.Expr) *universe {
	u := &universe{groups: map[string]*group{}, places: map[*lang.Attribute]map[string]int{}, room: maxCases}
	all := &lang.Gate{Args: slices.DeleteFunc(policies, func(e lang.Expr) bool { return e == nil })}
	model.Visit(all, func(e lang.Expr) {
		if r, ok := e.(*lang.Relation); ok {
			if g := u.join(r.Left.Name, r.Right.Name); r.Right.Type.IsSet() {
				g.spare++
			}
		}
	})
	model.Visit(all, func(e lang.Expr) {
		for _, attr := range lang.Operands(e) {
			if g := u.groups[attr.Name]; g != nil {
				g.addConstants(attr, e)
			}
		}
	})
	for name, g := range u.groups {
		if name == g.names[0] {
			g.addSpares()
		}
	}
	return u
}

func (u *universe) join(left, right string) *group {
	for _, name := range []string{left, right} {
		if u.groups[name] == nil {
			u.groups[name] = &group{names: []string{name}, spare: 1}
		}
	}
	g, other := u.groups[left], u.groups[right]
	if len(g.names) < len(other.names) {
		g, other = other, g
	}
	if g != other {
		g.names, g.spare = append(g.names, other.names...), g.spare+other.spare
		for _, name := range other.names {
			u.groups[name] = g
		}
	}
	return g
}

// addConstants adds the values at which the condition e on attr can change.
func (g *group) addConstants(attr *lang.Attribute, e lang.Expr) {
	if m, ok := e.(*lang.Match); ok {
		g.texts = append(g.texts, m.Values()...)
	}
	if !isNumeric(attr.Type) {
		return
	}
	g.numbers = append(g.numbers, attr.Type.Min, attr.Type.Max)
	if c, ok := e.(*lang.Compare); ok {
		g.numbers = append(g.numbers, c.Value.Value)
	} else if in, ok := e.(*lang.In); ok {
		for _, r := range in.Ranges {
			g.numbers = append(g.numbers, r.Lo.Value, r.Hi.Value)
		}
	}
}

// addSpares adds strings that no condition names, and the numbers that follow each constant.
func (g *group) addSpares() {
	named := map[string]bool{}
	for _, text := range g.texts {
		named[text] = true
	}
	constants := slices.Sorted(maps.Keys(named))
	g.texts = nil // the spares come first, since a witness takes the lowest values
	for range min(g.spare, maxSpares) {
		g.texts = append(g.texts, model.Unnamed(named))
	}
	g.texts = append(g.texts, constants...)

	cuts := slices.SortedFunc(slices.Values(g.numbers), (*big.Int).Cmp)
	g.numbers = nil
	for _, cut := range cuts {
		for i := range min(g.spare, maxSpares) + 1 {
			n := new(big.Int).Add(cut, big.NewInt(int64(i)))
			if len(g.numbers) == 0 || n.Cmp(g.numbers[len(g.numbers)-1]) > 0 {
				g.numbers = append(g.numbers, n)
			}
		}
	}
}

// maxSpares bounds the size of a group that can be decided.
const maxSpares = 64

// newModel returns a model that writes relations out over u.
func (u *universe) newModel() *model.Model {
	m := model.New()
	m.Relate = func(r *lang.Relation) *circuit.Node {
		g := u.groups[r.Left.Name]
		if u.room -= len(g.texts) + len(g.numbers) + len(r.Right.Type.Values); g.spare > maxSpares {
			u.room = -1
		}
		if u.room < 0 {
			return circuit.Const(false)
		}
		return u.cases(m, r, g)
	}
	return m
}

func (u *universe) cases(m *model.Model, r *lang.Relation, g *group) *circuit.Node {
	compare := func(attr *lang.Attribute, op lang.Op, n *big.Int) *circuit.Node {
		return m.Circuit(&lang.Compare{Attr: attr, Op: op, Value: lang.Constant{Value: n}})
	}
	var cases []*circuit.Node
	if isNumeric(r.Left.Type) {
		for _, n := range g.numbers {
			cases = append(cases, circuit.And(compare(r.Left, r.Op, n), compare(r.Right, lang.Equal, n)))
		}
		return circuit.Or(cases...)
	}

	// holds returns "attr op text" for an enum, and "attr has text" for the rest.
	holds := func(attr *lang.Attribute, op lang.Op, text string) *circuit.Node {
		switch admitted := u.admits(attr, text); {
		case admitted && attr.Type.Named():
			return compare(attr, op, big.NewInt(int64(u.places[attr][text])))
		case admitted:
			return m.Has(attr, text)
		case op == lang.NotEqual:
			return compare(attr, lang.GreaterEqual, attr.Type.Min)
		}
		return circuit.Const(false)
	}
	texts := g.texts
	if r.Right.Type.Values != nil {
		texts = r.Right.Type.Values
	}
	for _, text := range texts {
		if left := holds(r.Left, r.Op, text); r.All {
			cases = append(cases, circuit.Or(left, m.Lacks(r.Right, text)))
		} else {
			cases = append(cases, circuit.And(left, holds(r.Right, lang.Equal, text)))
		}
	}
	if r.All {
		return circuit.And(append(cases, m.Present(r.Left), m.Present(r.Right))...)
	}
	return circuit.Or(cases...)
}

// admits reports whether the enum, string or set attr can hold text.
func (u *universe) admits(attr *lang.Attribute, text string) bool {
	if attr.Type.Values == nil {
		return true
	}
	if u.places[attr] == nil {
		u.places[attr] = make(map[string]int, len(attr.Type.Values))
		for i, name := range attr.Type.Values {
			u.places[attr][name] = i
		}
	}
	_, ok := u.places[attr][text]
	return ok
}

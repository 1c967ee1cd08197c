// Package stock is all that the compiler knows of stock OpenABE: what it spends
// on a comparison, and what a comparison means on its own attribute lists.
//
// Nothing checks those lists. A number may be anything of its width and may have
// several values, whose bits OpenABE mixes; the values of an enum, a string or a
// set are unrelated tags; and a date is a count of days that depends on the time zone. docs/proof.md
// gives the rules.
package stock

import (
	"cmp"
	"math"
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/lang"
)

// Table numbers the conditions that OpenABE can spell, as the inputs of circuits.
type Table struct {
	// oneValue assumes that a number has one value at most, and that each day
	// has the number after that of the day before.
	oneValue bool
	atoms    []atom
	leaves   map[atomKey]*circuit.Node
	numbers  map[numberKey]*number
	proof    *proof
	budget   int64
	// effort is what is left of the work that [Table.Polish] may do.
	effort int
}

// New returns an empty table. With oneValue, circuits need agree only on lists
// that give each number one value at most, in a zone that numbers the days in turn.
// The budget is the prover's for each query, or 0 for its default.
func New(oneValue bool, budget int64) *Table {
	return &Table{
		oneValue: oneValue, budget: budget, proof: newProof(budget), effort: maxEffort,
		leaves: map[atomKey]*circuit.Node{}, numbers: map[numberKey]*number{},
	}
}

// number is a number or a date, as OpenABE stores it.
type number struct {
	numberKey
	attr *lang.Attribute
	last uint64
}

type numberKey struct {
	name   string
	width  int
	isDate bool
}

// atom is a tag, a value of an enum, a string or a set, or one comparison.
type atom struct {
	// whole is the condition as it will be spelled.
	whole lang.Expr
	// number is nil unless the atom is a comparison, which holds for a single
	// value within the range.
	number *number
	interval.Range
	// day is the date that a comparison names.
	day uint64
}

type atomKey struct {
	tag, enum string
	// condition is the source of a match or a relation.
	condition string
	number    *number
	interval.Range
	day uint64
}

// The ways in which an atom can examine a number.
func (a atom) isUpper() bool { return a.Lo == 0 }
func (a atom) isLower() bool { return a.Lo > 0 && a.Hi == a.number.last }

// Width returns the number of bits that OpenABE gives a value of t.
func Width(t lang.Type) int { return cmp.Or(t.Width, 32) }

// Fits reports whether OpenABE's own attribute lists can hold the values of t.
// Dates pass: only their constants can be too early.
func Fits(t lang.Type) bool {
	return t.Kind != lang.Time && (t.Kind != lang.Number || t.Min.Sign() >= 0 && t.Max.BitLen() <= 32)
}

// Condition returns the *[lang.Tag], *[lang.Compare] or *[lang.Match] that an input stands for.
func (t *Table) Condition(input int) lang.Expr { return t.atoms[input].whole }

// ComparesNumbers reports whether any input is a comparison, and whether any
// compares a date.
func (t *Table) ComparesNumbers() (numbers, dates bool) {
	for key := range t.numbers {
		dates = dates || key.isDate
	}
	return len(t.numbers) > 0, dates
}

// RelatesComparisons reports whether n has two comparisons on one number.
func (t *Table) RelatesComparisons(n *circuit.Node) bool {
	for _, ranges := range t.comparisonsIn(n) {
		if len(ranges) > 1 {
			return true
		}
	}
	return false
}

func (t *Table) number(attr *lang.Attribute) *number {
	key := numberKey{attr.Name, Width(attr.Type), attr.Type.Kind == lang.Date}
	if t.numbers[key] == nil {
		t.numbers[key] = &number{key, attr, 1<<key.width - 1}
	}
	return t.numbers[key]
}

// leaf returns the input for a. Of equal atoms, the first one's spelling stays.
func (t *Table) leaf(key atomKey, a atom) *circuit.Node {
	if t.leaves[key] == nil {
		t.leaves[key] = circuit.Leaf(len(t.atoms))
		t.atoms = append(t.atoms, a)
	}
	return t.leaves[key]
}

func (t *Table) tag(name string) *circuit.Node {
	return t.leaf(atomKey{tag: name}, atom{whole: &lang.Tag{Name: name}})
}

func (t *Table) enumValue(enum *lang.Attribute, v uint64) *circuit.Node {
	return t.leaf(atomKey{enum: enum.Name, tag: enum.Type.Values[v]}, atom{whole: comparison(enum, lang.Equal, v)})
}

// opaque returns an input for e that is unrelated to all others.
func (t *Table) opaque(e lang.Expr) *circuit.Node {
	return t.leaf(atomKey{condition: lang.FormatExpr(e)}, atom{whole: e})
}

// text returns the input for a string's value or a set's member.
func (t *Table) text(attr *lang.Attribute, text string) *circuit.Node {
	return t.opaque(&lang.Match{Attr: attr, Texts: []lang.Text{{Value: text}}})
}

// match returns a condition on a set, over a tag for each member or for its presence.
func (t *Table) match(m *lang.Match) *circuit.Node {
	if m.All && len(m.Texts) == 0 {
		return t.opaque(&lang.Match{Attr: m.Attr, All: true})
	}
	args := make([]*circuit.Node, len(m.Texts))
	for i, text := range m.Texts {
		args[i] = t.text(m.Attr, text.Value)
	}
	if m.All {
		return circuit.And(args...)
	}
	return circuit.Or(args...)
}

func comparison(attr *lang.Attribute, op lang.Op, v uint64) *lang.Compare {
	return &lang.Compare{Attr: attr, Op: op, Value: lang.Constant{Value: new(big.Int).SetUint64(v)}}
}

// compare returns "x op v" for any operator but "!=", in that spelling if
// OpenABE has it.
func (t *Table) compare(x *number, op lang.Op, v uint64) *circuit.Node {
	r := interval.Range{Lo: v, Hi: v}
	switch {
	case op == lang.Less && v == 0, op == lang.Greater && v == x.last:
		return circuit.Const(false)
	case op == lang.Less:
		r = interval.Range{Hi: v - 1}
	case op == lang.LessEqual:
		r.Lo = 0
	case op == lang.Greater:
		r = interval.Range{Lo: v + 1, Hi: x.last}
	case op == lang.GreaterEqual:
		r.Hi = x.last
	}
	// OpenABE refuses the numbers 0 and 2^32-1, and mishandles the first two days.
	if v == 0 || v == math.MaxUint32 || x.isDate && v == 1 && op == lang.Less {
		return t.within(x, r)
	}
	return t.spelled(x, r, op, v)
}

// within returns "x is in r" in the fewest comparisons.
func (t *Table) within(x *number, r interval.Range) *circuit.Node {
	switch {
	case r.Lo == 0 && r.Hi == x.last && x.width == 32:
		// No single comparison asks only that a 32-bit value be there, so take
		// two, at the roundest value that can be spelled.
		middle := uint64(1) << 31
		if x.isDate {
			middle = roundestDay
		}
		return circuit.Or(t.within(x, interval.Range{Hi: middle - 1}), t.within(x, interval.Range{Lo: middle, Hi: x.last}))
	case r.Lo == 0:
		return t.spelled(x, r, lang.LessEqual, r.Hi)
	case r.Hi == x.last:
		return t.spelled(x, r, lang.GreaterEqual, r.Lo)
	case r.Lo == r.Hi:
		return t.spelled(x, r, lang.Equal, r.Lo)
	}
	return circuit.And(t.within(x, interval.Range{Lo: r.Lo, Hi: x.last}), t.within(x, interval.Range{Hi: r.Hi}))
}

func (t *Table) spelled(x *number, r interval.Range, op lang.Op, v uint64) *circuit.Node {
	key := atomKey{number: x, Range: r}
	if x.isDate && !t.oneValue {
		key.day = v // "> May 1" is not ">= May 2" in every zone
	}
	return t.leaf(key, atom{comparison(x.attr, op, v), x, r, v})
}

// used returns the inputs of n, in order of first use.
func used(n *circuit.Node) []int {
	var inputs []int
	seen := map[int]bool{}
	circuit.Fold(n, func(n *circuit.Node, _ []struct{}) struct{} {
		if i := n.Input(); i >= 0 && !seen[i] {
			seen[i], inputs = true, append(inputs, i)
		}
		return struct{}{}
	})
	return inputs
}

// comparisonsIn returns the ranges of n's comparisons on each number.
func (t *Table) comparisonsIn(n *circuit.Node) map[*number][]interval.Range {
	ranges := map[*number][]interval.Range{}
	for _, input := range used(n) {
		if a := t.atoms[input]; a.number != nil {
			ranges[a.number] = append(ranges[a.number], a.Range)
		}
	}
	return ranges
}

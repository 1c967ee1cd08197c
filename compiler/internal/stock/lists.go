package stock

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// Witness is one of OpenABE's lists on which two circuits differ.
type Witness struct {
	Attrs lang.Attrs
	// Smallest is false if a shorter list may exist.
	Smallest bool
	// Zoned says that they differ only where two days count as one.
	Zoned bool
}

// Gain returns a list that OpenABE accepts, on which a holds and b does not, or
// nil if there is none. It takes all sides to be in one time zone.
func (t *Table) Gain(ctx context.Context, a, b *circuit.Node) (*Witness, error) {
	if counter, err := t.Implies(ctx, a, b); counter == nil && err == nil {
		return nil, nil
	}
	w, err := t.newLists(false).find(ctx, a, b, nil)
	if _, dates := t.ComparesNumbers(); w == nil && err == nil && dates {
		return t.newLists(true).find(ctx, a, b, nil)
	}
	return w, err
}

// Mixed returns lists that give one number several values. For each of up to
// limit comparisons in n, it looks for a list on which n holds because that
// comparison does, and for one on which n fails because it does. They are lists
// that one value could not stand for: a bound is met without its own constant, and
// an equality fails between values on both sides of it.
func (t *Table) Mixed(ctx context.Context, n *circuit.Node, limit int) (allowed, denied []lang.Attrs, err error) {
	inputs := slices.DeleteFunc(used(n), func(i int) bool { return t.atoms[i].number == nil || t.atoms[i].number.isDate })
	count := min(len(inputs), limit)
	for i := range count {
		input := inputs[i*len(inputs)/count]
		fixed := func(value bool) *circuit.Node {
			return n.Substitute(func(j int) *circuit.Node {
				if j == input {
					return circuit.Const(value)
				}
				return circuit.Leaf(j)
			})
		}
		a := t.atoms[input]
		without, between := circuit.Const(false), circuit.Const(true)
		switch {
		case a.Lo == a.Hi && !a.isUpper() && !a.isLower():
			between = circuit.And(t.compare(a.number, lang.LessEqual, a.Lo), t.compare(a.number, lang.GreaterEqual, a.Lo))
		case a.Lo == a.Hi:
		case a.isUpper():
			without = t.compare(a.number, lang.Equal, a.Hi)
		default:
			without = t.compare(a.number, lang.Equal, a.Lo)
		}
		for _, q := range []struct {
			to   *[]lang.Attrs
			a, b *circuit.Node
		}{{&allowed, n, circuit.Or(fixed(false), without)}, {&denied, circuit.And(fixed(true), between), n}} {
			w, err := t.newLists(false).find(ctx, q.a, q.b, a.number)
			if err != nil {
				return nil, nil, err
			}
			if w != nil {
				*q.to = append(*q.to, w.Attrs)
			}
		}
	}
	return allowed, denied, nil
}

// lists is a space that has exactly the states of OpenABE's lists, bit by bit.
// It is larger than that of a [proof], but its assignments can be written down.
type lists struct {
	builder
	*Table
	// zoned lets each day count as the one before, and gives a date one value.
	zoned  bool
	tags   map[string]*circuit.Node
	stored map[numberKey]*storedNumber
	order  []*storedNumber
	shifts map[uint64]int
}

// storedNumber is the bits that a list has under one name and width.
type storedNumber struct {
	numberKey
	// present and several are tags. The second is set if there is more than one value.
	present, several *circuit.Node
	// bits holds a field for each, lowest first, with one of the values below.
	bits []int
}

// What the values of one number have at one bit.
const (
	allZero = iota
	mixed
	allOne
)

// lastDay is 9999-12-31.
const lastDay = 2932896

func (t *Table) newLists(zoned bool) *lists {
	return &lists{Table: t, zoned: zoned, tags: map[string]*circuit.Node{}, stored: map[numberKey]*storedNumber{}, shifts: map[uint64]int{}}
}

// find returns a list on which a holds and b does not. If several is not nil,
// the list has more than one value for it.
func (l *lists) find(ctx context.Context, a, b *circuit.Node, several *number) (*Witness, error) {
	a, b = a.Substitute(l.meaning), b.Substitute(l.meaning)
	rules := l.rules()
	if several != nil {
		x := l.storedAs(several)
		rules = append(rules, x.present, circuit.Or(l.bitsIn(x, mixed, mixed)...))
	}
	// The rules come first, since the prover prefers low values of what does.
	a = circuit.And(append(rules, a)...)
	prover := prove.New(&l.Space, l.budget)
	found, err := prover.Implies(ctx, a, b)
	if found == nil {
		return nil, err
	}
	smallest, err := prover.Smallest(ctx, a, b)
	if err == nil {
		found = smallest
	} else if !errors.Is(err, prove.ErrBudget) {
		return nil, err
	}
	return &Witness{l.attrs(found), err == nil, l.zoned}, nil
}

// storedAs returns the bits that a policy's comparisons on x ask for.
func (l *lists) storedAs(x *number) *storedNumber {
	key := numberKey{name: x.name, width: x.width}
	if x.isDate && x.name != "time" {
		key.name = strings.TrimSuffix(x.name, ":") + ":time"
	}
	s := l.stored[key]
	if s == nil {
		s = &storedNumber{numberKey: key, present: l.builder.tag(1), several: l.builder.tag(1)}
		for range x.width {
			s.bits = append(s.bits, l.field(allOne))
		}
		l.stored[key], l.order = s, append(l.order, s)
	}
	s.isDate = s.isDate || x.isDate && x.name != "time"
	return s
}

func (l *lists) meaning(input int) *circuit.Node {
	a := l.atoms[input]
	if a.number == nil {
		name := tagName(a.whole)
		if l.tags[name] == nil {
			l.tags[name] = l.builder.tag(1)
		}
		return l.tags[name]
	}
	x := l.storedAs(a.number)
	holds := func(r interval.Range) *circuit.Node {
		switch {
		case a.isUpper():
			return l.bound(x, r.Hi, true)
		case a.isLower():
			return l.bound(x, r.Lo, false)
		}
		all := make([]*circuit.Node, x.width)
		for i := range all {
			all[i] = l.has(x, x.width-1-i, r.Lo>>(x.width-1-i)&1 == 1)
		}
		return circuit.And(all...)
	}
	if !l.zoned || !a.number.isDate || a.wraps() {
		return circuit.And(x.present, holds(a.Range))
	}
	if _, ok := l.shifts[a.day]; !ok {
		l.shifts[a.day] = l.field(1)
	}
	shift := l.shifts[a.day]
	return circuit.And(x.present, circuit.Or(circuit.And(l.in(shift, 0, 0), holds(a.Range)), circuit.And(l.in(shift, 1, 1), holds(a.shifted()))))
}

func tagName(whole lang.Expr) string {
	if m, ok := whole.(*lang.Match); ok {
		return strings.Join(append([]string{m.Attr.Name}, m.Values()...), ":")
	}
	if c, ok := whole.(*lang.Compare); ok {
		return c.Attr.Name + ":" + c.Attr.Type.Values[c.Value.Value.Int64()]
	}
	return whole.(*lang.Tag).Name
}

// has returns the leaf that holds if some value of x has that bit.
func (l *lists) has(x *storedNumber, bit int, one bool) *circuit.Node {
	if one {
		return l.in(x.bits[bit], mixed, allOne)
	}
	return l.in(x.bits[bit], allZero, mixed)
}

// bound returns x <= v or x >= v, as OpenABE expands them.
func (l *lists) bound(x *storedNumber, v uint64, upper bool) *circuit.Node {
	n := circuit.Const(true)
	for bit := range x.bits {
		if has := l.has(x, bit, !upper); v>>bit&1 == 1 == upper {
			n = circuit.Or(has, n)
		} else {
			n = circuit.And(has, n)
		}
	}
	return n
}

// bitsIn returns for each bit of x, highest first, the leaf that it is in lo..hi.
func (l *lists) bitsIn(x *storedNumber, lo, hi uint64) (leaves []*circuit.Node) {
	for _, field := range slices.Backward(x.bits) {
		leaves = append(leaves, l.in(field, lo, hi))
	}
	return leaves
}

// rules returns what holds in every state that a list can be in.
func (l *lists) rules() (rules []*circuit.Node) {
	for _, x := range l.order {
		rules = append(rules, l.bitsIn(x, allZero, allOne)...)
		zeros, ones := l.bitsIn(x, allZero, allZero), l.bitsIn(x, allOne, allOne)
		single := make([]*circuit.Node, x.width)
		for i := range single {
			single[i] = circuit.Or(zeros[i], ones[i])
		}
		if l.zoned && x.isDate {
			rules = append(rules, circuit.And(single...), l.bound(x, lastDay-1, true))
		}
		// No value is 0 or 2^32-1. Without a common bit, that takes two mixed ones.
		two := circuit.AtLeast(2, l.bitsIn(x, mixed, mixed)...)
		rules = append(rules, circuit.Or(x.several, circuit.And(single...)), circuit.Or(append(ones, two)...))
		if x.width == 32 {
			rules = append(rules, circuit.Or(append(zeros, two)...))
		}
	}
	for _, day := range slices.Sorted(maps.Keys(l.shifts)) {
		rules = append(rules, l.in(l.shifts[day], 0, 1))
		// A zone may also skip a number, but then none of its dates has it.
		if next, ok := l.shifts[day+1]; ok {
			rules = append(rules, circuit.Or(l.in(l.shifts[day], 0, 0), l.in(next, 1, 1)))
		}
	}
	return rules
}

// attrs returns the list that an assignment stands for.
func (l *lists) attrs(a space.Assignment) lang.Attrs {
	list := lang.Attrs{OpenABE: true}
	for name, leaf := range l.tags {
		if l.Eval(leaf, a) {
			list.Tags = append(list.Tags, name)
		}
	}
	for _, x := range l.order {
		if !l.Eval(x.present, a) {
			continue
		}
		var low, high uint64
		for bit, field := range x.bits {
			low |= a[field].N / allOne << bit
			high |= min(a[field].N, 1) << bit
		}
		attr := &lang.Attribute{Name: x.name, Type: lang.Type{Kind: lang.Number, Min: new(big.Int), Max: big.NewInt(1<<x.width - 1), Width: x.width}}
		values := valuesWith(low, high)
		if x.isDate && low == high && low <= lastDay {
			attr = x.asDate()
			if shift, ok := l.shifts[low]; ok {
				values[0] += a[shift].N
			}
		}
		for _, v := range values {
			list.Values = append(list.Values, lang.Value{Attr: attr, N: new(big.Int).SetUint64(v)})
		}
	}
	slices.Sort(list.Tags)
	slices.SortStableFunc(list.Values, func(a, b lang.Value) int { return cmp.Compare(a.Attr.Name, b.Attr.Name) })
	return list
}

// asDate returns the attribute of a list's date that is stored as x.
func (x *storedNumber) asDate() *lang.Attribute {
	const firstDay = -719162
	return &lang.Attribute{
		Name: strings.TrimSuffix(x.name, ":time"),
		Type: lang.Type{Kind: lang.Date, Min: big.NewInt(firstDay), Max: big.NewInt(lastDay)},
	}
}

// valuesWith returns values that OpenABE can spell, whose AND is low and whose OR is high.
func valuesWith(low, high uint64) []uint64 {
	switch {
	case low == high:
		return []uint64{low}
	case low > 0 && high < 1<<32-1:
		return []uint64{low, high}
	}
	bit := uint64(1) << bits.TrailingZeros64(low^high)
	return []uint64{low | bit, high &^ bit}
}

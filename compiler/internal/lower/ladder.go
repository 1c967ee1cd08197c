package lower

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"sort"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
)

// byLadder writes a value in digits. Under the exact digits above it, each digit
// gives the attributes "at least j", "at most j" and "exactly j" that hold of it.
type byLadder struct{}

// ladderBase is the base where the declaration asks for no number of digits.
const ladderBase = 16

// A ladder is the stored values of one type, written in some base.
type ladder struct {
	base uint64
	top  position
}

// A position is one digit, under given digits above it.
type position struct {
	// depth counts from 1 at the top digit, and unit is the digit's place value.
	depth int
	unit  uint64
	// values are those of the type that have the digits above.
	values interval.Range
}

// ladder returns the digit layout of n's attribute.
func (n *namer) ladder() ladder {
	stored := func(v *big.Int) uint64 { return new(big.Int).Sub(v, n.origin).Uint64() }
	values := interval.Range{Lo: stored(n.attr.Type.Min), Hi: stored(n.attr.Type.Max)}
	layout := func(base uint64) (digits int, unit uint64) {
		for digits, unit = 1, 1; values.Hi/unit >= base; digits++ {
			unit *= base
		}
		return digits, unit
	}
	base := uint64(ladderBase)
	if _, most := n.attr.Encoding.Split(); most > 0 {
		base = 2 + uint64(sort.Search(MaxLeaves, func(i int) bool {
			digits, _ := layout(2 + uint64(i))
			return digits <= most
		}))
	}
	_, unit := layout(base)
	return ladder{base, position{1, unit, values}}
}

// step returns the values at p that have the same digit as v.
func (p position) step(v uint64) interval.Range {
	first := v - v%p.unit
	return interval.Range{Lo: max(first, p.values.Lo), Hi: first + min(p.unit-1, p.values.Hi-first)}
}

// atLeast returns the values at p whose digit is v's or greater.
func (p position) atLeast(v uint64) interval.Range {
	return interval.Range{Lo: p.step(v).Lo, Hi: p.values.Hi}
}

// atMost returns the values at p whose digit is v's or less.
func (p position) atMost(v uint64) interval.Range {
	return interval.Range{Lo: p.values.Lo, Hi: p.step(v).Hi}
}

// below returns the next position, under v's digit at p.
func (d ladder) below(p position, v uint64) position {
	return position{p.depth + 1, p.unit / d.base, p.step(v)}
}

// locate returns the first position at which r is not a proper part of one step.
// An attribute is named there, so no range has two names.
func (d ladder) locate(r interval.Range) position {
	p := d.top
	for step := p.step(r.Lo); r.Hi <= step.Hi && r != step; step = p.step(r.Lo) {
		p = d.below(p, r.Lo)
	}
	return p
}

func (l *Lowerer) rung(field int, r interval.Range) *circuit.Node {
	return l.leaf(space.Leaf{Field: field, Lo: r.Lo, Hi: r.Hi, Weight: 1})
}

// circuit returns an OR of runs of whole steps. No formula has fewer leaves: each
// end of a run needs a leaf that ends there, and only a single step, or a run to
// the edge of its position, has one leaf for both.
func (byLadder) circuit(l *Lowerer, field int, on, _ interval.Set) *circuit.Node {
	d := l.namer(field).ladder()
	var args []*circuit.Node
	var cover func(r interval.Range)
	cover = func(r interval.Range) {
		p := d.locate(r)
		first, last := p.step(r.Lo), p.step(r.Hi)
		switch {
		case r == first:
			args = append(args, l.rung(field, r))
		case r.Lo > first.Lo || r == p.values:
			// No attribute is true of the whole type, so that takes two.
			cover(interval.Range{Lo: r.Lo, Hi: first.Hi})
			cover(interval.Range{Lo: first.Hi + 1, Hi: r.Hi})
		case r.Hi < last.Hi:
			cover(interval.Range{Lo: r.Lo, Hi: last.Lo - 1})
			cover(interval.Range{Lo: last.Lo, Hi: r.Hi})
		case r.Lo == p.values.Lo || r.Hi == p.values.Hi:
			args = append(args, l.rung(field, r))
		case first.Hi+1 == last.Lo:
			// As many leaves as the AND below, but decryption uses only one.
			args = append(args, l.rung(field, first), l.rung(field, last))
		default:
			args = append(args, circuit.And(l.rung(field, p.atLeast(r.Lo)), l.rung(field, p.atMost(r.Hi))))
		}
	}
	for _, r := range on {
		cover(r)
	}
	return circuit.Or(args...)
}

// offer adds the three tests of each digit that a used leaf names, or at which two
// used leaves part, and the leaf for the digits above it.
func (byLadder) offer(l *Lowerer, field int, used []space.Leaf) {
	d := l.namer(field).ladder()
	add := func(p position, v uint64) {
		for _, r := range [...]interval.Range{p.step(v), p.atLeast(v), p.atMost(v), p.values} {
			if r != d.top.values {
				l.rung(field, r)
			}
		}
	}
	var steps []interval.Range
	for _, leaf := range used {
		p, v := d.locate(interval.Range{Lo: leaf.Lo, Hi: leaf.Hi}), leaf.Lo
		if v == p.values.Lo {
			v = leaf.Hi
		}
		add(p, v)
		steps = append(steps, p.step(v))
	}
	// Neighbours in sorted order give every position at which two of them part.
	slices.SortFunc(steps, func(a, b interval.Range) int { return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(b.Hi, a.Hi)) })
	for i := 1; i < len(steps); i++ {
		if a, b := steps[i-1], steps[i]; a.Hi < b.Lo {
			p := d.locate(interval.Range{Lo: a.Lo, Hi: b.Hi})
			add(p, a.Lo)
			add(p, b.Lo)
		}
	}
}

func (byLadder) describe(_ *Lowerer, n *namer, leaf space.Leaf) Attribute {
	return n.rung(n.ladder(), interval.Range{Lo: leaf.Lo, Hi: leaf.Hi})
}

// list leaves out a test that every value at its position passes: the position
// above has it as "exactly", and at the top it tells nothing.
func (byLadder) list(to []Attribute, n *namer, stored uint64) []Attribute {
	d := n.ladder()
	if d.top.values.Lo == d.top.values.Hi {
		return append(to, n.rung(d, d.top.values))
	}
	for p := d.top; p.unit > 0; p = d.below(p, stored) {
		own := p.step(stored)
		for s := own; s.Lo > p.values.Lo; s = p.step(s.Lo - 1) {
			to = append(to, n.rung(d, p.atLeast(s.Lo)))
		}
		if own.Lo > p.values.Lo && own.Hi < p.values.Hi {
			to = append(to, n.rung(d, own))
		}
		for s := own; s.Hi < p.values.Hi; s = p.step(s.Hi + 1) {
			to = append(to, n.rung(d, p.atMost(s.Hi)))
		}
	}
	return to
}

// rung names the attribute that holds of the values r.
func (n *namer) rung(d ladder, r interval.Range) Attribute {
	p := d.locate(r)
	test, v := "eq", r.Lo
	switch {
	case r == p.values: // a type of one value
	case r.Lo == p.values.Lo:
		test, v = "le", r.Hi
	case r.Hi == p.values.Hi:
		test = "ge"
	}
	return Attribute{Name: fmt.Sprintf("%sl%d/%d%s%d", n.stem, d.base, p.depth, test, v/p.unit), Meaning: n.between(r.Lo, r.Hi)}
}

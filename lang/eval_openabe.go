package lang

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// This file judges OpenABE's own lists as that library does. It turns each number
// and date into attributes for its bits, and so mixes the values of one name.

// codeTwoValues is the code of the warning about a name with several values.
const codeTwoValues = "openabe-two-values"

func secondValueHint(first, second Value) string {
	switch {
	case !first.Attr.Type.Equal(second.Attr.Type):
		return "OpenABE keeps values of different types apart, and a comparison sees only those of its own"
	case first.Attr.Type.Kind == Date:
		return "OpenABE keeps only the first date of a name"
	}
	return "OpenABE mixes the bits of both values, and so matches values that the list does not have"
}

// listName returns the name under which OpenABE stores a list's value of attr.
func listName(attr *Attribute) string {
	if attr.Type.Kind == Date {
		return attr.Name + ":time"
	}
	return attr.Name
}

// policyName returns the name that OpenABE's comparisons on attr ask for.
func policyName(attr *Attribute) string {
	if attr.Name == "time" {
		return attr.Name
	}
	return strings.ReplaceAll(listName(attr), "::", ":")
}

// refuseStoredNames reports each attribute of f whose conditions OpenABE applies
// to other values of a list than abec's language would.
func (f *File) refuseStoredNames(problems *syntax.Problems) {
	for _, attr := range f.Schema.Attributes {
		misnamed := policyName(attr) != listName(attr) || attr.Type.Kind == Number && strings.HasSuffix(attr.Name, ":time")
		if imp, at := f.Locate(attr.Span); misnamed && imp == nil {
			problems.Add(syntax.Span{Start: at.Start.Offset, End: at.End.Offset}, syntax.CodeType,
				fmt.Sprintf("this cannot be converted, since %s would match other lists than it does in OpenABE", syntax.Cite(attr.Name)),
				`OpenABE stores a list's date D as the number D:time, and misses a date named "time" or with a final colon; use another name`)
		}
	}
}

// stockList is the numbers and dates of one of OpenABE's lists.
type stockList struct {
	stored map[string][]Value
	mixed  map[*Attribute]*mixedBits
}

func newStockList(a Attrs) *stockList {
	l := &stockList{stored: map[string][]Value{}, mixed: map[*Attribute]*mixedBits{}}
	hasDate := map[string]bool{}
	for _, v := range a.Values {
		name, isDate := listName(v.Attr), v.Attr.Type.Kind == Date
		if !isDate || !hasDate[name] {
			l.stored[name] = append(l.stored[name], v)
		}
		hasDate[name] = hasDate[name] || isDate
	}
	return l
}

// judges reports whether l, which may be nil, decides the conditions on attr.
func (l *stockList) judges(attr *Attribute) bool {
	return l != nil && attr != nil && (attr.Type.Kind == Number || attr.Type.Kind == Date)
}

// bits returns what comparisons on attr see, or nil if they see nothing.
func (l *stockList) bits(attr *Attribute) *mixedBits {
	m, known := l.mixed[attr]
	if known {
		return m
	}
	// A date is a count of days in 32 bits, so either can stand for the other.
	countsDays := func(t Type) bool { return t.Kind == Date || t.Width == defaultWidth }
	for _, v := range l.stored[policyName(attr)] {
		if v.as(attr) == nil && (v.Attr.Type.Kind == attr.Type.Kind || !countsDays(v.Attr.Type) || !countsDays(attr.Type)) {
			continue
		}
		if m == nil {
			m = &mixedBits{low: new(big.Int).Set(v.N), high: new(big.Int).Set(v.N), known: map[negatable]bool{}}
		}
		m.values = append(m.values, v)
		m.low.And(m.low, v.N)
		m.high.Or(m.high, v.N)
	}
	l.mixed[attr] = m
	return m
}

// mixedBits is one or more values of a number, as their bitwise AND and OR.
type mixedBits struct {
	values    []Value
	low, high *big.Int
	known     map[negatable]bool
}

type negatable struct {
	e       Expr
	negated bool
}

// holds judges an expression that examines this number alone. OpenABE has no
// "not", so a negation goes to the comparisons, as it does when compiled.
func (m *mixedBits) holds(e Expr, negated bool) bool {
	result, known := m.known[negatable{e, negated}]
	if !known {
		result = m.judge(e, negated)
		m.known[negatable{e, negated}] = result
	}
	return result
}

func (m *mixedBits) judge(e Expr, negated bool) bool {
	switch e := e.(type) {
	case *Compare:
		return m.compare(e.Op, e.Value.Value, negated)
	case *In:
		if negated {
			return !slices.ContainsFunc(e.Ranges, func(r Range) bool { return !m.within(r, true) })
		}
		return slices.ContainsFunc(e.Ranges, func(r Range) bool { return m.within(r, false) })
	case *Not:
		return m.holds(e.X, !negated)
	case *Gate:
		need := e.Need
		if negated {
			need = len(e.Args) - need + 1
		}
		for _, arg := range e.Args {
			if m.holds(arg, negated) {
				need--
			}
		}
		return need <= 0
	case *Paren:
		return m.holds(e.X, negated)
	case *Ref:
		return m.holds(e.Def.Expr, negated)
	case *Match, *Relation, *Tag:
	}
	panic(fmt.Sprintf("lang: %T in a condition on one number", e))
}

func (m *mixedBits) within(r Range, negated bool) bool {
	if r.Single() {
		return m.compare(Equal, r.Lo.Value, negated)
	}
	above := m.compare(Op(mirror.Replace(string(lessOp(r.OpenLo)))), r.Lo.Value, negated)
	below := m.compare(lessOp(r.OpenHi), r.Hi.Value, negated)
	if negated {
		return above || below
	}
	return above && below
}

// compare reports whether the bits can be picked to make a number for which the
// comparison holds, or fails if it is negated.
func (m *mixedBits) compare(op Op, c *big.Int, negated bool) bool {
	if op == Equal && !negated || op == NotEqual && negated {
		return new(big.Int).AndNot(m.low, c).Sign() == 0 && new(big.Int).AndNot(c, m.high).Sign() == 0
	}
	return op.holds(m.low.Cmp(c)) != negated || op.holds(m.high.Cmp(c)) != negated
}

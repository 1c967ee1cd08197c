package format

import (
	"math"
	"strconv"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

const unlimited = math.MaxInt

// flat prints expressions on one line.
type flat struct {
	convert bool
	out     []byte
	// room is the width that is left. Printing stops once it is negative, so
	// trying a huge expression costs no more than one line.
	room int
}

// expr returns e on one line, and whether that fits in room columns.
func (f *flat) expr(e syntax.Node, room int) (string, bool) {
	f.out, f.room = f.out[:0], room
	f.node(e)
	return string(f.out), f.room >= 0
}

func (f *flat) write(s string) {
	f.out = append(f.out, s...)
	f.room -= text.Width(s)
}

func (f *flat) node(e syntax.Node) {
	if f.room < 0 {
		return
	}
	switch e := e.(type) {
	case *syntax.Term:
		f.write(f.term(e))
	case *syntax.Comparison:
		f.write(f.term(e.Terms[0]))
		for i, op := range e.Ops {
			f.write(" " + op + " " + f.term(e.Terms[i+1]))
		}
	case *syntax.Membership:
		f.membership(e)
	case *syntax.Element:
		f.write(f.membershipHead(&syntax.Membership{Name: e.X, Negated: e.Negated}) + f.term(e.Set))
	case *syntax.Inclusion:
		f.inclusion(e)
	case *syntax.Not:
		f.write("not ")
		f.node(e.X)
	case *syntax.Paren:
		f.write("(")
		f.node(e.X)
		f.write(")")
	case *syntax.Gate:
		separated(f, e.Args, " "+connective(e)+" ", f.node)
	case *syntax.Threshold:
		f.write(f.term(e.Need) + " of (")
		separated(f, e.Args, ", ", f.node)
		f.write(")")
	}
}

func separated[T any](f *flat, items []T, separator string, write func(T)) {
	for i := 0; i < len(items) && f.room >= 0; i++ {
		if i > 0 {
			f.write(separator)
		}
		write(items[i])
	}
}

func connective(g *syntax.Gate) string {
	if g.And {
		return "and"
	}
	return "or"
}

func (f *flat) membership(m *syntax.Membership) {
	r := m.Ranges[0]
	lo, hi := f.term(r.Lo), f.term(r.Hi)
	switch {
	case f.isSet(m):
		f.write(f.membershipHead(m) + "{")
		separated(f, m.Ranges, ", ", func(r syntax.Range) { f.write(f.valueRange(r)) })
		f.write("}")
	case m.Brackets != syntax.Parens:
		f.write(f.membershipHead(m) + lo + ".." + hi)
	case f.convert: // a chain shows that the ends are excluded
		f.write(lo + " < " + f.term(m.Name) + " < " + hi)
	case r.Lo.Kind == syntax.Number && r.Hi.Kind == syntax.Number && !strings.HasPrefix(hi, "-"):
		f.write(f.membershipHead(m) + "(" + lo + "-" + hi + ")")
	default:
		f.write(f.membershipHead(m) + "(" + lo + " - " + hi + ")")
	}
}

func (f *flat) inclusion(n *syntax.Inclusion) {
	f.write(f.inclusionHead(n))
	if n.Other != nil {
		f.write(f.term(n.Other))
		return
	}
	f.write("{")
	separated(f, n.Members, ", ", func(t *syntax.Term) { f.write(f.term(t)) })
	f.write("}")
}

func (f *flat) inclusionHead(n *syntax.Inclusion) string {
	if n.All {
		return f.term(n.Set) + " has all "
	}
	return f.term(n.Set) + " has any "
}

func (f *flat) isSet(m *syntax.Membership) bool { return m.Brackets == syntax.Braces && !f.convert }

func (f *flat) membershipHead(m *syntax.Membership) string {
	if m.Negated {
		return f.term(m.Name) + " not in "
	}
	return f.term(m.Name) + " in "
}

func (f *flat) valueRange(r syntax.Range) string {
	if r.Lo == r.Hi {
		return f.term(r.Lo)
	}
	return f.term(r.Lo) + ".." + f.term(r.Hi)
}

// term keeps quotes, because they make a tag of what could be a let.
func (f *flat) term(t *syntax.Term) string {
	switch {
	case t.Kind == syntax.Quoted:
		return syntax.Quote(t.Text)
	case t.Kind == syntax.Bare:
		return syntax.Name(t.Text)
	case t.Kind == syntax.Date:
		return syntax.FormatDate(t.N)
	case t.Kind == syntax.Time:
		return t.Text // with its offset, which tells the reader whose clock was meant
	case t.Width != 0:
		return t.N.String() + "#" + strconv.Itoa(t.Width)
	}
	return t.N.String()
}

package langtest

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A condition is an expression as source, with its meaning.
type condition struct {
	text  string
	holds func(world) bool
	// connective is the one outside all parentheses, if there is one.
	connective string
	// only is set if the condition is known to examine just that attribute.
	only *attribute
}

func (c condition) grouped() condition {
	c.text, c.connective = "("+c.text+")", ""
	return c
}

func (g *generator) abecSource() (string, condition) {
	var lines []string
	for _, a := range g.attrs {
		if a.textual {
			lines = append(lines, "attr "+a.name.source+": "+a.declared)
		} else if a.declared != "" {
			lines = append(lines, "attr "+a.name.source+": "+a.declared+g.encoding(a))
		}
	}
	if len(g.tags) > 0 && g.oneIn(2) {
		var names []string
		for _, t := range g.tags {
			names = append(names, t.name.source)
		}
		lines = append(lines, "tag "+strings.Join(names, ", "))
	}
	for i := range pick(g, 0, 0, 1, 2) {
		let := g.expr(g.rand.IntN(3), pick(g, nil, pick(g, g.attrs...)))
		name := fmt.Sprintf("part%d", i+1)
		lines = append(lines, "let "+name+" = "+let.text)
		g.lets = append(g.lets, condition{text: name, holds: let.holds, only: let.only})
	}
	policy := g.expr(pick(g, 0, 1, 1, 2, 2, 2, 3, 3), nil)
	lines = append(lines, pick(g, "", "policy p = ")+policy.text)
	return strings.Join(lines, "\n") + "\n", policy
}

// encoding returns the end of a's declaration.
func (g *generator) encoding(a *attribute) string {
	as := pick(g, "", "", "", "", "", " as prefix", " as bits", " as ladder", " as ladder(%d)")
	if !strings.Contains(as, "%") {
		return as
	}
	if a.unordered {
		return ""
	}
	// Digits of one to five bits keep lists short.
	width, each := max(1, new(big.Int).Sub(a.max, a.min).BitLen()), 1+g.rand.IntN(5)
	return fmt.Sprintf(as, (width+each-1)/each)
}

// expr returns a condition of at most that depth, which examines no attribute
// but only, if that is set.
func (g *generator) expr(depth int, only *attribute) condition {
	if depth == 0 {
		return g.leaf(only)
	}
	if !g.openABE && g.oneIn(10) {
		return g.not(depth-1, only)
	}
	args := make([]condition, pick(g, 2, 2, 2, 3, 3, 4))
	for i := range args {
		args[i] = g.expr(pick(g, depth-1, g.rand.IntN(depth)), only)
	}
	if g.oneIn(8) {
		args = append(args, pick(g, args...))
	}
	if !g.openABE && g.oneIn(4) {
		need := 1 + g.rand.IntN(len(args))
		c := gate(need, args, ", ", only)
		c.text = fmt.Sprintf("%d of (%s)", need, c.text)
		return c
	}
	need, connective := 1, pick(g, "and", "or")
	if connective == "and" {
		need = len(args)
	}
	for i, arg := range args {
		if arg.connective == "or" && connective == "and" || arg.connective != "" && !g.oneIn(4) || g.oneIn(20) {
			args[i] = arg.grouped()
		}
	}
	c := gate(need, args, " "+connective+" ", only)
	c.connective = connective
	return c
}

func gate(need int, args []condition, separator string, only *attribute) condition {
	var texts []string
	for _, arg := range args {
		texts = append(texts, arg.text)
	}
	return condition{text: strings.Join(texts, separator), only: only, holds: func(w world) bool {
		missing := need
		for _, arg := range args {
			if arg.holds(w) {
				missing--
			}
		}
		return missing <= 0
	}}
}

func (g *generator) not(depth int, a *attribute) condition {
	if a == nil {
		a = pick(g, g.attrs...)
	}
	x := g.expr(depth, a)
	if a.textual {
		return x // which cannot be negated
	}
	if x.connective != "" || g.oneIn(2) {
		x = x.grouped()
	}
	return condition{text: "not " + x.text, only: a, holds: func(w world) bool { return w[a] != nil && !x.holds(w) }}
}

func (g *generator) leaf(a *attribute) condition {
	if len(g.lets) > 0 && g.oneIn(3) {
		if let := pick(g, g.lets...); a == nil || let.only == a {
			return let
		}
	}
	if a == nil && len(g.tags) > 0 && g.rand.IntN(5) < 2 {
		tag := pick(g, g.tags...)
		return condition{text: tag.name.source, holds: func(w world) bool {
			_, present := w[tag]
			return present
		}}
	}
	if a == nil && len(g.pairs) > 0 && g.oneIn(2) {
		return g.relation()
	}
	if a == nil {
		a = pick(g, g.attrs...)
	}
	var text string
	var test valueTest
	switch {
	case a.textual:
		text, test = g.match(a)
	case g.oneIn(2):
		text, test = g.comparison(a)
	case g.openABE:
		text, test = g.openABERange(a)
	case a.unordered || g.oneIn(3):
		text, test = g.set(a)
	default:
		text, test = g.interval(a)
	}
	return condition{text: text, only: a, holds: func(w world) bool { return w[a] != nil && test(w[a]) }}
}

type valueTest func(*big.Int) bool

// compare applies an operator, given as source.
func compare(x *big.Int, op string, y *big.Int) bool {
	if op == "!=" {
		return x.Cmp(y) != 0
	}
	return strings.Contains(op, [...]string{"<", "=", ">"}[x.Cmp(y)+1])
}

func (g *generator) comparison(a *attribute) (string, valueTest) {
	equal := pick(g, "==", "=", "!=")
	if g.openABE {
		equal = map[bool]string{false: "==", true: "="}[a.isDate]
	}
	op, c := pick(g, "<", "<=", ">", ">=", equal, equal), g.constant(a)
	if a.unordered {
		op = equal
	}
	if !g.openABE && g.oneIn(6) {
		return a.format(c) + " " + op + " " + a.name.source, func(n *big.Int) bool { return compare(c, op, n) }
	}
	return a.name.source + " " + op + " " + a.format(c), func(n *big.Int) bool { return compare(n, op, c) }
}

func (g *generator) ends(a *attribute) (lo, hi *big.Int) {
	if lo, hi = g.constant(a), g.constant(a); lo.Cmp(hi) > 0 {
		return hi, lo
	}
	return lo, hi
}

func between(lo *big.Int, below, above string, hi *big.Int) valueTest {
	return func(n *big.Int) bool { return compare(lo, below, n) && compare(n, above, hi) }
}

func (g *generator) interval(a *attribute) (string, valueTest) {
	lo, hi := g.ends(a)
	name, from, to := a.name.source, a.format(lo), a.format(hi)
	below, above := pick(g, "<", "<="), pick(g, "<", "<=")
	switch g.rand.IntN(7) {
	case 0, 1:
		return strings.Join([]string{from, below, name, above, to}, " "), between(lo, below, above, hi)
	case 2:
		return strings.Join([]string{to, ">" + above[1:], name, ">" + below[1:], from}, " "), between(lo, below, above, hi)
	case 3:
		return fmt.Sprintf("%s in (%s - %s)", name, from, to), between(lo, "<", "<", hi)
	}
	return fmt.Sprintf("%s in %s..%s", name, from, to), between(lo, "<=", "<=", hi)
}

func (g *generator) set(a *attribute) (string, valueTest) {
	var items []string
	var tests []valueTest
	for range 1 + g.rand.IntN(3) {
		lo, hi := g.ends(a)
		item := a.format(lo) + pick(g, "..", "..", " - ") + a.format(hi)
		if a.unordered || g.oneIn(2) {
			lo = pick(g, lo, hi)
			hi, item = lo, a.format(lo)
		}
		items, tests = append(items, item), append(tests, between(lo, "<=", "<=", hi))
	}
	in := pick(g, "in", "in", "in", "not in")
	return fmt.Sprintf("%s %s {%s}", a.name.source, in, strings.Join(items, ", ")), func(n *big.Int) bool {
		return slices.ContainsFunc(tests, func(test valueTest) bool { return test(n) }) == (in == "in")
	}
}

func (g *generator) openABERange(a *attribute) (string, valueTest) {
	lo, hi := g.ends(a)
	switch {
	case a.isDate:
		if hi = add(lo, g.rand.Int64N(10)); day(hi).Month() != day(lo).Month() {
			hi = lo
		}
		a.constants = append(a.constants, hi)
		return fmt.Sprintf("%s = %s-%s", a.name.source, day(lo).Format("January 2"), day(hi).Format("2, 2006")), between(lo, "<=", "<=", hi)
	case g.oneIn(2):
		return fmt.Sprintf("%s in (%s-%s)", a.name.source, a.format(lo), a.format(hi)), between(lo, "<", "<", hi)
	}
	return fmt.Sprintf("%s in {%s-%s}", a.name.source, a.format(lo), a.format(hi)), between(lo, "<=", "<=", hi)
}

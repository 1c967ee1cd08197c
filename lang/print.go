package lang

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/abec/abec/lang/internal/format"
	"github.com/abec/abec/lang/internal/syntax"
)

// Quote returns a name as abec source, quoted only if need be.
func Quote(name string) string { return syntax.Name(name) }

// Format returns a source in the one style of abec fmt, with its comments and
// its meaning kept. An abec source needs only to be free of syntax errors. One
// in another dialect must pass [Parse], and is converted to abec. The error is
// [Diagnostics].
func Format(src Source) (string, error) {
	f, problems := open(src)
	if problems.Count > 0 {
		return "", f.report(problems)
	}
	tree := f.parse(src.memo(), problems)
	if f.Dialect != Abec {
		check(src, f, tree, problems)
	}
	if f.Dialect == OpenABE {
		f.refuseStoredNames(problems)
	}
	if problems.Count > 0 {
		return "", f.report(problems)
	}
	if f.Dialect.row().labels {
		return f.convertLabels()
	}
	return format.File(tree, f.Text, f.Dialect != Abec), nil
}

// FormatExpr returns e as abec source on one line. A use of a let stays a name,
// and an undeclared number keeps its #N.
func FormatExpr(e Expr) string {
	p := exprPrinter{limit: math.MaxInt, lets: map[string]bool{}}
	Walk(e, func(e Expr) bool {
		if ref, ok := e.(*Ref); ok {
			p.lets[ref.Def.Name] = true
		}
		return true
	})
	p.expr(e, loosest)
	return p.String()
}

// A binding says what an expression stands in. A gate in another kind of gate
// gets parentheses even where precedence would do.
type binding uint8

const (
	loosest binding = iota
	withinOr
	withinAnd
	withinNot
)

type exprPrinter struct {
	strings.Builder
	// limit is the length past which the printer gives up.
	limit int
	// lets holds the names that would not be read as tags unless quoted.
	lets map[string]bool
}

func (p *exprPrinter) expr(e Expr, place binding) {
	if p.Len() > p.limit {
		return
	}
	switch e := e.(type) {
	case *Tag:
		if p.lets[e.Name] {
			p.WriteString(syntax.Quote(e.Name))
		} else {
			p.WriteString(Quote(e.Name))
		}
	case *Compare:
		p.WriteString(Quote(e.Attr.Name) + " " + string(e.Op) + " " + e.Value.source(e.Attr))
	case *In:
		p.in(e, place)
	case *Match:
		p.match(e)
	case *Relation:
		p.relation(e)
	case *Not:
		p.WriteString("not ")
		p.expr(e.X, withinNot)
	case *Gate:
		p.gate(e, place)
	case *Paren:
		p.WriteByte('(')
		p.expr(e.X, loosest)
		p.WriteByte(')')
	case *Ref:
		p.WriteString(e.Def.Name)
	}
}

func (p *exprPrinter) gate(g *Gate, place binding) {
	open, separator, closing, inner := "", " and ", "", withinAnd
	switch g.Kind {
	case Threshold:
		open, separator, closing, inner = strconv.Itoa(g.Need)+" of (", ", ", ")", loosest
	case Or:
		separator, inner = " or ", withinOr
	case And:
	}
	if g.Kind != Threshold && place != loosest && place != inner {
		open, closing = "(", ")"
	}
	p.WriteString(open)
	for i, arg := range g.Args {
		if i > 0 && p.Len() <= p.limit {
			p.WriteString(separator)
		}
		p.expr(arg, inner)
	}
	p.WriteString(closing)
}

func (p *exprPrinter) match(e *Match) {
	name, t := Quote(e.Attr.Name), e.Attr.Type
	// No more can be shown than the limit has room for.
	texts := join(e.Texts[:min(len(e.Texts), max(p.limit, 2))], ", ", func(text Text) string { return t.quote(text.Value) })
	switch single := len(e.Texts) == 1; {
	case single && t.IsSet():
		p.WriteString(texts + " in " + name)
	case single:
		p.WriteString(name + " == " + texts)
	case t.IsSet():
		p.WriteString(name + hasWords(e.All) + "{" + texts + "}")
	default:
		p.WriteString(name + " in {" + texts + "}")
	}
}

func (p *exprPrinter) relation(e *Relation) {
	switch left, right := Quote(e.Left.Name), Quote(e.Right.Name); {
	case e.Right.Type.IsSet():
		p.WriteString(left + hasWords(e.All) + right)
	case e.Left.Type.IsSet():
		p.WriteString(right + " in " + left)
	default:
		p.WriteString(left + " " + string(e.Op) + " " + right)
	}
}

func hasWords(all bool) string {
	if all {
		return " has all "
	}
	return " has any "
}

func (p *exprPrinter) in(e *In, place binding) {
	name := Quote(e.Attr.Name)
	open := slices.ContainsFunc(e.Ranges, func(r Range) bool { return r.OpenLo || r.OpenHi })
	switch r := e.Ranges[0]; {
	case open && len(e.Ranges) > 1: // no source gives this, but a caller may build it
		either := &Gate{Kind: Or, Need: 1}
		for i := range e.Ranges {
			either.Args = append(either.Args, &In{Attr: e.Attr, Ranges: e.Ranges[i : i+1]})
		}
		p.gate(either, place)
	case open:
		p.WriteString(strings.Join([]string{r.Lo.source(e.Attr), string(lessOp(r.OpenLo)), name, string(lessOp(r.OpenHi)), r.Hi.source(e.Attr)}, " "))
	case len(e.Ranges) == 1 && r.Lo.Value.Cmp(r.Hi.Value) != 0:
		p.WriteString(name + " in " + r.source(e.Attr))
	default:
		p.WriteString(name + " in {" + join(e.Ranges, ", ", func(r Range) string { return r.source(e.Attr) }) + "}")
	}
}

func (r Range) source(a *Attribute) string {
	if r.Lo.Value.Cmp(r.Hi.Value) == 0 {
		return r.Lo.source(a)
	}
	return r.Lo.source(a) + ".." + r.Hi.source(a)
}

// source returns the constant with the #N that an undeclared attribute needs
// to keep its width.
func (c Constant) source(a *Attribute) string {
	if w := a.Type.Width; !a.Declared && w != 0 && w != defaultWidth {
		return a.Type.Format(c.Value) + "#" + strconv.Itoa(w)
	}
	return a.Type.Format(c.Value)
}

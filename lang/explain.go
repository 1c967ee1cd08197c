package lang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// What keeps an explanation short.
const (
	mostReasons   = 10
	mostCondition = 100 // characters
	mostFacts     = 6
)

// Explain says why a does or does not satisfy e, in a few lines such as
// "needs Month in 2..5; the list has Month=7". For a denial they are the
// requirements that are not met, and otherwise one set of conditions that
// suffices. The wording may change.
func Explain(e Expr, a Attrs) []string {
	x := explainer{evaluator: newEvaluator(a), seen: map[*Definition]bool{}, said: map[string]bool{}, gaps: map[Expr]int{}}
	if x.gap(e) == 0 {
		x.met(e)
	} else {
		x.unmet(e, "")
	}
	if more := len(x.lines) - mostReasons; more > 1 {
		return append(x.lines[:mostReasons], fmt.Sprintf("and %d more", more))
	}
	return x.lines
}

type explainer struct {
	*evaluator
	lines []string
	seen  map[*Definition]bool
	said  map[string]bool
	gaps  map[Expr]int
}

func (x *explainer) say(line string) {
	if !x.said[line] {
		x.said[line], x.lines = true, append(x.lines, line)
	}
}

// gap returns about how many conditions stand between the list and e: none
// exactly when e holds.
func (x *explainer) gap(e Expr) int {
	gap, known := x.gaps[e]
	if known {
		return gap
	}
	switch e := e.(type) {
	case *Paren:
		gap = x.gap(e.X)
	case *Ref:
		gap = x.gap(e.Def.Expr)
	case *Gate:
		for _, arg := range x.closest(e) {
			gap = min(gap+x.gap(arg), 1<<20) // shared lets double it
		}
	default:
		if !x.holds(e) {
			gap = 1
		}
	}
	x.gaps[e] = gap
	return gap
}

// closest returns as many arguments of g as it needs, the nearest to holding first.
func (x *explainer) closest(g *Gate) []Expr {
	if g.Need >= len(g.Args) {
		return g.Args
	}
	args := slices.Clone(g.Args)
	slices.SortStableFunc(args, func(a, b Expr) int { return x.gap(a) - x.gap(b) })
	return args[:g.Need]
}

// inner strips e of parentheses and lets. It returns nil for a let that has
// been explained already.
func (x *explainer) inner(e Expr) Expr {
	switch e := e.(type) {
	case *Paren:
		return x.inner(e.X)
	case *Ref:
		if x.seen[e.Def] {
			return nil
		}
		x.seen[e.Def] = true
		return x.inner(e.Def.Expr)
	}
	return e
}

func (x *explainer) met(e Expr) {
	switch e := x.inner(e).(type) {
	case nil:
	case *Gate:
		for _, arg := range x.closest(e) {
			x.met(arg)
		}
	default:
		condition, _ := condition(e)
		x.say("meets " + condition + "; the list has " + x.facts(e))
	}
}

func (x *explainer) unmet(e Expr, indent string) {
	if e = x.inner(e); e == nil || x.gap(e) == 0 {
		return
	}
	condition, whole := condition(e)
	g, isGate := e.(*Gate)
	if !isGate || whole && g.Need < len(g.Args) {
		x.say(indent + "needs " + condition + "; the list has " + x.facts(e))
		return
	}
	switch {
	case g.Need == len(g.Args):
	case g.Need == 1:
		x.lines = append(x.lines, fmt.Sprintf("%sneeds one of %d alternatives; the closest:", indent, len(g.Args)))
	default:
		x.lines = append(x.lines, fmt.Sprintf("%sneeds %d of %d conditions; the closest that fail:", indent, g.Need, len(g.Args)))
	}
	if g.Need < len(g.Args) && len(indent) < 2*mostReasons {
		indent += "  "
	}
	for _, arg := range x.closest(g) {
		x.unmet(arg, indent)
	}
}

// condition returns e as source with its lets written out, and whether all of it fits.
func condition(e Expr) (string, bool) {
	p := exprPrinter{limit: 4 * mostCondition, expand: true}
	p.expr(e, loosest)
	clipped := text.Clip(p.String(), mostCondition)
	return clipped, clipped == p.String()
}

// facts says what the list has of the tags and attributes that e examines. A
// gate must be one that fits in a line.
func (x *explainer) facts(e Expr) string {
	var facts []string
	var visit func(Expr) bool
	visit = func(e Expr) bool {
		var fact string
		switch e := e.(type) {
		case *Tag:
			fact = x.tagFact(e.Name)
		case *Compare:
			fact = x.valueFact(e.Attr)
		case *In:
			fact = x.valueFact(e.Attr)
		case *Not:
			fact = x.valueFact(e.Attr)
		case *Ref:
			Walk(e.Def.Expr, visit)
		}
		if fact != "" && !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
		return fact == ""
	}
	Walk(e, visit)
	if len(facts) > mostFacts {
		facts = append(facts[:mostFacts], "...")
	}
	return strings.Join(facts, ", ")
}

func (x *explainer) tagFact(name string) string {
	if x.attrs.hasTag(name) {
		return syntax.Cite(name)
	}
	return "no " + syntax.Cite(name) + x.lookalike(name)
}

func (x *explainer) valueFact(attr *Attribute) string {
	v, found := x.attrs.value(attr.Name)
	switch {
	case !found:
		return "no " + syntax.Cite(attr.Name) + x.lookalike(attr.Name)
	case x.value(attr) == nil:
		return fmt.Sprintf("%s of type %s, which does not match the policy's %s", text.Clip(v.item(), mostCondition), v.Attr.Type.brief(), attr.Type.brief())
	}
	return text.Clip(v.item(), mostCondition)
}

// lookalike points out what the list has that may have been meant as name.
func (x *explainer) lookalike(name string) string {
	if len(x.lines) > mostReasons {
		return "" // the line will not be shown
	}
	for _, tag := range x.attrs.Tags {
		if strings.EqualFold(strings.ReplaceAll(tag, "::", ":"), name) {
			return " (only the tag " + syntax.Cite(tag) + ")"
		}
	}
	for _, v := range x.attrs.Values {
		if strings.EqualFold(v.Attr.Name, name) {
			return " (only " + text.Clip(v.item(), mostCondition) + ")"
		}
	}
	return ""
}

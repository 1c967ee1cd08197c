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
	x := explainer{evaluator: newEvaluator(a), seen: map[Expr]bool{}, said: map[string]bool{}, gaps: map[Expr]int{}}
	if e = (simplifier{}).simplify(e); x.gap(e) == 0 {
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
	seen  map[Expr]bool
	said  map[string]bool
	gaps  map[Expr]int
}

func (x *explainer) say(line string) {
	if !x.said[line] {
		x.said[line], x.lines = true, append(x.lines, line)
	}
}

// gap returns how far the list is from satisfying e: 0
// exactly when e holds.
func (x *explainer) gap(e Expr) int {
	gap, known := x.gaps[e]
	if known {
		return gap
	}
	if g, ok := e.(*Gate); ok {
		for _, arg := range x.closest(g) {
			gap = min(gap+x.gap(arg), 1<<20) // shared lets double it
		}
	} else if !x.simpleHolds(e) {
		gap = x.miss(e)
	}
	x.gaps[e] = gap
	return gap
}

// miss weighs a condition that fails. A list with another value is further from
// it than one with none: it was probably meant for another alternative.
func (x *explainer) miss(e Expr) int {
	operands := Operands(e)
	missing := func(attr *Attribute) bool { return x.value(attr) == nil && len(x.attrs.textsOf(attr.Name)) == 0 }
	if len(operands) > 0 && !slices.ContainsFunc(operands, missing) {
		return 3
	}
	return 2
}

// simpleHolds is holds for a simplified condition, under whose not lets may
// be shared without a Ref that the evaluator could remember them by.
func (x *explainer) simpleHolds(e Expr) bool {
	if not, ok := e.(*Not); ok && !x.stock.judges(not.Attr) {
		return x.present(not.Attr) && x.gap(not.X) > 0
	}
	return x.holds(e)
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

// repeated reports whether e, which lets may share, has been explained already.
func (x *explainer) repeated(e Expr) bool {
	seen := x.seen[e]
	x.seen[e] = true
	return seen
}

func (x *explainer) met(e Expr) {
	if x.repeated(e) {
		return
	}
	if g, ok := e.(*Gate); ok {
		for _, arg := range x.closest(g) {
			x.met(arg)
		}
		return
	}
	condition, _ := condition(e)
	x.say("meets " + condition + "; the list has " + x.facts(e))
}

func (x *explainer) unmet(e Expr, indent string) {
	if x.repeated(e) || x.gap(e) == 0 {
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

// condition returns e as source, and whether all of it fits.
func condition(e Expr) (string, bool) {
	p := exprPrinter{limit: 4 * mostCondition}
	p.expr(e, loosest)
	clipped := text.Clip(p.String(), mostCondition)
	return clipped, clipped == p.String()
}

// facts says what the list has of the tags and attributes that e examines. A
// gate must be one that fits in a line.
func (x *explainer) facts(e Expr) string {
	var facts []string
	add := func(fact string) {
		if !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	Walk(e, func(e Expr) bool {
		if tag, ok := e.(*Tag); ok {
			add(x.tagFact(tag.Name))
		}
		operands := Operands(e)
		for _, attr := range operands {
			add(x.valueFact(attr))
		}
		return len(operands) == 0
	})
	// What is there goes first: "no a, b" would read as if b were missing too.
	isMissing := func(fact string) bool { return strings.HasPrefix(fact, "no ") }
	missing := slices.DeleteFunc(slices.Clone(facts), func(fact string) bool { return !isMissing(fact) })
	facts = append(slices.DeleteFunc(facts, isMissing), missing...)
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
	if held := x.attrs.textsOf(attr.Name); len(held) > 0 {
		shown := held[0]
		shown.Values = shown.Values[:min(len(shown.Values), mostCondition)]
		items := text.Clip(shown.items(), mostCondition)
		if _, matches := x.texts(attr); !matches {
			return mismatch(items, shown.Attr, attr)
		}
		return items
	}
	values, matches := x.attrs.valuesOf(attr.Name), x.value(attr) != nil
	if x.stock.judges(attr) {
		if bits := x.stock.bits(attr); bits != nil {
			values, matches = bits.values, true
		} else if len(values) > 0 && listName(values[0].Attr) != policyName(attr) && values[0].as(attr) != nil {
			return text.Clip(values[0].item(), mostCondition) + ", which OpenABE stores under another name than a policy asks for"
		}
	}
	items := text.Clip(join(values[:min(len(values), mostCondition)], "|", Value.item), mostCondition)
	switch {
	case len(values) == 0:
		return "no " + syntax.Cite(attr.Name) + x.lookalike(attr.Name)
	case !matches:
		return mismatch(items, values[0].Attr, attr)
	case len(values) > 1:
		return items + ", whose bits OpenABE mixes"
	}
	return items
}

func mismatch(items string, held, asked *Attribute) string {
	return fmt.Sprintf("%s of type %s, which does not match the policy's %s", items, held.Type.brief(), asked.Type.brief())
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

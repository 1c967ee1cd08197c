package lint

import (
	"errors"
	"math/big"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/lang"
)

var anyValueRule = &rule{
	Rule: Rule{"any-value", lang.Warning, "A condition holds for every value of its attribute."},
	run: func(p *pass) {
		if len(p.file.Schema.Attributes) == 0 || len(p.tooLarge) > 0 {
			return
		}
		c := anyValueCheck{pass: p, subjects: subjects{}}
		for _, def := range p.definitions {
			c.visit(def.Expr)
		}
	},
}

type anyValueCheck struct {
	*pass
	subjects subjects
}

// visit reports the outermost such conditions in e, and whether e is one.
func (c anyValueCheck) visit(e lang.Expr) bool {
	if _, isRef := unparen(e).(*lang.Ref); isRef {
		return false // it is reported where it is defined
	}
	if attr := c.subjects.of(e); attr != nil && c.always(attr, e) {
		c.reportAny(attr, e.Extent(), c.quote(e)+" holds")
		return true
	}
	// The branches of an "or" may cover a range between them, whatever else it has.
	var order []*lang.Attribute
	branches := map[*lang.Attribute][]lang.Expr{}
	for _, child := range children(unparen(e)) {
		if attr := c.subjects.of(child); !c.visit(child) && attr != nil {
			if branches[attr] == nil {
				order = append(order, attr)
			}
			branches[attr] = append(branches[attr], child)
		}
	}
	if gate, ok := unparen(e).(*lang.Gate); ok && gate.Need == 1 {
		for _, attr := range order {
			args := branches[attr]
			if len(args) > 1 && len(args) < len(gate.Args) && c.always(attr, &lang.Gate{Span: gate.Span, Kind: lang.Or, Need: 1, Args: args}) {
				span := lang.Span{Start: args[0].Extent().Start, End: args[len(args)-1].Extent().End}
				c.reportAny(attr, span, "one of these branches holds")
			}
		}
	}
	return false
}

func (c anyValueCheck) reportAny(attr *lang.Attribute, span lang.Span, what string) {
	c.report(span, describeType(attr)+"; if its presence is all that you ask for, add // abec:ignore any-value",
		"%s for every value of %s, so it only asks that the list has one", what, quoteName(attr.Name))
}

// always reports whether e, which examines attr alone, holds for all its values.
func (c anyValueCheck) always(attr *lang.Attribute, e lang.Expr) bool {
	for _, end := range [...]*big.Int{attr.Type.Min, attr.Type.Max} {
		if !lang.Eval(e, lang.Attrs{Values: []lang.Value{{Attr: attr, N: end}}}) {
			return false
		}
	}
	m := model.New()
	present := m.Circuit(&lang.Compare{Attr: attr, Op: lang.GreaterEqual, Value: lang.Constant{Value: attr.Type.Min}})
	counter, err := prove.New(m.Space, 0).Implies(c.ctx, present, m.Circuit(e))
	if errors.Is(err, prove.ErrBudget) {
		c.undecided = append(c.undecided, e)
	} else {
		c.fail(err)
	}
	return counter == nil && err == nil
}

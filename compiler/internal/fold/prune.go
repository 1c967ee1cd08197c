package fold

import (
	"context"
	"slices"
	"strconv"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/lang"
)

// What pruning may spend: conditions in all the forms that it tries, and the
// prover's steps on each.
const (
	maxConditions = lower.MaxLeaves
	stepsPerProof = 1 << 20
)

// A pruner takes out the given values that a folded policy does not need, as in
// public or (public and owner == "A17"). The optimiser would drop them from the
// circuit, but a key holds the source too. Each step is proved.
type pruner struct {
	current rest
	model   *model.Model
	prover  *prove.Prover
	spec    *circuit.Node
	// size is that of the first form, and room what is left of maxConditions.
	size, room int
}

// prune returns e with as little as it needs of the derived conditions, which are
// those that given values went into. It returns false if nothing satisfies e.
func prune(e lang.Expr, derived map[lang.Expr]bool) rest {
	p := &pruner{current: rest{expr: e}, model: model.New(), size: model.Size(e), room: maxConditions}
	if p.size > p.room {
		return p.current // the compiler will refuse it
	}
	p.spec, p.prover = p.model.Circuit(e), prove.New(p.model.Space, stepsPerProof)
	if p.adopt(rest{}) {
		return p.current
	}
	// The rest may yet meet an enum's undeclared value, as a label of tkn20.
	p.model = model.ForLabels()
	p.spec, p.prover = p.model.Circuit(e), prove.New(p.model.Space, stepsPerProof)
	var conditions []lang.Expr
	model.Visit(e, func(e lang.Expr) {
		if derived[e] {
			conditions = append(conditions, e)
		}
	})
	for _, c := range slices.Backward(conditions) {
		if p.room > 0 && !p.replace(c, rest{}) && !p.replace(c, rest{always: true}) {
			p.narrow(c)
		}
	}
	return p.current
}

// replace puts with in the place of a condition, if that changes nothing.
func (p *pruner) replace(condition lang.Expr, with rest) bool {
	if p.room -= p.size; p.room < 0 {
		return false
	}
	return p.adopt(rewrite(p.current.expr, func(e lang.Expr) rest {
		if e == condition {
			return with
		}
		return rest{expr: e}
	}))
}

// adopt makes form the current one, if it is proved equal.
func (p *pruner) adopt(form rest) bool {
	n := circuit.Const(form.always)
	if form.expr != nil {
		n = p.model.Circuit(form.expr)
	}
	counter, err := p.prover.Equivalent(context.Background(), p.spec, n)
	if counter != nil || err != nil {
		return false
	}
	p.current = form
	return true
}

// narrow drops what is not needed of a condition that is.
func (p *pruner) narrow(condition lang.Expr) {
	switch c := condition.(type) {
	case *lang.Compare:
		if c.Attr.Type.IsOrdered() {
			p.replace(c, present(c.Span, c.Attr))
		}
	case *lang.In:
		for i := len(c.Ranges) - 1; i >= 0 && len(c.Ranges) > 1 && p.room > 0; i-- {
			fewer := &lang.In{Span: c.Span, Attr: c.Attr, Ranges: slices.Concat(c.Ranges[:i], c.Ranges[i+1:])}
			if p.replace(c, rest{expr: fewer}) {
				c = fewer
			}
		}
	case *lang.Match:
		p.narrowMatch(c)
	case *lang.Gate, *lang.Not, *lang.Paren, *lang.Ref, *lang.Relation, *lang.Tag:
	}
}

// narrowMatch tries together the texts that the same conditions name, since
// nothing else tells them apart. A set of thousands then takes a few proofs.
func (p *pruner) narrowMatch(m *lang.Match) {
	namedBy, count := map[string]string{}, 0
	model.Visit(p.current.expr, func(e lang.Expr) {
		if other, ok := e.(*lang.Match); ok && other.Attr == m.Attr && other != m {
			count++
			for _, t := range other.Texts {
				namedBy[t.Value] += strconv.Itoa(count) + " "
			}
		}
	})
	tried := map[string]bool{}
	for _, t := range m.Texts {
		class := namedBy[t.Value]
		if tried[class] || p.room <= 0 {
			continue
		}
		tried[class] = true
		fewer := *m
		fewer.Texts = slices.DeleteFunc(slices.Clone(m.Texts), func(t lang.Text) bool { return namedBy[t.Value] == class })
		if (len(fewer.Texts) > 0 || m.All) && p.replace(m, rest{expr: &fewer}) {
			m = &fewer
		}
	}
}

package lint

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

var undeclaredNumberRule = &rule{
	Rule: Rule{"undeclared-number", lang.Warning, "A number has no declaration, so it is 32 bits wide and costs more shares."},
	run: func(p *pass) {
		narrow := narrowTypes(p)
		if len(narrow) == 0 {
			return
		}
		// Each number is priced in the first policy that uses it.
		seenLets := map[*lang.Definition]bool{}
		seen := map[*lang.Attribute]bool{}
		for _, policy := range p.file.Policies {
			var numbers []*lang.Attribute
			var visit func(e lang.Expr) bool
			visit = func(e lang.Expr) bool {
				if ref, ok := e.(*lang.Ref); ok && !seenLets[ref.Def] {
					seenLets[ref.Def] = true
					lang.Walk(ref.Def.Expr, visit)
				}
				if attr, _ := comparison(e); narrow[attr] != nil && !seen[attr] {
					seen[attr] = true
					numbers = append(numbers, attr)
				}
				return true
			}
			lang.Walk(policy.Expr, visit)
			reportNumbers(p, policy, numbers, narrow)
		}
	},
}

// retyping maps attributes to copies of them with other types.
type retyping map[*lang.Attribute]*lang.Attribute

// narrowTypes gives each number whose width the source does not state the
// narrowest width that holds its constants with room to spare.
func narrowTypes(p *pass) retyping {
	bits := map[*lang.Attribute]int{}
	stated := map[*lang.Attribute]bool{}
	note := func(attr *lang.Attribute, n *big.Int) {
		bits[attr] = max(bits[attr], new(big.Int).Add(n, big.NewInt(1)).BitLen())
	}
	each(p, func(e lang.Expr) {
		if attr, constants := comparison(e); attr != nil && !attr.Declared && attr.Type.Kind == lang.Number {
			for _, c := range constants {
				note(attr, c.Value)
				stated[attr] = stated[attr] || widthSuffix(p, c) != ""
			}
		}
	})
	for _, test := range p.file.Tests {
		for _, v := range test.Attrs.Values {
			if bits[v.Attr] > 0 {
				note(v.Attr, v.N)
			}
		}
	}
	narrow := retyping{}
	for attr, need := range bits {
		width := 4
		for width < min(need, attr.Type.Width) {
			width *= 2
		}
		// OpenABE has nothing to offer a number that needs all its bits.
		if !stated[attr] && (width < attr.Type.Width || p.file.Dialect != lang.OpenABE) {
			top := new(big.Int).Lsh(big.NewInt(1), uint(width))
			t := lang.Type{Kind: lang.Number, Min: new(big.Int), Max: top.Sub(top, big.NewInt(1)), Width: width}
			narrow[attr] = &lang.Attribute{Name: attr.Name, Type: t, Declared: true, Span: attr.Span}
		}
	}
	return narrow
}

// Savings take a compile each, so they are priced one by one, and with the
// optimiser, only where that is cheap.
const (
	mostPricedAlone = 4
	mostOptimized   = 100
)

func reportNumbers(p *pass, policy *lang.Definition, numbers []*lang.Attribute, narrow retyping) {
	if len(numbers) == 0 {
		return
	}
	opts, whose := p.opts.Compile, "shares of "+title(policy)
	opts.Effort = compiler.EffortFast
	if model.Size(policy.Expr) > mostOptimized {
		opts, whose = p.unoptimized(), whose+" before optimisation"
	}
	// A policy that does not compile has no cost, and so no saving.
	before, _ := p.shares(policy, opts)
	saving := func(r retyping) int {
		if before == 0 {
			return 0
		}
		if after, _ := p.shares(r.definition(policy, map[*lang.Definition]*lang.Definition{}), opts); after > 0 {
			return before - after
		}
		return 0
	}

	top := lang.Pos{Line: 1, Column: 1}
	newline, _ := p.lineEndAfter(top)
	saved, others := 0, ""
	if len(numbers) > mostPricedAlone {
		saved, others = saving(narrow), ", and the like for its other numbers,"
	}
	for _, attr := range numbers {
		width := narrow[attr].Type.Width
		if others == "" {
			saved = saving(retyping{attr: narrow[attr]})
		}
		remedy := fmt.Sprintf("attr %s: uint%d", lang.Quote(attr.Name), width)
		hint := "declare the range that it can really have, before any key is made: the narrower, the fewer shares"
		if p.file.Dialect == lang.OpenABE {
			remedy, hint = fmt.Sprintf("#%d", width), "write the width after every number, in the attribute lists too"
		}
		f := p.report(attr.Span, hint, "%s is an undeclared number, so it is %d bits wide", quoteName(attr.Name), attr.Type.Width)
		if saved > 0 && width < attr.Type.Width {
			f.Message += fmt.Sprintf("; %s%s would save %d of the %d %s", quoteName(remedy), others, saved, before, whose)
		}
		if p.file.Dialect != lang.OpenABE {
			f.Fix = &Fix{Message: "declare it", Edits: []Edit{insert(top, remedy+newline)}}
		}
	}
}

// definition copies def with r's attributes. done holds the lets copied so far.
func (r retyping) definition(def *lang.Definition, done map[*lang.Definition]*lang.Definition) *lang.Definition {
	if done[def] == nil {
		c := *def
		c.Expr = r.expr(def.Expr, done)
		done[def] = &c
	}
	return done[def]
}

func (r retyping) expr(e lang.Expr, done map[*lang.Definition]*lang.Definition) lang.Expr {
	switch e := e.(type) {
	case *lang.Compare:
		return &lang.Compare{Span: e.Span, Attr: cmp.Or(r[e.Attr], e.Attr), Op: e.Op, Value: e.Value}
	case *lang.In:
		return &lang.In{Span: e.Span, Attr: cmp.Or(r[e.Attr], e.Attr), Ranges: e.Ranges}
	case *lang.Not:
		return &lang.Not{Span: e.Span, Attr: cmp.Or(r[e.Attr], e.Attr), X: r.expr(e.X, done)}
	case *lang.Paren:
		return r.expr(e.X, done)
	case *lang.Ref:
		return &lang.Ref{Span: e.Span, Def: r.definition(e.Def, done)}
	case *lang.Gate:
		c := *e
		c.Args = make([]lang.Expr, len(e.Args))
		for i, arg := range e.Args {
			c.Args[i] = r.expr(arg, done)
		}
		return &c
	}
	return e
}

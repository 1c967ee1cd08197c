package lint

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/source"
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
			if len(numbers) > 0 {
				reportNumbers(p, policy, numbers, narrow)
			}
		}
	},
}

// retyping maps attributes to copies of them with other types.
type retyping map[*lang.Attribute]*lang.Attribute

// widthsAreFixed reports whether the policies will meet lists that abec does not
// make. Those have 32-bit numbers, and a policy of any other width matches none.
func widthsAreFixed(p *pass) bool {
	if p.opts.Target != nil {
		return p.keepsComparisons()
	}
	return p.forOpenABE()
}

// narrowTypes gives each number whose width the source does not state the
// narrowest safe width that holds its constants with room to spare.
func narrowTypes(p *pass) retyping {
	bits := map[*lang.Attribute]int{}
	stated := map[*lang.Attribute]bool{}
	note := func(attr *lang.Attribute, n *big.Int) {
		bits[attr] = max(bits[attr], new(big.Int).Add(n, big.NewInt(1)).BitLen())
	}
	each(p, func(e lang.Expr) {
		if attr, constants := comparison(e); attr != nil && !attr.Declared && !p.imported(attr.Span) && attr.Type.Kind == lang.Number {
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
		if widthsAreFixed(p) {
			width = attr.Type.Width
		}
		// OpenABE's syntax has nothing to offer a number that keeps all its bits.
		if !stated[attr] && (width < attr.Type.Width || !p.file.Dialect.TypesFromText()) {
			top := new(big.Int).Lsh(big.NewInt(1), uint(width))
			t := lang.Type{Kind: lang.Number, Min: new(big.Int), Max: top.Sub(top, big.NewInt(1)), Width: width}
			narrow[attr] = &lang.Attribute{Name: attr.Name, Type: t, Declared: true, Span: attr.Span}
		}
	}
	return narrow
}

func reportNumbers(p *pass, policy *lang.Definition, numbers []*lang.Attribute, narrow retyping) {
	var before, after map[string]int
	if model.Size(policy.Expr) <= lower.MaxLeaves && slices.ContainsFunc(numbers, func(a *lang.Attribute) bool { return narrow[a].Type.Width < a.Type.Width }) {
		before = estimateShares(p, policy.Expr)
		after = estimateShares(p, narrow.expr(policy.Expr, map[*lang.Definition]*lang.Definition{}))
	}
	total := 0
	for _, shares := range before {
		total += shares
	}
	top := lang.Pos{Line: 1, Column: 1}
	newline, _ := p.lineEndAfter(top)
	for _, attr := range numbers {
		width := narrow[attr].Type.Width
		f := p.report(attr.Span, "declare the range that it can really have, before any key is made: the narrower, the fewer shares",
			"%s is an undeclared number, so it is %d bits wide", source.QuoteName(attr.Name), attr.Type.Width)
		remedy := fmt.Sprintf("attr %s: uint%d", lang.Quote(attr.Name), width)
		if widthsAreFixed(p) {
			f.Hint = "declare " + source.QuoteName(remedy) + ", the width in OpenABE's own lists, which match no other; on new data, the target openabe-bits saves shares"
		}
		if p.file.Dialect.TypesFromText() {
			f.Hint = "declare the range that it can really have in a schema, and give that to policies and lists alike"
		} else {
			f.Fix = &Fix{Message: "declare it", Edits: []Edit{insert(top, remedy+newline)}}
		}
		if saved := before[attr.Name] - after[attr.Name]; saved > 0 {
			f.Message += fmt.Sprintf("; %s would save about %d of the %d shares of %s", source.QuoteName(remedy), saved, total, title(policy))
		}
	}
}

// estimateShares returns what e spends on each attribute, and under "" on tags.
// It runs no search, which would take many times longer than all the rest of linting.
func estimateShares(p *pass, e lang.Expr) map[string]int {
	m := model.New()
	spec := m.Circuit(e)
	lowerer := lower.New(m, cmp.Or(p.opts.Compile.Encoding, lang.Bits))
	lowered, err := lowerer.EncodeMerged(lowerer.Merge(spec))
	if err != nil {
		return nil // too large to have a cost
	}
	shares := map[string]int{}
	var count func(n *circuit.Node)
	count = func(n *circuit.Node) {
		for _, arg := range n.Args() {
			count(arg)
		}
		if n.Kind() != circuit.KindLeaf {
			return
		}
		if attr := m.Fields[lowerer.Space.Leaves[n.Input()].Field].Attr; attr != nil {
			shares[attr.Name]++
		} else {
			shares[""]++
		}
	}
	count(lowered)
	return shares
}

// expr copies e with r's attributes. done holds the lets copied so far.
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
		if done[e.Def] == nil {
			done[e.Def] = &lang.Definition{Expr: r.expr(e.Def.Expr, done)}
		}
		return &lang.Ref{Span: e.Span, Def: done[e.Def]}
	case *lang.Gate:
		c := *e
		c.Args = make([]lang.Expr, len(e.Args))
		for i, arg := range e.Args {
			c.Args[i] = r.expr(arg, done)
		}
		return &c
	case *lang.Match, *lang.Relation, *lang.Tag:
	}
	return e
}

package lint

import (
	"slices"

	"github.com/abec/abec/lang"
)

// focus drops the findings that concern only other policies than [Options.Policy].
// The rules have seen the whole source, since it takes two uses to notice a
// misspelt name.
func (p *pass) focus(names *nameTable) {
	// A source with an error compiles for no policy, and may have lost this one.
	if p.opts.Policy == "" || len(p.errors) > 0 {
		return
	}
	policy, err := p.file.Policy(p.opts.Policy)
	if err != nil {
		p.fail(err)
		return
	}
	reached, firstUses := reach(policy, names)
	var elsewhere []lang.Span
	for _, def := range p.definitions {
		if !reached[def] {
			elsewhere = append(elsewhere, def.Span)
		}
	}
	for _, test := range p.file.Tests {
		if test.Policy != policy {
			elsewhere = append(elsewhere, test.Span)
		}
	}
	slices.SortFunc(elsewhere, func(a, b lang.Span) int { return a.Start.Offset - b.Start.Offset })
	p.findings = slices.DeleteFunc(p.findings, func(f *Finding) bool {
		// What is wrong with a name is said once, wherever it is first used. These
		// two rules can point at a tag too, but speak of that one place.
		if firstUses[f.Span] && f.Code != redundantRule.Name && f.Code != countedTwiceRule.Name {
			return false
		}
		at := f.Span.Start.Offset
		i, _ := slices.BinarySearchFunc(elsewhere, at+1, func(s lang.Span, offset int) int { return s.End.Offset - offset })
		return i < len(elsewhere) && elsewhere[i].Start.Offset <= at
	})
}

// reach returns a policy with the lets that it uses, and where the source first
// mentions each of their tags and attributes.
func reach(policy *lang.Definition, names *nameTable) (reached map[*lang.Definition]bool, firstUses map[lang.Span]bool) {
	reached, firstUses = map[*lang.Definition]bool{policy: true}, map[lang.Span]bool{}
	var visit func(lang.Expr) bool
	visit = func(e lang.Expr) bool {
		for _, attr := range lang.Operands(e) {
			firstUses[attr.Span] = true
		}
		if tag, ok := e.(*lang.Tag); ok && names.byKey[nameKey{tagName, tag.Name}] != nil {
			firstUses[names.byKey[nameKey{tagName, tag.Name}].span] = true
		} else if ref, ok := e.(*lang.Ref); ok && !reached[ref.Def] {
			reached[ref.Def] = true
			lang.Walk(ref.Def.Expr, visit)
		}
		return true
	}
	lang.Walk(policy.Expr, visit)
	return reached, firstUses
}

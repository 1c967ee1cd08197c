package lint

import (
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// These rules are the warnings of the type checker, which package lang reports
// under the same names. They run after the rules that say more about a name.
var (
	undeclaredAttributeRule = slipRule(lang.CodeUndeclared, "A policy or a test uses an attribute that the schema lacks.")
	lookalikeTagRule        = slipRule(lang.CodeLookalike, "An undeclared tag imitates an attribute, an enum's value or a policy.")
	quotedAttributeRule     = slipRule(lang.CodeQuotedAttribute, "A string constant is the name of an attribute.")
)

func slipRule(name, summary string) *rule {
	return &rule{Rule: Rule{name, lang.Warning, summary}, run: func(p *pass) {
		for _, d := range p.file.Warnings {
			switch {
			case d.Code != name:
			case d.File == p.file.Name && p.explained(d):
			case d.File != p.file.Name && p.importHas(d):
			default:
				p.add(d)
			}
		}
	}}
}

// explained reports whether another rule has a finding on the name that d is about.
func (p *pass) explained(d lang.Diagnostic) bool {
	name := source.QuoteName(strings.Trim(p.text(d.Span), `"`))
	return slices.ContainsFunc(p.findings, func(f *Finding) bool {
		return (f.Code == undeclaredNumberRule.Name || f.Code == tagAndNumberRule.Name || f.Code == nearMissRule.Name) &&
			f.Span.Start.Offset <= d.Span.Start.Offset && d.Span.End.Offset <= f.Span.End.Offset && strings.Contains(f.Message, name)
	})
}

// importHas reports whether the import that d is about has that warning by
// itself, and not just beside the declarations of p's text.
func (p *pass) importHas(d lang.Diagnostic) bool {
	return slices.ContainsFunc(p.file.Imports, func(imp *lang.Import) bool {
		return imp.Name == d.File && slices.ContainsFunc(lang.Analyze(lang.Source{Name: imp.Name, Text: imp.Text, FS: p.src.FS}).Warnings,
			func(own lang.Diagnostic) bool { return own.File == d.File && own.Span == d.Span })
	})
}

package lint

import "github.com/abec/abec/lang"

var unusedRule = &rule{
	Rule: Rule{"unused", lang.Warning, "A declaration or a let is never used."},
	runOnNames: func(t *nameTable) {
		for _, n := range t.all {
			// A file without policies is a schema, and one with errors may have lost the use.
			p := n.pass
			if !n.declared || n.uses+n.tests > 0 || len(p.file.Policies) == 0 || len(p.errors) > 0 {
				continue
			}
			f := p.report(n.span, "delete it, unless a policy has lost a condition", "%s is never used", n)
			if n.let != nil {
				f.Fix = &Fix{Message: "delete it", Edits: []Edit{p.replace(n.let.Span.Start, n.let.Span.End, "")}}
			}
		}
	},
}

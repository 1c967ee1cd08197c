package lint

import (
	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/lang"
)

var nearMissRule = &rule{
	Rule: Rule{"near-miss", lang.Warning, "An undeclared name is nearly the same as another name."},
	runOnNames: func(t *nameTable) {
		t.lookalikes(func(odd, usual *name, d lookalike.Difference) {
			// "let doctor = Doctor and on_call" names a let after its tag.
			namesake := usual.let != nil && (odd.uses == 0 || mentions(usual, odd))
			if d == lookalike.Homoglyph || odd.declared || namesake {
				return
			}
			hint := "if they are two things, declare them both"
			switch {
			case usual.kind == letName:
				hint = "a misspelt let is read as a tag; if you do mean a tag, declare it"
			case odd.pass.file.Dialect.OnePerLine():
				hint = "they are different attributes"
			}
			f := odd.pass.report(odd.span, hint, "%s differs from %s only in %s", odd, usual, d)
			f.Related, f.Fix = usual.related(), odd.rename(usual.text)
			if odd.uses > 0 && (usual.kind == letName || d == lookalike.Case) {
				f.Severity = lang.Error
			}
		})
	},
}

// mentions reports whether a let's own definition uses a tag.
func mentions(let, tag *name) (found bool) {
	lang.Walk(let.let.Expr, func(e lang.Expr) bool {
		if t, ok := e.(*lang.Tag); ok && t.Name == tag.text {
			found = true
		}
		return !found
	})
	return found
}

package lint

import (
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var openABEDoubleColonRule = &rule{
	Rule: Rule{"openabe-double-colon", lang.Error, "A name with '::' never matches in OpenABE."},
	run: func(p *pass) {
		if !p.forOpenABE() {
			return
		}
		check := func(span lang.Span, text string) {
			if strings.Contains(text, "::") {
				p.report(span, "use a single colon on both sides",
					"OpenABE reads the '::' of %s as ':' in a policy but keeps it in a list, so they never match", source.QuoteName(text))
			}
		}
		// The OpenABE dialect has already dropped a colon from the name, so look at the text.
		each(p, func(e lang.Expr) {
			if _, isRef := e.(*lang.Ref); !isRef && source.Children(e) == nil {
				check(e.Extent(), p.text(e.Extent()))
			}
		})
		for _, test := range p.file.Tests {
			for _, tag := range test.Attrs.Tags {
				check(test.Span, tag)
			}
			for _, attr := range test.Attrs.Attributes() {
				check(test.Span, attr.Name)
			}
		}
	},
}

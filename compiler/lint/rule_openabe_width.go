package lint

import (
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var openABEWidthRule = &rule{
	Rule: Rule{"openabe-width", lang.Warning, "Two OpenABE policies give one number different widths."},
	runOnNames: func(t *nameTable) {
		first := map[string]*lang.Attribute{}
		for _, p := range t.passes {
			for _, attr := range p.file.Schema.Attributes {
				switch other := first[attr.Name]; {
				case attr.Type.Kind != lang.Number:
				case other == nil:
					first[attr.Name] = attr
				case other.Type.Width != attr.Type.Width:
					p.report(attr.Span, "a list matches only one of the widths, and OpenABE denies the other without a message",
						"%s is %d bits wide here and %d in an earlier policy", source.QuoteName(attr.Name), attr.Type.Width, other.Type.Width)
				}
			}
		}
	},
}

package lint

import (
	"slices"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var openABETimeZoneRule = &rule{
	Rule: Rule{"openabe-time-zone", lang.Warning, "OpenABE counts a date's days in the time zone of its process."},
	run: func(p *pass) {
		eachOpenABEDate(p, func(attr *lang.Attribute, first lang.Expr) {
			p.report(first.Extent(), "run every OpenABE process with TZ=UTC, or use --target openabe-bits",
				"OpenABE counts the days of %s in the local time zone, so keys and ciphertexts from different zones can be a day apart", source.QuoteName(attr.Name))
		})
		each(p, func(e lang.Expr) {
			attr, constants := comparison(e)
			isEpoch := func(c lang.Constant) bool { return c.Value.Sign() == 0 }
			// In other dialects abec chooses the spelling, and avoids this one.
			if p.file.Dialect == lang.OpenABE && attr != nil && attr.Type.Kind == lang.Date && slices.ContainsFunc(constants, isEpoch) {
				p.report(e.Extent(), "compare with a later date",
					"east of UTC, OpenABE counts Jan 1, 1970 as later than every other date, so %s can grant the opposite of what it says", p.quote(e),
				).Severity = lang.Error
			}
		})
	},
}

// eachOpenABEDate visits each date that OpenABE will read, with its first use.
func eachOpenABEDate(p *pass, visit func(attr *lang.Attribute, first lang.Expr)) {
	if !p.forOpenABE() {
		return
	}
	seen := map[*lang.Attribute]bool{}
	each(p, func(e lang.Expr) {
		if attr, _ := comparison(e); attr != nil && attr.Type.Kind == lang.Date && !seen[attr] {
			seen[attr] = true
			visit(attr, e)
		}
	})
}

package lint

import "github.com/abec/abec/lang"

var openABETimeNameRule = &rule{
	Rule: Rule{"openabe-time-name", lang.Error, "A date named 'time' never matches in OpenABE."},
	run: func(p *pass) {
		eachOpenABEDate(p, func(attr *lang.Attribute, first lang.Expr) {
			if attr.Name == "time" {
				p.report(first.Extent(), "give the date another name",
					"OpenABE expands a date named 'time' differently in policies and in lists, so it never matches")
			}
		})
	},
}

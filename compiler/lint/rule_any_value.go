package lint

import (
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/lang"
)

var anyValueRule = &rule{
	Rule: Rule{suspect.CodeAnyValue, lang.Warning, "A condition holds for every value of its attribute."},
	run: func(p *pass) {
		if len(p.file.Schema.Attributes) == 0 || len(p.tooLarge) > 0 {
			return
		}
		check := suspect.NewAnyValue(p.ctx, p.file)
		for _, def := range p.definitions {
			for _, found := range check.Find(def.Expr) {
				p.reportSuspect(found)
			}
		}
		p.undecided = append(p.undecided, check.Undecided...)
		p.fail(check.Err)
	},
}

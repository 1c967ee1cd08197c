package lint

import (
	"math/big"

	"github.com/abec/abec/lang"
)

var emptyRangeRule = &rule{
	Rule: Rule{"empty-range", lang.Error, "A range has no value in it."},
	run: func(p *pass) {
		each(p, func(in *lang.In) {
			for _, r := range in.Ranges {
				if !hasValues(r) {
					p.report(in.Span, "a range in braces or with '..' includes both its ends",
						"%s matches no value: nothing is left between the ends that it excludes", p.quote(in))
				}
			}
		})
	},
}

// ends returns the least and the greatest value in r.
func ends(r lang.Range) (lo, hi *big.Int) {
	lo, hi = r.Lo.Value, r.Hi.Value
	if r.OpenLo {
		lo = new(big.Int).Add(lo, big.NewInt(1))
	}
	if r.OpenHi {
		hi = new(big.Int).Sub(hi, big.NewInt(1))
	}
	return lo, hi
}

func hasValues(r lang.Range) bool {
	lo, hi := ends(r)
	return lo.Cmp(hi) <= 0
}

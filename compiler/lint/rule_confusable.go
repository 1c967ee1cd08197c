package lint

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/runenames"

	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var confusableRule = &rule{
	Rule: Rule{"confusable", lang.Error, "A name has characters that pass for others."},
	runOnNames: func(t *nameTable) {
		foreign := slices.ContainsFunc(t.all, func(n *name) bool { return lookalike.Foreign(n.text) })
		disguised := map[*name]bool{}
		for _, n := range t.all {
			if letter, reads, found := lookalike.Disguised(n.text, foreign); found {
				disguised[n] = true
				n.pass.report(n.span, "a list that has "+source.QuoteName(reads)+" does not match it; type the name again",
					"%s only looks like %s: it has %s", n, source.QuoteName(reads), describeRune(letter),
				).Fix = n.rename(reads)
			}
		}
		t.lookalikes(func(odd, usual *name, d lookalike.Difference) {
			both := odd.text + usual.text
			switch {
			case d != lookalike.Homoglyph || disguised[odd] || disguised[usual]:
			case strings.ContainsFunc(both, lookalike.Invisible): // invisible-character has it
			case odd.declared && lookalike.IsASCII(both):
			default:
				f := odd.pass.report(odd.span, fmt.Sprintf("they are %+q and %+q", odd.text, usual.text),
					"%s differs from %s only in %s", odd, usual, d)
				f.Related, f.Fix = usual.related(), odd.rename(usual.text)
			}
		})
	},
}

func describeRune(r rune) string {
	if name := runenames.Name(r); name != "" && name[0] != '<' {
		return fmt.Sprintf("%U %s", r, name)
	}
	return fmt.Sprintf("%U", r)
}

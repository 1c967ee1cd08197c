package suspect

import (
	"fmt"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// MixedAndOr finds each "and" that stands in an "or" without parentheses.
func MixedAndOr(f *lang.File, gate *lang.Gate) (found []Finding) {
	if gate.Kind != lang.Or || f.Dialect == lang.Formula { // nobody misreads a*b+c
		return nil
	}
	for _, arg := range gate.Args {
		if source.IsInfix(arg) {
			found = append(found, Finding{
				Span: arg.Extent(), Hint: "other ABE libraries group these differently; add parentheses",
				Message: fmt.Sprintf("'and' is mixed with 'or' without parentheses; here %s is grouped first", source.Quote(f, arg)),
			})
		}
	}
	return found
}

// CountedTwice finds each operand of a threshold that repeats an earlier one.
func CountedTwice(f *lang.File, gate *lang.Gate) (found []Finding) {
	if gate.Need == 1 || gate.Need == len(gate.Args) {
		return nil // there the repeat is redundant
	}
	seen := map[string]lang.Expr{}
	for _, arg := range gate.Args {
		text := lang.FormatExpr(source.Unparen(arg))
		first, repeated := seen[text]
		if !repeated {
			seen[text] = arg
			continue
		}
		found = append(found, Finding{
			Span: arg.Extent(), Earlier: first.Extent(), Hint: "if it is meant to weigh more than the others, add // abec:ignore " + CodeCountedTwice,
			Message: fmt.Sprintf("%s counts more than once towards the %d that this threshold needs", source.Quote(f, arg), gate.Need),
		})
	}
	return found
}

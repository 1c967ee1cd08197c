package syntax

import (
	"fmt"
	"slices"
)

// The words that may follow "as" in a declaration.
const (
	Bits   = "bits"
	Prefix = "prefix"
	Ladder = "ladder"
)

// Encodings lists those words.
var Encodings = []string{Bits, Prefix, Ladder}

// LadderOf spells a ladder of so many digits.
func LadderOf(digits int) string { return fmt.Sprintf("%s(%d)", Ladder, digits) }

const encodingHint = `write "as ` + Bits + `", "as ` + Prefix + `" or "as ` + Ladder + `"; "as ` + Ladder + `(3)" asks for three digits`

// encoding returns what follows "as", in its one spelling.
func (p *parser) encoding(e *encoding) string {
	if e.Digits == nil {
		t := p.token(e.Word)
		word := lowerKeyword(p.text(t))
		if !slices.Contains(Encodings, word) {
			p.errorAt(t.Span, cite(p.text(t))+" is not an encoding", encodingHint)
		}
		return word
	}
	const mostDigits = 64 // the widest type, in base 2
	t := p.token(e.Digits)
	n := p.term(t)
	if n == nil {
		return Ladder // already reported
	}
	if n.Kind != Number || n.Width != 0 || n.N == nil || n.N.Sign() <= 0 || !n.N.IsInt64() || n.N.Int64() > mostDigits {
		p.errorAt(t.Span, fmt.Sprintf("the digits of a ladder are a number from 1 to %d, not %s", mostDigits, cite(p.text(t))), encodingHint)
		return Ladder
	}
	return LadderOf(int(n.N.Int64()))
}

package lang

import (
	"fmt"
	"math/big"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// Encoding says how a value becomes ABE attributes. It is one of [Encodings], or,
// in a declaration only, a [LadderOf].
type Encoding string

// The encodings.
const (
	Bits   Encoding = syntax.Bits   // one attribute for each bit
	Prefix Encoding = syntax.Prefix // one attribute for each binary prefix
	Ladder Encoding = syntax.Ladder // one attribute for each bound on each digit, in base 16
)

// Encodings lists every encoding.
func Encodings() []Encoding {
	var all []Encoding
	for _, name := range syntax.Encodings {
		all = append(all, Encoding(name))
	}
	return all
}

// LadderOf returns "ladder(N)": [Ladder] in the smallest base that writes every
// value of a type in that many digits.
func LadderOf(digits int) Encoding { return Encoding(syntax.LadderOf(digits)) }

// Split returns [Ladder] and the digits of a [LadderOf], and any other e with 0.
func (e Encoding) Split() (name Encoding, digits int) {
	digits, err := strconv.Atoi(strings.Trim(strings.TrimPrefix(string(e), syntax.Ladder), "()"))
	if err != nil || digits < 1 || e != LadderOf(digits) {
		return e, 0
	}
	return Ladder, digits
}

// maxRungs bounds the base of a ladder times its digits, which is about the number
// of attributes that one value gives.
const maxRungs = 4096

// LadderDigits returns the least and the greatest N with which t may be declared
// "as ladder(N)". Fewer digits would give a list thousands of attributes for each
// value, and more would need a base below 2.
func (t Type) LadderDigits() (least, most int) {
	gaps := new(big.Int).Sub(t.Max, t.Min)
	most = max(1, gaps.BitLen())
	return 1 + sort.Search(most, func(i int) bool {
		digits := int64(i + 1)
		return new(big.Int).Exp(big.NewInt(maxRungs/digits), big.NewInt(digits), nil).Cmp(gaps) > 0
	}), most
}

// misfit says why a declaration of the type t cannot have the encoding e, and what
// to do about it. It returns "" if it can.
func (e Encoding) misfit(t Type) (message, hint string) {
	name, digits := e.Split()
	if e != "" && !slices.Contains(Encodings(), name) {
		return fmt.Sprintf("the unknown encoding %q", e), ""
	}
	if digits == 0 {
		return "", ""
	}
	if !t.IsOrdered() {
		return "digits, but its values have no order", "remove " + syntax.Cite("as "+string(e))
	}
	switch least, most := t.LadderDigits(); {
	case digits < least:
		return fmt.Sprintf("too few digits: each value would put more than the limit of %d attributes in a list", maxRungs),
			fmt.Sprintf(`write "as %s" or more digits, or "as %s" for base 16, or declare a narrower range`, LadderOf(least), Ladder)
	case digits > most:
		return fmt.Sprintf("too many digits: even base 2 needs only %d", most),
			fmt.Sprintf(`the number counts digits, and is not the base; write "as %s" or fewer, or "as %s" for base 16`, LadderOf(most), Ladder)
	}
	return "", ""
}

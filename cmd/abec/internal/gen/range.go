package gen

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// Range is the numbers from Min to Max inclusive.
type Range struct{ Min, Max int }

// UnmarshalText reads "20..40", or "20" for a range of one.
func (r *Range) UnmarshalText(text []byte) error {
	first, last, found := strings.Cut(string(text), "..")
	if !found {
		last = first
	}
	lo, loErr := strconv.Atoi(first)
	hi, hiErr := strconv.Atoi(last)
	switch {
	case loErr != nil || hiErr != nil || lo < 1:
		return fmt.Errorf("%q is not a positive number such as 20 or a range such as 20..40", text)
	case hi < lo:
		return fmt.Errorf("the range %s is reversed", text)
	}
	*r = Range{lo, hi}
	return nil
}

func (r Range) String() string {
	if r.Min == r.Max {
		return strconv.Itoa(r.Min)
	}
	return fmt.Sprintf("%d..%d", r.Min, r.Max)
}

func (r Range) contains(n int) bool { return r.Min <= n && n <= r.Max }

func (r Range) pick(random *rand.Rand) int { return r.Min + random.IntN(r.Max-r.Min+1) }

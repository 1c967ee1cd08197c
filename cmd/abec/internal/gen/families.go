package gen

import (
	"math/rand/v2"
	"strconv"
)

// bottomUp deals the variables into minimal authorised sets, then joins the
// oldest two parts by a random gate until one part is left.
//
// That alone would use each variable once. To reach the wanted size, parts are
// also joined with a copy of something built earlier, as when a circuit with
// fan-out is unfolded.
func bottomUp(r *rand.Rand, variables, literals int) *formula {
	var parts, built []*formula
	for _, i := range r.Perm(variables) {
		built = append(built, nthVariable(i))
	}
	for rest := built; len(rest) > 0; {
		n := min(1+r.IntN(3), len(rest))
		parts, rest = append(parts, join(and, rest[:n]...)), rest[n:]
	}
	built = append(built, parts...)

	sets, total := len(parts), variables
	for tries := 0; tries < 4*literals && (len(parts) > 1 || total < literals); tries++ {
		// Copies are paced, so that they fall on every level and not all on one.
		joined := float64(sets-len(parts)+1) / float64(sets)
		behind := variables + int(float64(literals-variables)*joined*joined) - total

		first, second := parts[0], parts[min(1, len(parts)-1)]
		if behind > 0 {
			second, parts = largeWithin(r, built, variables, literals-total), parts[1:]
			total += second.literals
		} else {
			parts = parts[2:]
		}
		gate := join([]operator{and, or}[r.IntN(2)], first, second)
		total -= first.literals + second.literals - gate.literals // what trim dropped
		parts, built = append(parts, gate), append(built, gate)
	}
	return join(or, parts...)
}

// largeWithin returns the largest of a few random formulas of built that has at
// most limit literals. The first few of built are the variables, which always fit.
func largeWithin(r *rand.Rand, built []*formula, variables, limit int) *formula {
	best := built[r.IntN(variables)]
	for range 3 {
		if f := built[r.IntN(len(built))]; best.literals < f.literals && f.literals <= limit {
			best = f
		}
	}
	return best
}

// maxBits is the widest number in a comparison.
const maxBits = 64

// comparisons returns an OR of terms "A >= x and B >= y". The variables are the
// bits of A and B, and the constants are odd, so that every term reads them all.
func comparisons(r *rand.Rand, variables, literals int) *formula {
	compare := func(name string, bits int) *formula { return atLeast(name, bits, r.Uint64()|1) }
	terms := make([]*formula, literals/variables)
	for i := range terms {
		terms[i] = join(and, compare("a", (variables+1)/2), compare("b", variables/2))
	}
	return join(or, terms...)
}

// atLeast returns "name >= bound" as a chain over the bits name0, the lowest,
// upwards. It reads the low bits of bound, which must be odd.
func atLeast(name string, bits int, bound uint64) *formula {
	chain := variable(name + "0")
	for bit := 1; bit < bits; bit++ {
		op := or
		if bound>>bit&1 == 1 {
			op = and
		}
		chain = join(op, variable(name+strconv.Itoa(bit)), chain)
	}
	return chain
}

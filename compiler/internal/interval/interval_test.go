package interval

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// fromMask returns the set of base+i for each set bit i of mask.
func fromMask(base uint64, mask uint16) Set {
	var s Set
	for i := range uint64(16) {
		switch {
		case mask>>i&1 == 0:
		case i > 0 && mask>>(i-1)&1 == 1:
			s[len(s)-1].Hi++
		default:
			s = append(s, Range{base + i, base + i})
		}
	}
	return s
}

func TestAgainstBitMasks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, base := range []uint64{0, math.MaxUint64 - 15} {
		for range 2000 {
			a, b, c := uint16(rng.Uint32()), uint16(rng.Uint32()&rng.Uint32()), uint16(rng.Uint32()|rng.Uint32())
			sa, sb, sc := fromMask(base, a), fromMask(base, b), fromMask(base, c)
			at := 1 + rng.Uint64N(15)
			low, high := sa.Split(base + at)
			for _, tc := range []struct {
				name      string
				got, want Set
			}{
				{"union", Union(sa, sb, sc), fromMask(base, a|b|c)},
				{"two of three", AtLeast(2, sa, sb, sc), fromMask(base, a&b|a&c|b&c)},
				{"intersection", AtLeast(3, sa, sb, sc), fromMask(base, a&b&c)},
				{"complement", sa.Complement(Range{base, base + 15}), fromMask(base, ^a)},
				{"low", low, fromMask(base, a&(1<<at-1))},
				{"high", high, fromMask(0, a>>at)},
			} {
				if !slices.Equal(tc.got, tc.want) {
					t.Fatalf("%s of %v, %v, %v = %v, want %v", tc.name, sa, sb, sc, tc.got, tc.want)
				}
			}
			if got := sa.Overlaps(sb); got != (a&b != 0) {
				t.Fatalf("%v.Overlaps(%v) = %v", sa, sb, got)
			}
		}
	}
}

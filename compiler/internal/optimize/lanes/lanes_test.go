package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/internal/optimize/points"
)

func TestGatesAgainstCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n, phase := 1+random.IntN(17), points.Phase(random.IntN(2))
		g, words, wanted := Gate{Need: 1 + random.IntN(n)}, make([]uint64, n), make([]uint64, n)
		for i := range words {
			g.Args, words[i] = append(g.Args, int32(i)), random.Uint64()
		}
		count := func(words []uint64, lane int) (set int) {
			for _, w := range words {
				set += int(w >> lane & 1)
			}
			return set
		}
		nearly, enough, spare := g.Count(phase, words)
		g.Justify(phase, enough, wanted, slices.Repeat([]int{1}, n), random)
		for lane := range 64 {
			has := func(w uint64) bool { return w>>lane&1 == 1 }
			over := count(words, lane) - g.Quorum(phase)
			if has(nearly) != (over >= -1) || has(enough) != (over >= 0) || has(spare) != (over > 0) || g.Eval(phase, words) != enough {
				t.Fatalf("%d of %d, phase %d: wrong with %d over the quorum", g.Need, n, phase, over)
			}
			if got := count(wanted, lane); has(enough) && got != g.Quorum(phase) || !has(enough) && got != 0 {
				t.Fatalf("%d of %d, phase %d: %d arguments wanted", g.Need, n, phase, got)
			}
		}
	}
}

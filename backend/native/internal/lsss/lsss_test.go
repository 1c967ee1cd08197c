package lsss_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss/lssstest"
)

func TestSolveUsesTheFewestLeaves(t *testing.T) {
	secret := group.RandomScalar()
	r := rand.New(rand.NewPCG(4, 4))
	for n := range 400 {
		p, held := lssstest.Random(r, 2), lssstest.Subset(r.IntN(1<<len(lssstest.Alphabet)))
		pi := p.Leaves()
		if len(pi) > 11 {
			continue
		}
		fewest := 0
		for used := range uint(1) << len(pi) {
			i := -1
			ok := lssstest.Satisfied(p, func(name string) bool { i++; return used>>i&1 == 1 && slices.Contains(held, name) })
			if ok && (fewest == 0 || bits.OnesCount(used) < fewest) {
				fewest = bits.OnesCount(used)
			}
		}
		terms, shares := p.Solve(lssstest.In(held)), p.Share(secret, group.RandomScalar)
		var sum group.Scalar
		for _, term := range terms {
			term.Omega.Mul(&term.Omega, &shares[term.Leaf])
			sum.Add(&sum, &term.Omega)
		}
		if len(terms) != fewest || (sum == secret) != (fewest > 0) {
			t.Fatalf("case %d: %d leaves, want %d; secret recovered: %v", n, len(terms), fewest, sum == secret)
		}
	}
}

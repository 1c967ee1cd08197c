package circuit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/abec/abec/compiler/circuit"
)

// random returns a circuit over five inputs, and its truth table worked out by counting.
func random(rng *rand.Rand, depth int) (n *circuit.Node, table [32]bool) {
	if depth == 0 || rng.IntN(4) == 0 {
		input := rng.IntN(7)
		for row := range table {
			table[row] = input == 6 || row>>input&1 == 1
		}
		if input >= 5 {
			return circuit.Const(input == 6), table
		}
		return circuit.Leaf(input), table
	}
	args := make([]*circuit.Node, rng.IntN(5))
	var counts [32]int
	for i := range args {
		args[i], table = random(rng, depth-1)
		for row, v := range table {
			if v {
				counts[row]++
			}
		}
	}
	k := rng.IntN(len(args) + 2)
	for row := range table {
		table[row] = counts[row] >= k
	}
	return circuit.AtLeast(k, args...), table
}

func TestConstructorsKeepMeaning(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		n, table := random(rng, 3)
		shifted := n.Substitute(func(input int) *circuit.Node { return circuit.Leaf(input + 1) })
		for row, want := range table {
			if n.Eval(func(i int) bool { return row>>i&1 == 1 }) != want ||
				shifted.Eval(func(i int) bool { return row<<1>>i&1 == 1 }) != want {
				t.Fatalf("wrong value in row %d", row)
			}
		}
	}
}

func TestLeavesCountsPaths(t *testing.T) {
	n := circuit.Or(circuit.Leaf(0), circuit.Leaf(1))
	for i := 1; i <= 100; i++ {
		n = circuit.And(n, n)
		want := math.MaxInt
		if i < math.Ilogb(math.MaxInt)-1 {
			want = 2 << i
		}
		if n.Leaves() != want {
			t.Fatalf("after %d doublings: %d leaves, want %d", i, n.Leaves(), want)
		}
	}
}

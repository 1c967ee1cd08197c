package native_test

import (
	"crypto/sha3"
	"io"
	"math/big"
	"math/bits"
	"slices"
)

// This file follows the section "Circuits" of docs/formats.md, and docs/gates.md.

type specLeaf struct {
	name []byte
	slot int
}

type specNode struct {
	leaf int // its number, if it has no args
	args []*specNode
	rows [][]*big.Int // one for each argument, or nil for an AND
}

type specCircuit struct {
	root   *specNode
	leaves []specLeaf
	slots  int
	gates  []byte // the kind of each
}

// policy reads the field of that name.
func (r *specReader) policy(gpsw bool) *specCircuit {
	r.want("encoding", len(r.str()) > 0)
	r.str()
	c, names, uses := new(specCircuit), r.names(), map[int]int{}
	var node func() *specNode
	node = func() *specNode {
		n, k, out := r.u24(), r.u24(), &specNode{leaf: len(c.leaves)}
		switch {
		case n == 0:
			slot := uses[k]
			if uses[k]++; gpsw {
				slot = out.leaf
			}
			c.leaves, c.slots = append(c.leaves, specLeaf{names[k], slot}), max(c.slots, slot+1)
		case k == 0:
			description := r.take(int(r.take(1)[0]))
			out.rows, c.gates = specMatrix(description), append(c.gates, description[0])
			r.want("a gate's width", len(out.rows) == n)
		case k < n: // the row (1, x, x², …) gives f(x)
			out.rows = make([][]*big.Int, n)
			for i := range out.rows {
				for j := range k {
					out.rows[i] = append(out.rows[i], new(big.Int).Exp(big.NewInt(int64(i+1)), big.NewInt(int64(j)), nil))
				}
			}
		}
		for range n {
			out.args = append(out.args, node())
		}
		return out
	}
	c.root = node()
	return c
}

func (c *specCircuit) version() string {
	if len(c.gates) > 0 {
		return "v2"
	}
	return "v1"
}

// share returns the share of each leaf below n.
func (n *specNode) share(secret *big.Int, coins io.Reader) (shares []*big.Int) {
	switch {
	case n.args == nil:
		return []*big.Int{secret}
	case n.rows == nil:
		rest, last := new(big.Int).Set(secret), len(n.args)-1
		for _, arg := range n.args[:last] {
			coin := specCoin(coins)
			rest.Sub(rest, coin)
			shares = append(shares, arg.share(coin, coins)...)
		}
		return append(shares, n.args[last].share(rest, coins)...)
	}
	vector := []*big.Int{secret}
	for len(vector) < len(n.rows[0]) {
		vector = append(vector, specCoin(coins))
	}
	for i, arg := range n.args {
		sum := new(big.Int)
		for j, x := range n.rows[i] {
			sum.Add(sum, new(big.Int).Mul(x, vector[j]))
		}
		shares = append(shares, arg.share(sum, coins)...)
	}
	return shares
}

// omegas returns ω by leaf, or nil if the leaves that hold do not satisfy n.
func (n *specNode) omegas(holds func(leaf int) bool) map[int]*big.Int {
	if n.args == nil && holds(n.leaf) {
		return map[int]*big.Int{n.leaf: big.NewInt(1)}
	}
	var chosen []int
	var below []map[int]*big.Int
	for i, arg := range n.args {
		if omegas := arg.omegas(holds); omegas != nil {
			chosen, below = append(chosen, i), append(below, omegas)
		}
	}
	weights := n.weights(chosen)
	if len(weights) == 0 {
		return nil
	}
	omegas := map[int]*big.Int{}
	for i, weight := range weights {
		for leaf, omega := range below[i] {
			omegas[leaf] = omega.Mul(omega, weight)
		}
	}
	return omegas
}

// weights returns the factors with which the chosen arguments' shares add up to
// n's, if there are any. It solves an equation for each column, by Gauss and Jordan.
func (n *specNode) weights(chosen []int) []*big.Int {
	if n.rows == nil {
		if len(chosen) < len(n.args) {
			return nil
		}
		return slices.Repeat([]*big.Int{big.NewInt(1)}, len(chosen))
	}
	equations, last := make([][]*big.Int, len(n.rows[0])), len(chosen)
	for j := range equations {
		equations[j] = zeros(last + 1)
		for i, arg := range chosen {
			equations[j][i].Mod(n.rows[arg][j], specOrder)
		}
	}
	equations[0][last].SetInt64(1)

	weights, open := zeros(last), equations
	for i := range chosen {
		at := slices.IndexFunc(open, func(e []*big.Int) bool { return e[i].Sign() != 0 })
		if at < 0 {
			continue
		}
		pivot := open[at]
		open[0], open[at], open = pivot, open[0], open[1:]
		inverse := new(big.Int).ModInverse(pivot[i], specOrder)
		for _, x := range pivot {
			x.Mul(x, inverse).Mod(x, specOrder)
		}
		for _, e := range equations {
			if factor := new(big.Int).Set(e[i]); e[i] != pivot[i] {
				for j, x := range e {
					x.Sub(x, new(big.Int).Mul(factor, pivot[j])).Mod(x, specOrder)
				}
			}
		}
		weights[i] = pivot[last] // which later steps change in place
	}
	if slices.ContainsFunc(open, func(e []*big.Int) bool { return e[last].Sign() != 0 }) {
		return nil
	}
	return weights
}

func zeros(n int) []*big.Int {
	row := make([]*big.Int, n)
	for j := range row {
		row[j] = new(big.Int)
	}
	return row
}

// specMatrix returns the rows of the gate with the given description.
func specMatrix(description []byte) (rows [][]*big.Int) {
	kind, total, pairs := description[0], description[1], slices.Collect(slices.Chunk(description[2:], 2))
	var sum, highest byte
	for _, pair := range pairs {
		sum, highest = sum+pair[1], max(highest, pair[1])
	}
	columns := func(from, to byte) uint64 { return (1<<to - 1) &^ (1<<from - 1) }

	var used []uint64 // by row
	target, start := uint64(1), byte(0)
	for i, pair := range pairs {
		count, mask := pair[0], columns(0, pair[1])
		switch kind {
		case 2:
			mask, start = columns(start, highest), pair[1]
		case 3:
			mask, start, target = columns(start, start+pair[1])|columns(sum, total), start+pair[1], columns(0, total)
		case 4:
			row := zeros(int(highest) + 1)
			row[pair[0]].SetInt64(1)
			row[pair[1]].SetInt64(-1)
			rows, count = append(rows, slices.Delete(row, 1, 2)), 0
		case 5:
			if count, mask = 1, uint64(pair[0])<<8|uint64(pair[1]); i == 0 {
				count, target = 0, mask
			}
		}
		used = append(used, slices.Repeat([]uint64{mask}, int(count))...)
	}

	entries := sha3.NewSHAKE256()
	must(entries.Write(append([]byte("abec/v2 gate"), description...)))
	for _, mask := range used {
		row := zeros(bits.Len64(slices.Max(used)))
		for j := range row {
			if mask>>j&1 == 1 {
				row[j] = specCoin(entries)
			}
			if j > 0 && target>>j&1 == 1 {
				row[j].Sub(row[j], row[0])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

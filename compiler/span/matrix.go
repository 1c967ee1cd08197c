package span

import (
	"crypto/sha3"
	"math/big"
	"math/bits"
	"slices"
)

// Columns returns the length of a row of g's matrix.
func (g *Gate) Columns() int {
	switch g.kind {
	case path:
		return g.vertices() - 1
	case compartments:
		return g.total
	case pattern:
		return bits.Len16(slices.Max(g.masks))
	case anyLevel, everyLevel:
	}
	return g.groups[len(g.groups)-1].Need
}

// Matrix returns a row for each argument of g, modulo the prime p. Some entries
// are pseudorandom, so a small p can make it wrong: see [Gate.Verify].
//
// Stored keys depend on every entry, so these must never change.
func (g *Gate) Matrix(p *big.Int) [][]*big.Int {
	rows := make([][]*big.Int, g.Width())
	for i := range rows {
		rows[i] = make([]*big.Int, g.Columns())
		for j := range rows[i] {
			rows[i][j] = new(big.Int)
		}
	}
	if g.kind == path {
		g.fillIncidence(rows)
	} else {
		g.fillGeneric(rows)
	}
	for _, row := range rows {
		for _, x := range row {
			x.Mod(x, p)
		}
	}
	return rows
}

// fillIncidence gives the edge uv the row eᵤ − eᵥ, without vertex 1's column.
func (g *Gate) fillIncidence(rows [][]*big.Int) {
	for i, e := range g.edges {
		if e.U != 1 {
			rows[i][max(e.U-1, 0)].SetInt64(1)
		}
		if e.V != 1 {
			rows[i][e.V-1].SetInt64(-1)
		}
	}
}

// fillGeneric gives each row pseudorandom entries in the columns that it may use.
func (g *Gate) fillGeneric(rows [][]*big.Int) {
	stream := sha3.NewSHAKE256()
	_, _ = stream.Write(append([]byte("abec/v2 gate"), g.Bytes()...)) // never fails
	draw := func(entries []*big.Int) {
		var b [64]byte
		for _, x := range entries {
			_, _ = stream.Read(b[:]) // never fails
			x.SetBytes(b[:])
		}
	}
	for i, row := range rows[:max(0, len(g.masks)-1)] {
		for j := range row {
			if g.masks[i+1]>>j&1 == 1 {
				draw(row[j : j+1])
			}
		}
		retarget(row, uint64(g.masks[0]))
	}
	needs := 0
	for _, group := range g.groups {
		needs += group.Need
	}
	before, last := 0, 0 // the sum of the earlier groups' thresholds, and the last of them
	for _, group := range g.groups {
		for _, row := range rows[:group.Size] {
			switch g.kind {
			case anyLevel:
				draw(row[:group.Need])
			case everyLevel:
				draw(row[last:])
			case compartments:
				draw(row[before : before+group.Need])
				draw(row[needs:])
				retarget(row, ^uint64(0))
			case path, pattern: // these have no groups
			}
		}
		rows, before, last = rows[group.Size:], before+group.Need, group.Need
	}
}

// retarget changes the basis of a row so that the target with ones in the given
// columns, of which the first is one, becomes (1, 0, …).
func retarget(row []*big.Int, target uint64) {
	for j := 1; j < len(row); j++ {
		if target>>j&1 == 1 {
			row[j].Sub(row[j], row[0])
		}
	}
}

package lsss

import (
	"slices"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler/span"
)

// matrix returns the rows of g, which are public, as scalars.
func matrix(g *span.Gate) [][]group.Scalar {
	var rows [][]group.Scalar
	for _, entries := range g.Matrix(span.DefaultModulus()) {
		row := make([]group.Scalar, len(entries))
		for j, x := range entries {
			row[j] = group.Reduce(x.FillBytes(make([]byte, group.ScalarSize)))
		}
		rows = append(rows, row)
	}
	return rows
}

// shareGate draws a value for each column of g but the first, which has the
// secret, and returns each row's product with them.
func shareGate(g *span.Gate, secret group.Scalar, random func() group.Scalar) []group.Scalar {
	values := []group.Scalar{secret}
	for len(values) < g.Columns() {
		values = append(values, random())
	}
	shares := make([]group.Scalar, g.Width())
	for i, row := range matrix(g) {
		for j := range row {
			row[j].Mul(&row[j], &values[j])
			shares[i].Add(&shares[i], &row[j])
		}
	}
	return shares
}

// solveGate returns some of the satisfied arguments, each with its omega, whose
// rows combine to the target, or nil if none do. It prefers the earlier ones.
func solveGate(g *span.Gate, satisfied []*choice) []*choice {
	// Gaussian elimination. After its entries, a vector records how much of each
	// row went into it.
	rows, columns := matrix(g), g.Columns()
	target := make([]group.Scalar, columns+len(satisfied))
	target[0].SetOne()
	vectors := make([][]group.Scalar, len(satisfied), len(satisfied)+1)
	for i, c := range satisfied {
		vectors[i] = slices.Concat(rows[c.x-1], make([]group.Scalar, len(satisfied)))
		vectors[i][columns+i].SetOne()
	}
	vectors = append(vectors, target)

	nonzero := func(x group.Scalar) bool { return x.IsZero() == 0 }
	for i, pivot := range vectors[:len(satisfied)] {
		at := slices.IndexFunc(pivot[:columns], nonzero)
		if at < 0 {
			continue
		}
		var inverse, factor, x group.Scalar
		inverse.Inv(&pivot[at])
		for _, v := range vectors[i+1:] {
			factor.Mul(&v[at], &inverse)
			for j := range v[:columns+i+1] {
				x.Mul(&factor, &pivot[j])
				v[j].Sub(&v[j], &x)
			}
		}
	}
	if slices.ContainsFunc(target[:columns], nonzero) {
		return nil
	}
	var used []*choice
	for i, c := range satisfied {
		if c.omega = target[columns+i]; nonzero(c.omega) {
			c.omega.Neg()
			used = append(used, c)
		}
	}
	return used
}

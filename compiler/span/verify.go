package span

import (
	"errors"
	"math/big"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// The ways in which [Gate.Verify] fails.
var (
	ErrWrongRank   = errors.New("its matrix is wrong for some set under this modulus")
	ErrTooManySets = errors.New("it has too many sets to check by rank")
)

// maxVerifyWork is in row operations on one entry of 256 bits: about a second.
const maxVerifyWork = 1 << 22

// Verify checks by elimination that the rows of g.Matrix(p) span the target for
// every minimal set that [Gate.Formula] allows, and for no maximal set that it
// denies. Both are monotone, so they then agree on all sets.
func (g *Gate) Verify(p *big.Int) error { return g.verify(g.Matrix(p), p) }

func (g *Gate) verify(rows [][]*big.Int, p *big.Int) error {
	args := make([]*circuit.Node, len(rows))
	for i := range args {
		args[i] = circuit.Leaf(i)
	}
	size := (p.BitLen() + 255) / 256
	v := verifier{p: p, formula: g.Formula(args), width: len(rows)}
	target := make([]*big.Int, g.Columns())
	for j := range target {
		target[j] = new(big.Int)
	}
	target[0].SetInt64(1)
	v.scratch = make([][][]*big.Int, len(target))
	// A rehearsal without the arithmetic soon tells if it would take too long.
	for _, v.rehearsal = range []bool{true, false} {
		v.work = maxVerifyWork / (size * size)
		if err := v.walk(0, append(slices.Clone(rows), target)); err != nil {
			return err
		}
	}
	return nil
}

type verifier struct {
	p         *big.Int
	formula   *circuit.Node
	width     int
	work      int
	rehearsal bool
	scratch   [][][]*big.Int // by the number of columns that are left
	x, y, q   big.Int
}

func (v *verifier) allows(set uint64) bool {
	v.work -= 1 + v.formula.Leaves()/32
	return v.formula.Eval(func(i int) bool { return set>>i&1 == 1 })
}

// walk checks set, and the sets that add later arguments to it. It is given the
// rows of those arguments and then the target, all modulo the span of set's rows.
func (v *verifier) walk(set uint64, rows [][]*big.Int) error {
	allowed, spans := v.allows(set), !slices.ContainsFunc(rows[len(rows)-1], nonzero)
	switch {
	case allowed != spans && !v.rehearsal:
		return ErrWrongRank
	case v.work < 0:
		return ErrTooManySets
	case allowed:
		return nil
	}
	for ; len(rows) > 1; rows = rows[1:] {
		next := v.width + 1 - len(rows)
		if err := v.walk(set|1<<next, v.eliminate(rows[0], rows[1:])); err != nil {
			return err
		}
		if !v.allows(set | ^uint64(0)<<next) {
			break // what is left lies within a denied set that was just checked
		}
	}
	return nil
}

func nonzero(x *big.Int) bool { return x.Sign() != 0 }

// eliminate returns rows modulo the span of pivot, which takes away a column. It
// scales them rather than divide.
func (v *verifier) eliminate(pivot []*big.Int, rows [][]*big.Int) [][]*big.Int {
	at := slices.IndexFunc(pivot, nonzero)
	if at < 0 && !v.rehearsal || len(pivot) == 0 {
		return rows
	}
	columns := len(pivot) - 1
	for len(v.scratch[columns]) < len(rows) {
		row := make([]*big.Int, columns)
		for j := range row {
			row[j] = new(big.Int)
		}
		v.scratch[columns] = append(v.scratch[columns], row)
	}
	v.work -= len(rows) * columns
	reduced := v.scratch[columns][:len(rows)]
	if v.rehearsal {
		return reduced
	}
	for i, row := range rows {
		for j, entry := range reduced[i] {
			if j >= at {
				j++
			}
			v.x.Sub(v.x.Mul(row[j], pivot[at]), v.y.Mul(pivot[j], row[at]))
			v.q.QuoRem(&v.x, v.p, entry)
		}
	}
	return reduced
}

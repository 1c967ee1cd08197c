// Package lssstest makes policies for tests, and judges them by evaluation and
// by linear algebra.
package lssstest

import (
	"math/big"
	"math/rand/v2"
	"slices"

	bls "github.com/cloudflare/circl/ecc/bls12381"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler/circuit"
)

var order = new(big.Int).SetBytes(bls.Order())

// Alphabet holds the attributes of a [Random] policy, a letter each.
const Alphabet = "ABCDE"

// Leaf returns the policy that asks for one attribute.
func Leaf(name string) *lsss.Policy { return &lsss.Policy{Attribute: name} }

// Gate returns the policy that asks for need of args.
func Gate(need int, args ...*lsss.Policy) *lsss.Policy { return &lsss.Policy{Need: need, Args: args} }

// Random returns a policy of at most depth gates from root to leaf.
func Random(r *rand.Rand, depth int) *lsss.Policy {
	if depth == 0 || r.IntN(5) == 0 {
		return Leaf(string(Alphabet[r.IntN(len(Alphabet))]))
	}
	args := make([]*lsss.Policy, 2+r.IntN(3))
	for i := range args {
		args[i] = Random(r, depth-1)
	}
	return Gate(1+r.IntN(len(args)), args...)
}

// Subset returns the attributes of [Alphabet] whose bits are set in mask.
func Subset(mask int) []string {
	var names []string
	for i, c := range Alphabet {
		if mask>>i&1 == 1 {
			names = append(names, string(c))
		}
	}
	return names
}

// Satisfied evaluates p, calling holds for each leaf in order.
func Satisfied(p *lsss.Policy, holds func(attribute string) bool) bool {
	if len(p.Args) == 0 {
		return holds(p.Attribute)
	}
	count, values := 0, make([]*circuit.Node, len(p.Args))
	for i, arg := range p.Args {
		ok := Satisfied(arg, holds)
		if values[i] = circuit.Const(ok); ok {
			count++
		}
	}
	if p.Gate != nil {
		return p.Gate.Formula(values).Kind() == circuit.KindTrue
	}
	return count >= p.Need
}

// In returns a test for membership of set.
func In(set []string) func(string) bool {
	return func(name string) bool { return slices.Contains(set, name) }
}

// Matrix returns the linear map that Share computes: a row for each leaf, and
// a column for the secret and then for each random value.
func Matrix(p *lsss.Policy) [][]*big.Int {
	rows := make([][]*big.Int, len(p.Leaves()))
	for column, drawn := 0, 0; column <= drawn; column++ {
		drawn = -1
		unit := func() group.Scalar {
			if drawn++; drawn == column {
				return group.SmallScalar(1)
			}
			return group.Scalar{}
		}
		for i, share := range p.Share(unit(), unit) {
			rows[i] = append(rows[i], new(big.Int).SetBytes(group.EncodeScalar(&share)))
		}
	}
	return rows
}

// spansSecret reports whether (1, 0, …, 0) is a combination of rows, by
// Gaussian elimination of every column but the first.
func spansSecret(rows [][]*big.Int) bool {
	if len(rows) == 0 {
		return false
	}
	rows = slices.Clone(rows)
	for column := len(rows[0]) - 1; column > 0; column-- {
		at := slices.IndexFunc(rows, func(row []*big.Int) bool { return row[column].Sign() != 0 })
		if at < 0 {
			continue
		}
		pivot := rows[at]
		rows = slices.Delete(rows, at, at+1)
		for i, row := range rows {
			if row[column].Sign() == 0 {
				continue
			}
			rows[i] = make([]*big.Int, column)
			for j := range column {
				v := new(big.Int).Mul(row[j], pivot[column])
				rows[i][j] = v.Mod(v.Sub(v, new(big.Int).Mul(pivot[j], row[column])), order)
			}
		}
	}
	return slices.ContainsFunc(rows, func(row []*big.Int) bool { return row[0].Sign() != 0 })
}

// Reachable reports whether pooling keys for the policies gives Z for a
// ciphertext with the held attributes.
//
// Pairing Dᵢ with C₀ gives the exponent s·(λᵢ + h_π(i)·r_ρ(i)). The second part
// can be removed if π(i) is held; otherwise it is an unknown, one for each key,
// attribute and slot. Each key has its own random values; only α is common.
func Reachable(held []string, slots func([]string) ([]int, int), policies ...*lsss.Policy) bool {
	type unknown struct {
		key, n    int
		attribute string // empty for the nth random value
	}
	columns := map[unknown]int{{}: 0}
	var sparse []map[int]*big.Int
	for key, p := range policies {
		pi := p.Leaves()
		rho, _ := slots(pi)
		for i, row := range Matrix(p) {
			entries := map[int]*big.Int{0: row[0]}
			set := func(u unknown, v *big.Int) {
				if columns[u] == 0 {
					columns[u] = len(columns)
				}
				entries[columns[u]] = v
			}
			for n := 1; n < len(row); n++ {
				set(unknown{key, n, ""}, row[n])
			}
			if !slices.Contains(held, pi[i]) {
				set(unknown{key, rho[i], pi[i]}, big.NewInt(1))
			}
			sparse = append(sparse, entries)
		}
	}
	rows := make([][]*big.Int, len(sparse))
	for i, entries := range sparse {
		rows[i] = slices.Repeat([]*big.Int{new(big.Int)}, len(columns))
		for column, v := range entries {
			rows[i][column] = v
		}
	}
	return spansSecret(rows)
}

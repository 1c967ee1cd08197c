// Package msp writes a compiled policy as a monotone span program: the matrix of
// the secret sharing that native keys and ciphertexts use.
package msp

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/span"
)

const (
	// version changes only if a field is removed or changes its meaning.
	version = 1
	// maxEntries bounds the matrix, which is written whole.
	maxEntries = 1 << 22
)

// Program returns r as JSON, with a line for each row.
func Program(r *compiler.Result) (string, error) {
	tree := r.Sharing
	if tree == nil {
		tree = span.FromCircuit(r.Circuit)
	}
	m := builder{p: r.Modulus, columns: 1}
	draws, widest := measure(tree)
	columns := 1 + draws
	switch {
	case m.p.Cmp(big.NewInt(int64(widest))) <= 0:
		// Two arguments would get the same share, or one the secret itself.
		return "", infix.Unsupported(r, fmt.Sprintf("the modulus %v is too small for a threshold of %d arguments", m.p, widest), fmt.Sprintf("choose a prime above %d", widest))
	case columns > maxEntries/r.After:
		return "", infix.Unsupported(r, fmt.Sprintf("the span program has %d rows of %d numbers, and this target prints at most %d numbers", r.After, columns, maxEntries), "the target json gives the policy as a formula")
	}
	m.share(tree, []entry{{0, big.NewInt(1)}})

	var b strings.Builder
	fmt.Fprintf(&b, "{\n  \"version\": %d,\n", version)
	field := func(name, value string) { fmt.Fprintf(&b, "  %q: %s,\n", name, quote(value)) }
	field("policy", r.Policy.Name)
	field("encoding", string(r.Encoding))
	fmt.Fprintf(&b, "  \"proved\": %t,\n", r.Proved)
	if among := r.OptimalAmong(); among != "" {
		field("optimal_among", string(among))
	}
	field("modulus", m.p.String())
	b.WriteString(`  "rows": [`)
	separator := "\n"
	for _, row := range m.rows {
		vector := slices.Repeat([]string{"0"}, columns)
		for _, e := range row.entries {
			vector[e.column] = e.value.String()
		}
		fmt.Fprintf(&b, `%s    {"attribute": %s, "vector": ["%s"]}`, separator, quote(r.Attributes[row.input].Name), strings.Join(vector, `", "`))
		separator = ",\n"
	}
	b.WriteString("\n  ]\n}")
	return b.String(), nil
}

func quote(s string) string {
	var b strings.Builder
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	_ = enc.Encode(s) // a string always encodes
	return strings.TrimSuffix(b.String(), "\n")
}

// entry is one place of a sparse vector.
type entry struct {
	column int
	value  *big.Int
}

type row struct {
	input   int
	entries []entry
}

// builder shares the secret down a tree. Column 0 stands for the secret, and each
// other for one random value, in the order in which a native key draws them.
type builder struct {
	p       *big.Int
	columns int
	rows    []row
}

// measure returns the number of random values that n draws, and of the arguments
// of its widest threshold.
func measure(n *span.Node) (draws, widest int) {
	if draws = max(0, n.Need-1); n.Gate != nil {
		draws = n.Gate.Columns() - 1
	} else if 1 < n.Need && n.Need < len(n.Args) {
		widest = len(n.Args)
	}
	for _, arg := range n.Args {
		more, width := measure(arg)
		draws, widest = draws+more, max(widest, width)
	}
	return draws, widest
}

// draw returns the first of n new columns.
func (m *builder) draw(n int) int {
	m.columns += n
	return m.columns - n
}

func (m *builder) share(n *span.Node, secret []entry) {
	secret = slices.Clip(secret) // so that appending copies it
	switch {
	case len(n.Args) == 0:
		m.rows = append(m.rows, row{n.Input, secret})

	case n.Gate != nil:
		first := m.draw(n.Gate.Columns() - 1)
		for i, weights := range n.Gate.Matrix(m.p) {
			var share []entry
			for _, e := range secret {
				share = append(share, entry{e.column, m.mul(e.value, weights[0])})
			}
			for j, w := range weights[1:] {
				share = append(share, entry{first + j, w})
			}
			m.share(n.Args[i], share)
		}

	case n.Need == len(n.Args): // AND: the parts add up to the secret.
		last, minusOne := len(n.Args)-1, new(big.Int).Sub(m.p, big.NewInt(1))
		for _, arg := range n.Args[:last] {
			column := m.draw(1)
			secret = append(secret, entry{column, minusOne})
			m.share(arg, []entry{{column, big.NewInt(1)}})
		}
		m.share(n.Args[last], secret)

	default: // Shamir's scheme, of which OR is the case with no random value.
		first := m.draw(n.Need - 1)
		for i, arg := range n.Args {
			share, x, power := secret, big.NewInt(int64(i+1)), big.NewInt(1)
			for j := range n.Need - 1 {
				power = m.mul(power, x)
				share = append(share, entry{first + j, power})
			}
			m.share(arg, share)
		}
	}
}

func (m *builder) mul(a, b *big.Int) *big.Int {
	product := new(big.Int).Mul(a, b)
	return product.Mod(product, m.p)
}

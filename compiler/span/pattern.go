package span

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// MaxPattern is the most arguments, and the most columns, that a [Pattern] has,
// since its formula lists its minimal sets.
const MaxPattern = 10

// Pattern returns the gate whose target and rows use just the given columns, a bit
// for each, of which the target must use the first: a port of a transversal
// matroid. Match each argument that holds with a column of its own, as far as can
// be done. The gate holds if no larger matching has the target too.
func Pattern(target uint16, rows []uint16) (*Gate, error) {
	return valid(Gate{kind: pattern, masks: append([]uint16{target}, rows...)})
}

func (g *Gate) checkMasks() error {
	switch width := g.Width(); {
	case width < 2 || width > MaxPattern || g.Columns() > MaxPattern:
		return fmt.Errorf("a pattern has from 2 to %d arguments, and no more columns", MaxPattern)
	case g.masks[0]&1 == 0 || slices.Contains(g.masks, 0):
		return errors.New("the target lacks the first column, or a row has none")
	case !g.matches(1<<width - 1):
		return errors.New("it never holds")
	}
	return nil
}

// matches reports whether a pattern holds for a set of its arguments.
func (g *Gate) matches(set uint) bool {
	var owners [MaxPattern]uint16 // the columns of the row that has each column, or 0
	var tried uint16
	var augment func(row uint16) bool
	augment = func(row uint16) bool {
		for row&^tried != 0 {
			column := bits.TrailingZeros16(row &^ tried)
			if tried |= 1 << column; owners[column] == 0 || augment(owners[column]) {
				owners[column] = row
				return true
			}
		}
		return false
	}
	for ; set != 0; set &= set - 1 {
		augment(g.masks[1+bits.TrailingZeros(set)])
		tried = 0
	}
	return !augment(g.masks[0])
}

// terms returns a pattern as the OR of its minimal sets.
func (g *Gate) terms(args []*circuit.Node) *circuit.Node {
	var terms []*circuit.Node
	holds := make([]bool, 1<<len(args))
	for set := range uint(len(holds)) {
		var term []*circuit.Node
		for i, arg := range args {
			if set>>i&1 == 1 {
				term, holds[set] = append(term, arg), holds[set] || holds[set^1<<i]
			}
		}
		if !holds[set] && g.matches(set) {
			terms, holds[set] = append(terms, circuit.And(term...)), true
		}
	}
	return circuit.Or(terms...)
}

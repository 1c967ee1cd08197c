package openabe

import (
	"errors"
	"slices"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

var errEmptyList = errors.New("OpenABE takes no empty attribute list")

// BitsPolicy spells a circuit of the form [compiler.AndOr].
func BitsPolicy(r *compiler.Result) (string, error) {
	return infix.Print(cheapestFirst(r.Circuit), infix.Spell(r.Attributes, escape), infix.AllParens), nil
}

// cheapestFirst orders each OR by the fewest leaves that can satisfy an argument.
// OpenABE decrypts with the first that is satisfied, at a pairing for each leaf.
func cheapestFirst(n *circuit.Node) *circuit.Node {
	type costed struct {
		node   *circuit.Node
		fewest int
	}
	return circuit.Fold(n, func(n *circuit.Node, args []costed) costed {
		if len(args) == 0 {
			return costed{n, 1}
		}
		if n.Kind() == circuit.KindOr {
			slices.SortStableFunc(args, func(a, b costed) int { return a.fewest - b.fewest })
		}
		nodes, fewest := make([]*circuit.Node, len(args)), 0
		for i, a := range args {
			nodes[i] = a.node
			if i < n.Need() {
				fewest += a.fewest
			}
		}
		return costed{circuit.AtLeast(n.Need(), nodes...), fewest}
	}).node
}

// BitsList spells the list that goes with [BitsPolicy].
func BitsList(attrs []compiler.Attribute) (string, error) {
	if len(attrs) == 0 {
		return "", errEmptyList
	}
	return strings.Join(infix.Spell(attrs, escape), "|"), nil
}

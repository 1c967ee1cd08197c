// Package tknsyntax spells policies and attribute lists for circl's tkn20,
// within the limits of its parser and of its binary formats.
//
// Each lowered attribute is a label of its own, with one fixed value. A tkn20
// ciphertext grows with the most uses of any one label, so sharing a label
// between the two values of a bit would only cost more.
package tknsyntax

import (
	"fmt"
	"math"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

const (
	value = "true"

	// maxParens is one less than circl's nesting limit, which counts the whole policy.
	maxParens = 63
	// maxBytes is the most that circl's 16-bit length fields hold. It does not
	// check them, and writes data that it cannot read back.
	maxBytes = math.MaxUint16

	// What circl serialises besides the labels: for a policy, three counts, its
	// binary gates, and for each leaf four lengths, the value, a scalar and a sign.
	policyBytes = 3 * 2
	gateBytes   = 7
	leafBytes   = 4*2 + len(value) + 32 + 1
	// For a key: a count, circl's own 39-byte label, and for each label a length,
	// a flag and a scalar.
	entryBytes = 2 + 1 + 32
	keyBytes   = 2 + 39 + entryBytes
)

// Policy spells a circuit of the form [compiler.AndOr] for Policy.FromString.
func Policy(r *compiler.Result) (string, error) {
	leaves := infix.Spell(r.Attributes, label)
	size := policyBytes - gateBytes + circuit.Fold(r.Circuit, func(n *circuit.Node, args []int) int {
		if n.Kind() == circuit.KindLeaf {
			return gateBytes + leafBytes + len(leaves[n.Input()])
		}
		sum := 0
		for _, a := range args {
			sum += a
		}
		return sum
	})
	if size > maxBytes {
		return "", infix.Unsupported(r,
			fmt.Sprintf("the policy takes %d bytes in tkn20, which cannot decrypt one of more than %d", size, maxBytes),
			"declare narrower ranges, try --encoding prefix, or shorten the names")
	}

	for i := range leaves {
		leaves[i] += ": " + value
	}
	for _, parens := range []infix.Parens{infix.AllParens, infix.FewParens} {
		if infix.Depth(r.Circuit, parens) <= maxParens {
			return infix.Print(r.Circuit, leaves, parens), nil
		}
	}
	return "", infix.Unsupported(r,
		fmt.Sprintf("the policy nests %d deep, and tkn20 stops at %d", infix.Depth(r.Circuit, infix.FewParens)+1, maxParens+1),
		"try --encoding prefix, whose comparisons do not nest")
}

// Labels returns the map for Attributes.FromMap.
func Labels(attrs []compiler.Attribute) (map[string]string, error) {
	labels := make(map[string]string, len(attrs))
	size := keyBytes
	for _, l := range infix.Spell(attrs, label) {
		labels[l] = value
		size += entryBytes + len(l)
	}
	if size > maxBytes {
		return nil, fmt.Errorf("the list takes %d bytes in a tkn20 key, which cannot be read back with more than %d", size, maxBytes)
	}
	return labels, nil
}

// label spells any lowered name in [A-Za-z0-9_]+. A name that tkn20 can take
// stays as it is, unless it starts with "_". Any other starts with "_v" in place
// of a leading "$", or else with "_t", and has "__" for "/" and "_" and two hex
// digits for each other byte that is no letter or digit. Stored keys depend on
// this, so it can never change.
func label(name string) string {
	plain := name != "and" && name != "or" && name != "not" && name[0] != '_'
	start := "_t"
	if name[0] == '$' {
		start, name, plain = "_v", name[1:], false
	}
	var escaped strings.Builder
	for _, c := range []byte(name) {
		switch {
		case 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9':
			escaped.WriteByte(c)
		case c == '/':
			escaped.WriteString("__")
			plain = false
		default:
			fmt.Fprintf(&escaped, "_%02X", c)
			plain = plain && c == '_'
		}
	}
	if plain {
		return name
	}
	return start + escaped.String()
}

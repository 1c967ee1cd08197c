// Package tknsyntax spells policies and attribute lists for circl's tkn20,
// within the limits of its parser and of its binary formats.
//
// [OwnPolicy] and [OwnLabels] keep the source's labels and values. For [Policy] and
// [Labels], each lowered attribute is a label of its own, with one fixed value. A tkn20
// ciphertext grows with the most uses of any one label, so sharing a label
// between the two values of a bit would only cost more.
package tknsyntax

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

const (
	value = "true"

	// maxParens is one less than circl's nesting limit, which counts the whole policy.
	maxParens = 63
	// maxBytes is the most that circl's 16-bit length fields hold. It does not
	// check them, and writes data that it cannot read back.
	maxBytes = math.MaxUint16

	// What circl serialises besides labels and values: for a policy, three counts, its
	// binary gates, and for each leaf four lengths, a scalar and a sign.
	policyBytes = 3 * 2
	gateBytes   = 7
	leafBytes   = 4*2 + 32 + 1
	// For a key: a count, circl's own 39-byte label, and for each label a length,
	// a flag and a scalar.
	entryBytes = 2 + 1 + 32
	keyBytes   = 2 + 39 + entryBytes
)

// Policy spells a circuit of the form [compiler.AndOr] for Policy.FromString.
func Policy(r *compiler.Result) (string, error) {
	leaves := make([]literal, len(r.Attributes))
	for i, a := range r.Attributes {
		leaves[i] = literal{label: label(a.Name), value: value}
	}
	if slices.ContainsFunc(r.Attributes, meantAsLabel) {
		r.Notes = append(r.Notes, "this needs keys from 'abec attrs --target tkn20'; for keys already issued with circl's own labels, use --target tkn20-labels")
	}
	return spell(r, leaves, "declare narrower ranges, try --encoding prefix, or shorten the names", "try --encoding prefix, whose comparisons do not nest")
}

// meantAsLabel reports whether a key of circl's could hold a as it is written.
func meantAsLabel(a compiler.Attribute) bool {
	if tag, ok := a.Whole.(*lang.Tag); ok {
		label, value, _ := strings.Cut(tag.Name, ":")
		return lang.IsLabel(label) && lang.IsLabel(value)
	}
	attr := lang.Examined(a.Whole)
	return attr != nil && (attr.Type.Kind == lang.String || attr.Type.Kind == lang.Enum)
}

// A literal is "label: value", or "not label: value".
type literal struct {
	label, value string
	negated      bool
}

// spell prints r's circuit over literals. The hints are for one that is too large or too deep.
func spell(r *compiler.Result, literals []literal, sizeHint, depthHint string) (string, error) {
	size := policyBytes - gateBytes + circuit.Fold(r.Circuit, func(n *circuit.Node, args []int) int {
		if n.Kind() == circuit.KindLeaf {
			l := literals[n.Input()]
			return gateBytes + leafBytes + len(l.label) + len(l.value)
		}
		sum := 0
		for _, a := range args {
			sum += a
		}
		return sum
	})
	if size > maxBytes {
		return "", infix.Unsupported(r,
			fmt.Sprintf("the policy takes %d bytes in tkn20, which cannot decrypt one of more than %d", size, maxBytes), sizeHint)
	}

	leaves := make([]string, len(literals))
	for i, l := range literals {
		if leaves[i] = l.label + ": " + l.value; l.negated {
			leaves[i] = "not " + leaves[i]
		}
	}
	depth := func(parens infix.Parens) int {
		return infix.Depth(r.Circuit, parens, func(input int) bool { return literals[input].negated })
	}
	for _, parens := range []infix.Parens{infix.AllParens, infix.FewParens} {
		if depth(parens) <= maxParens {
			return infix.Print(r.Circuit, leaves, parens), nil
		}
	}
	return "", infix.Unsupported(r,
		fmt.Sprintf("the policy nests %d deep, and tkn20 stops at %d", depth(infix.FewParens)+1, maxParens+1), depthHint)
}

// Labels returns the map for Attributes.FromMap.
func Labels(attrs []compiler.Attribute) (map[string]string, error) {
	labels := make(map[string]string, len(attrs))
	for _, l := range infix.Spell(attrs, label) {
		labels[l] = value
	}
	return fitKey(labels)
}

// fitKey returns labels, if a key can hold them.
func fitKey(labels map[string]string) (map[string]string, error) {
	size := keyBytes
	for l := range labels {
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

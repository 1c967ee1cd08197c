// Package dot draws a compiled policy for Graphviz.
package dot

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

// Graph returns the circuit as a tree, with one box for each share.
func Graph(r *compiler.Result) (string, error) {
	var b strings.Builder
	title := fmt.Sprintf("%d shares", r.After)
	if r.After == 1 {
		title = "1 share"
	}
	if r.Policy.Name != "" {
		title = r.Policy.Name + ": " + title
	}
	fmt.Fprintf(&b, "digraph policy {\n\tgraph [label=%s, labelloc=t, fontname=Helvetica, rankdir=LR, nodesep=0.08, ranksep=0.25];\n", quote(title))
	b.WriteString("\tnode [fontname=Helvetica, fontsize=11, style=filled, height=0.25, width=0.4, margin=\"0.06,0.03\"];\n\tedge [dir=none, color=gray45];\n")

	count := 0
	var draw func(n *circuit.Node) int
	draw = func(n *circuit.Node) int {
		id := count
		count++
		fmt.Fprintf(&b, "\tn%d [%s];\n", id, style(r, n))
		for _, arg := range n.Args() {
			fmt.Fprintf(&b, "\tn%d -> n%d;\n", id, draw(arg))
		}
		return id
	}
	draw(r.Circuit)
	b.WriteByte('}')
	return b.String(), nil
}

func style(r *compiler.Result, n *circuit.Node) string {
	switch n.Kind() {
	case circuit.KindLeaf:
		a := r.Attributes[n.Input()]
		return fmt.Sprintf("shape=box, fillcolor=white, label=%s, tooltip=%s", quote(a.Meaning), quote(a.Name))
	case circuit.KindAnd:
		return `label="and", fillcolor="#cfe3f7"`
	case circuit.KindOr:
		return `label="or", fillcolor="#fbe3c0"`
	case circuit.KindThreshold:
		return fmt.Sprintf(`label="%d of %d", fillcolor="#d5ecd0"`, n.Need(), len(n.Args()))
	case circuit.KindFalse, circuit.KindTrue:
	}
	panic("a compiled policy has only leaves and gates")
}

// quote returns a DOT string that Graphviz shows as s. Graphviz would otherwise
// expand escapes such as \N and entities such as &lt;.
func quote(s string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r == '&':
			b.WriteString("&amp;")
		case !unicode.IsPrint(r):
			fmt.Fprintf(&b, `\\u{%X}`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String() + `"`
}

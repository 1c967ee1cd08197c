// Package infix holds what the targets that print a circuit as "a and (b or c)"
// have in common.
package infix

import (
	"strconv"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

// Parens says where [Print] puts parentheses.
type Parens uint8

const (
	// AllParens encloses every AND or OR within another, for any reader.
	AllParens Parens = iota
	// FewParens leaves out those round an AND within an OR, for a reader that
	// binds "and" tighter.
	FewParens
)

// Print returns n on one line, with leaves[i] for input i.
func Print(n *circuit.Node, leaves []string, parens Parens) string {
	p := printer{leaves: leaves, parens: parens}
	p.node(n)
	return p.String()
}

// Depth returns how deeply [Print] nests parentheses in a circuit without thresholds.
// An input for which nests is true counts as one level itself.
func Depth(n *circuit.Node, parens Parens, nests func(input int) bool) int {
	return circuit.Fold(n, func(n *circuit.Node, depths []int) int {
		if n.Kind() == circuit.KindLeaf && nests(n.Input()) {
			return 1
		}
		deepest := 0
		for i, d := range depths {
			if parens.enclose(n, n.Args()[i]) {
				d++
			}
			deepest = max(deepest, d)
		}
		return deepest
	})
}

func (p Parens) enclose(gate, arg *circuit.Node) bool {
	switch {
	case gate.Kind() == circuit.KindThreshold:
		return false
	case arg.Kind() == circuit.KindAnd:
		return p == AllParens
	}
	return arg.Kind() == circuit.KindOr
}

type printer struct {
	strings.Builder
	leaves []string
	parens Parens
}

func (p *printer) node(n *circuit.Node) {
	switch n.Kind() {
	case circuit.KindLeaf:
		p.WriteString(p.leaves[n.Input()])
	case circuit.KindAnd:
		p.join(n, " and ")
	case circuit.KindOr:
		p.join(n, " or ")
	case circuit.KindThreshold:
		p.WriteString(strconv.Itoa(n.Need()) + " of (")
		p.join(n, ", ")
		p.WriteByte(')')
	case circuit.KindFalse, circuit.KindTrue:
		panic("a compiled policy has only leaves and gates")
	}
}

func (p *printer) join(gate *circuit.Node, separator string) {
	for i, arg := range gate.Args() {
		if i > 0 {
			p.WriteString(separator)
		}
		if p.parens.enclose(gate, arg) {
			p.WriteByte('(')
			p.node(arg)
			p.WriteByte(')')
		} else {
			p.node(arg)
		}
	}
}

// Spell returns each attribute's name as a target writes it.
func Spell(attrs []compiler.Attribute, escape func(name string) string) []string {
	out := make([]string, len(attrs))
	for i, a := range attrs {
		out[i] = escape(a.Name)
	}
	return out
}

// UnsupportedCode is the code of a diagnostic about what a target cannot express.
const UnsupportedCode = "target-unsupported"

// Unsupported returns the error for a policy that a target cannot take as a whole.
func Unsupported(r *compiler.Result, message, hint string) error {
	return lang.Diagnostics{r.File.Diagnostic(r.Policy.Expr.Extent(), lang.Error, UnsupportedCode, message, hint)}
}

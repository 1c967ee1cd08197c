package gen

import (
	"slices"
	"strconv"
	"strings"
)

// operator is a gate's symbol in the formula dialect.
type operator string

const (
	and operator = "*"
	or  operator = "+"
)

// formula is a trimmed formula. Equal formulas have equal text.
type formula struct {
	op       operator // empty for a variable
	args     []*formula
	text     string
	literals int
}

func variable(name string) *formula { return &formula{text: name, literals: 1} }

// nthVariable returns a to z, then a1 to z1, and so on.
func nthVariable(i int) *formula {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	name := string(letters[i%len(letters)])
	if i >= len(letters) {
		name += strconv.Itoa(i / len(letters))
	}
	return variable(name)
}

// join returns a gate over args after the paper's trim: nested gates of one
// kind are flattened, duplicates dropped, and a lone argument unwrapped.
func join(op operator, args ...*formula) *formula {
	gate := &formula{op: op}
	for _, a := range args {
		if a.op == op {
			gate.args = append(gate.args, a.args...)
		} else {
			gate.args = append(gate.args, a)
		}
	}
	slices.SortFunc(gate.args, func(a, b *formula) int { return strings.Compare(a.text, b.text) })
	gate.args = slices.CompactFunc(gate.args, func(a, b *formula) bool { return a.text == b.text })
	if len(gate.args) == 1 {
		return gate.args[0]
	}

	texts := make([]string, len(gate.args))
	for i, a := range gate.args {
		texts[i] = a.text
		if a.op == or {
			texts[i] = "(" + a.text + ")"
		}
		gate.literals += a.literals
	}
	gate.text = strings.Join(texts, string(op))
	return gate
}

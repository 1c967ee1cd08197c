package redundancy

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// tangled returns a source and all its lists. Unlike langtest's, it has several
// policies that share lets, lets under "not", and wide gates.
func tangled(seed uint64) (source string, lists []string) {
	g := tangler{Rand: rand.New(rand.NewPCG(seed, 6))}
	g.tags = strings.Split("abcde"[:3+g.IntN(3)], "")
	source = "attr x: 0..4\n"
	for i := range g.IntN(3) {
		source += fmt.Sprintf("let n%d = %s\n", i, g.expr(1+g.IntN(2), true))
		g.numeric = append(g.numeric, fmt.Sprint("n", i))
	}
	for i := range g.IntN(4) {
		source += fmt.Sprintf("let l%d = %s\n", i, g.expr(1+g.IntN(2), false))
		g.lets = append(g.lets, fmt.Sprint("l", i))
	}
	for i := range 1 + g.IntN(3) {
		source += fmt.Sprintf("policy p%d = %s\n", i, g.expr(1+g.IntN(3), false))
	}

	lists = []string{"", "x=0", "x=1", "x=2", "x=3", "x=4"}
	for _, tag := range g.tags {
		for _, list := range lists {
			lists = append(lists, strings.TrimPrefix(list+"|"+tag, "|"))
		}
	}
	return source, lists
}

type tangler struct {
	*rand.Rand
	tags, lets []string
	// numeric holds the lets that examine x alone.
	numeric []string
}

func (g tangler) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g tangler) expr(depth int, numeric bool) string {
	if depth == 0 {
		return g.leaf(numeric)
	}
	args := make([]string, 2+g.IntN(2))
	if g.IntN(12) == 0 {
		args = make([]string, maxNarrow+1+g.IntN(3))
	}
	for i := range args {
		args[i] = g.expr(g.IntN(depth), numeric)
	}
	if g.IntN(4) == 0 {
		return fmt.Sprintf("%d of (%s)", 1+g.IntN(len(args)), strings.Join(args, ", "))
	}
	return "(" + strings.Join(args, g.pick(" and ", " or ")) + ")"
}

func (g tangler) leaf(numeric bool) string {
	switch n := g.IntN(10); {
	case n < 2 && len(g.numeric) > 0:
		return g.pick("", "not ") + g.pick(g.numeric...)
	case n < 3 || numeric:
		return fmt.Sprintf("x %s %d", g.pick("<", "<=", "==", "!=", ">=", ">"), g.IntN(5))
	case n < 6 && len(g.lets) > 0:
		return g.pick(g.lets...)
	}
	return g.pick(g.tags...)
}

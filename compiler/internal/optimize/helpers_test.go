package optimize

import (
	"context"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
)

// parse reads a*b+c, where 2(a,b,c) is a threshold gate, over independent inputs.
func parse(text string) Problem {
	p := formulaParser{text: text + "\n", inputs: map[string]int{}}
	root := p.sum()
	return Problem{Root: root, Space: space.Tags(len(p.inputs))}
}

type formulaParser struct {
	text   string
	inputs map[string]int
}

func (p *formulaParser) list(separator string, item func() *circuit.Node) []*circuit.Node {
	var items []*circuit.Node
	for more := true; more; p.text, more = strings.CutPrefix(p.text, separator) {
		items = append(items, item())
	}
	return items
}

func (p *formulaParser) sum() *circuit.Node {
	return circuit.Or(p.list("+", func() *circuit.Node { return circuit.And(p.list("*", p.atom)...) })...)
}

func (p *formulaParser) atom() *circuit.Node {
	end := strings.IndexAny(p.text, "+*(),\n")
	name := p.text[:end]
	if p.text = p.text[end:]; p.text[0] == '(' {
		p.text = p.text[1:]
		args := p.list(",", p.sum)
		p.text = p.text[1:]
		k, _ := strconv.Atoi(name)
		return circuit.AtLeast(max(k, 1), args...)
	}
	if _, ok := p.inputs[name]; !ok {
		p.inputs[name] = len(p.inputs)
	}
	return circuit.Leaf(p.inputs[name])
}

// outcome is what a compiler would take from Auto.
type outcome struct {
	best        *circuit.Node
	cost, bound int
}

// solve runs Auto with the real prover, which must accept every proposal.
func solve(tb testing.TB, p Problem, opts Options) outcome {
	tb.Helper()
	return solveUntil(tb.Context(), tb, p, opts)
}

func solveUntil(ctx context.Context, tb testing.TB, p Problem, opts Options) outcome {
	tb.Helper()
	out := outcome{best: p.Root}
	prover := prove.New(p.Space, 0)
	p.Propose = func(n *circuit.Node) (space.Assignment, error) {
		counter, err := prover.Equivalent(context.WithoutCancel(ctx), out.best, n)
		if counter != nil || err != nil {
			tb.Fatalf("a proposal failed: counterexample %v, error %v", counter, err)
		}
		out.best = n
		return nil, nil
	}
	out.bound = Auto(ctx, p, opts)
	out.cost = p.Space.Cost(out.best)
	if out.bound > out.cost || out.cost > p.Space.Cost(p.Root) {
		tb.Fatalf("bound %d, cost %d, cost before %d: want them in rising order", out.bound, out.cost, p.Space.Cost(p.Root))
	}
	return out
}

// dataset returns the formulas of a third-party dataset and their best known sizes.
func dataset(tb testing.TB, name string) (formulas []string, bestKnown []int) {
	tb.Helper()
	read := func(file string) []string {
		data, err := os.ReadFile("../../../../shared/datasets/" + file)
		if err != nil {
			tb.Skip("the third-party datasets are not beside the repository")
		}
		return strings.Split(strings.TrimSpace(string(data)), "\n")
	}
	for _, row := range read(name + ".best.tsv")[1:] {
		size, err := strconv.Atoi(strings.Split(row, "\t")[2])
		if err != nil {
			tb.Fatal(err)
		}
		bestKnown = append(bestKnown, size)
	}
	return read(name + ".txt"), bestKnown
}

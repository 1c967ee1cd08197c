package syntax

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite the grammar in docs/language.md")

// format returns p as EBNF. It needs parentheses if its operator is one of loose.
func (p pattern) format(loose string) string {
	switch {
	case p.symbol != "":
		return p.symbol
	case strings.ContainsRune("?*+", rune(p.op)):
		return p.parts[0].format(" |") + string(p.op)
	case len(p.parts) == 1:
		return p.parts[0].format(loose)
	}
	var parts []string
	for _, part := range p.parts {
		parts = append(parts, part.format("|"))
	}
	joined := strings.Join(parts, map[byte]string{' ': " ", '|': " | "}[p.op])
	if strings.ContainsRune(loose, rune(p.op)) {
		return "(" + joined + ")"
	}
	return joined
}

func (p pattern) symbols() []string {
	if p.symbol != "" {
		return []string{p.symbol}
	}
	var all []string
	for _, part := range p.parts {
		all = append(all, part.symbols()...)
	}
	return all
}

// abecSymbolsInOrder returns the symbols of the grammar from the top down.
func abecSymbolsInOrder() []string {
	productions, root := abecGrammar().productions()
	order := []string{root}
	for i := 0; i < len(order); i++ {
		for _, symbol := range productions[order[i]].symbols() {
			if !slices.Contains(order, symbol) {
				order = append(order, symbol)
			}
		}
	}
	return order
}

func TestManualShowsTheGrammar(t *testing.T) {
	const path, fence = "../../../docs/language.md", "```ebnf\n"
	productions, _ := abecGrammar().productions()
	var want strings.Builder
	for _, name := range abecSymbolsInOrder() {
		if p, ok := productions[name]; ok {
			text := p.format("")
			if len(text) > 100 {
				var choices []string
				for _, choice := range p.parts {
					choices = append(choices, choice.format("|"))
				}
				text = strings.Join(choices, fmt.Sprintf("\n%11s | ", ""))
			}
			fmt.Fprintf(&want, "%-11s = %s\n", name, text)
		}
	}
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	before, rest, found := strings.Cut(string(page), fence)
	got, after, _ := strings.Cut(rest, "```")
	if *update && found {
		if err := os.WriteFile(path, []byte(before+fence+want.String()+"```"+after), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want.String(), got); diff != "" {
		t.Errorf("run this test with -update (-grammar +page):\n%s", diff)
	}
}

func TestWordingsAreOfTheGrammar(t *testing.T) {
	symbols := abecSymbolsInOrder()
	for name := range abecWordings {
		if !slices.Contains(symbols, name) {
			t.Errorf("the grammar has no %s", name)
		}
	}
}

// The EBNF is read back from participle, so a prediction checks it: on random
// statements it must get exactly as far as the parser, and have something to offer.
func TestPredictionFollowsTheParser(t *testing.T) {
	statements := []string{
		"attr x : 1 .. 5 as bits", "attr y : enum ( a , b )", "tag a , b", `test p allows "a"`, `import "f"`, "option strict",
		"let l = not not ( a or b and c ) and 1 < x <= 5", "x in 1 .. 2 or d = 2020-01-01",
		"policy p = 2 of ( a , x in { 1 , 2 .. 3 , 4 - 5 } , y not in ( 2 - 5 ) )",
	}
	all := strings.Fields(strings.Join(statements, " "))
	r, g, refused := rand.New(rand.NewPCG(1, 2)), abecGrammar(), 0
	for range 3000 {
		words := strings.Fields(statements[r.IntN(len(statements))])
		words[r.IntN(len(words))] = all[r.IntN(len(all))]
		src := strings.Join(words[:len(words)-r.IntN(2)], " ")
		s := scan(src, &Problems{}, scanAbec)
		s.markKeywords()
		tree, at := g.parse(s, 0, len(s.tokens)-1)
		if tree == nil {
			refused++
		}
		w := g.predict(s, 0, at, abecWordings)
		if w.next != at || w.message() == "" || strings.Contains(w.message(), "<") {
			t.Fatalf("%s: the parser stops at token %d, and the prediction at %d with %q", src, at, w.next, w.message())
		}
	}
	if refused < 500 {
		t.Errorf("only %d statements were refused", refused)
	}
}

func TestSpans(t *testing.T) {
	for _, c := range []struct {
		parse func(string, *Problems) *File
		src   string
		want  []string
	}{
		{ParseFormula, "a*(b)+c", []string{"a*(b)+c", "a*(b)", "a", "(b)", "b", "c"}},
		{ParseOpenABE, "x in (1-3) and (b) or c", []string{"x in (1-3) and (b) or c", "x in (1-3) and (b)", "x in (1-3)", "(1-3)", "(b)", "b", "c"}},
		{ParseAbec, "c or not !x in {1, 2..3}", []string{"c or not !x in {1, 2..3}", "c", "not !x in {1, 2..3}", "!x in {1, 2..3}", "x in {1, 2..3}", "1", "2..3"}},
	} {
		var got []string
		var visit func(nodes ...Node)
		visit = func(nodes ...Node) {
			for _, n := range nodes {
				got = append(got, c.src[n.Extent().Start:n.Extent().End])
				switch n := n.(type) {
				case *Gate:
					visit(n.Args...)
				case *Paren:
					visit(n.X)
				case *Not:
					visit(n.X)
				case *Membership:
					for _, r := range n.Ranges {
						visit(r)
					}
				default:
				}
			}
		}
		visit(c.parse(c.src, &Problems{}).Statements[0].(*Definition).X)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s has the parts %q, want %q", c.src, got, c.want)
		}
	}
}

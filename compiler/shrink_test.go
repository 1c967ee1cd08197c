package compiler_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// doubling has lets that each use the one before twice, on top of first.
func doubling(first string, n int) string {
	text := "let l0 = " + first + "\n"
	for i := range n {
		text += fmt.Sprintf("let l%d = (l%d and x%[2]d) or (l%[2]d and y%[2]d) or z%[2]d\n", i+1, i)
	}
	return text + fmt.Sprintf("policy p = l%d\n", n)
}

func TestTheLimitIsOnTheResult(t *testing.T) {
	for _, form := range []compiler.Form{compiler.Thresholds, compiler.AndOr, compiler.Comparisons} {
		for _, first := range []string{"a or b", "2 of (a, b, c)", "n >= 128 and n > 3"} {
			for _, n := range []int{24, 70} {
				src := lang.Source{Text: "attr n: uint8\n" + doubling(first, n)}
				r, err := compiler.Compile(t.Context(), src, compiler.Options{Form: form, Effort: compiler.EffortFast})
				if err != nil {
					t.Fatalf("form %d, %d lets over %q: %v", form, n, first, err)
				}
				if !r.Proved || r.After > 3*n+8 || r.Before < 1<<24 || n == 70 && r.Before != math.MaxInt {
					t.Errorf("form %d, %d lets over %q: %d shares -> %d, proved %t", form, n, first, r.Before, r.After, r.Proved)
				}
				if _, err = compiler.Compile(t.Context(), src, compiler.Options{Form: form, Heuristic: compiler.None}); codeOf(err) != "limit" {
					t.Errorf("form %d, as written: %v", form, err)
				}
			}
		}
	}
}

func TestWhatStaysTooLargeIsRefused(t *testing.T) {
	// Layers of majorities, each of two gates below and a new tag.
	const width, depth = 12, 40
	r := rand.New(rand.NewPCG(1, 1))
	var mesh strings.Builder
	for i := range width * depth {
		below := func(j int) string {
			if i < width {
				return fmt.Sprint("a", j%width)
			}
			return fmt.Sprint("g", i/width*width-width+j%width)
		}
		fmt.Fprintf(&mesh, "let g%d = 2 of (%s, %s, t%[1]d)\n", i, below(i), below(i+1+r.IntN(width-1)))
	}
	fmt.Fprintf(&mesh, "policy p = g%d", width*depth-1)

	wide := "let w = " + scaleGenerator{}.join(false, 2000, func(i int) string { return fmt.Sprint("t", i) }) +
		"\npolicy p = " + scaleGenerator{}.join(false, 2000, func(int) string { return "w" })
	for name, text := range map[string]string{"mesh": mesh.String(), "wide": wide} {
		if _, err := compiler.Compile(t.Context(), lang.Source{Text: text}, compiler.Options{}); codeOf(err) != "limit" {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// TestFaultTrees holds each real circuit, but the slow one, to the best that was known.
func TestFaultTrees(t *testing.T) {
	const folder = "../../shared/datasets/circuits/"
	table, err := os.ReadFile(folder + "best.tsv")
	if err != nil {
		t.Skip("the third-party datasets are not beside the repository")
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		best, err := strconv.Atoi(cells[4])
		text, readErr := os.ReadFile(folder + cells[0] + ".abe")
		if err != nil || readErr != nil {
			t.Fatal(err, readErr)
		}
		if cells[0] == "nus9601" {
			continue
		}
		r, err := compiler.Compile(t.Context(), lang.Source{Text: string(text)}, compiler.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !r.Proved || len(r.Notes) > 0 || 100*r.After > 105*best {
			t.Errorf("%s: %d shares, and %d is known; notes %q", cells[0], r.After, best, r.Notes)
		}
	}
}

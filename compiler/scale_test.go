package compiler_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// scaleGenerator writes large policies.
type scaleGenerator struct {
	*rand.Rand
	tags int
}

func (g scaleGenerator) tag() string { return fmt.Sprint("t", g.IntN(g.tags)) }

func (scaleGenerator) join(and bool, n int, arg func(i int) string) string {
	args := make([]string, n)
	for i := range args {
		args[i] = arg(i)
	}
	if and {
		return "(" + strings.Join(args, " and ") + ")"
	}
	return "(" + strings.Join(args, " or ") + ")"
}

// terms is an OR of five-way ANDs.
func (g scaleGenerator) terms(literals int) string {
	return g.join(false, literals/5, func(int) string { return g.join(true, 5, func(int) string { return g.tag() }) })
}

// tree is a random tree of alternating gates.
func (g scaleGenerator) tree(literals int, and bool) string {
	if literals == 1 {
		return g.tag()
	}
	n := min(literals, 2+g.IntN(3))
	return g.join(and, n, func(i int) string { return g.tree((literals+i)/n, !and) })
}

// pairs is an AND of two-way ORs, joined to an OR of two-way ANDs of the same
// tags, paired differently. It has exponentially many minimal true points and
// maximal false points.
func (g scaleGenerator) pairs(literals int, and bool) string {
	n := literals / 4
	pairs := func(outer bool, shift int) string {
		return g.join(outer, n, func(i int) string {
			return g.join(!outer, 2, func(j int) string { return fmt.Sprint("t", (2*i+j+shift)%(2*n)) })
		})
	}
	return g.join(and, 2, func(i int) string { return pairs(i == 0, i) })
}

// rules is an OR of rules over tags, an enum and numbers.
func (g scaleGenerator) rules(literals int) string {
	const declarations = "attr Year: 1900..2155\nattr Level: 0..15\nattr Dept: enum(d0, d1, d2, d3, d4, d5, d6, d7)\n"
	return declarations + g.join(false, literals/16, func(int) string {
		year := 1980 + g.IntN(40)
		return fmt.Sprintf("%s and (%s or %s) and Dept = d%d and Level >= %d and Year in %d..%d",
			g.tag(), g.tag(), g.tag(), g.IntN(8), 1+g.IntN(14), year, year+g.IntN(12))
	})
}

// BenchmarkScale compiles large policies at the default effort, proof included.
// Each shape comes in two sizes, one ten times the other.
func BenchmarkScale(b *testing.B) {
	shapes := []struct {
		name     string
		literals int
		tags     func(literals int) int
		write    func(g scaleGenerator, literals int) string
	}{
		{"tree/few", 2000, func(int) int { return 30 }, func(g scaleGenerator, n int) string { return g.tree(n, true) }},
		{"tree/some", 2000, func(int) int { return 200 }, func(g scaleGenerator, n int) string { return g.tree(n, true) }},
		{"tree/many", 2000, func(n int) int { return n / 4 }, func(g scaleGenerator, n int) string { return g.tree(n, true) }},
		{"terms/few", 5000, func(int) int { return 40 }, scaleGenerator.terms},
		{"terms/some", 5000, func(int) int { return 200 }, scaleGenerator.terms},
		{"terms/many", 5000, func(n int) int { return n / 4 }, scaleGenerator.terms},
		{"pairs/and", 160, func(n int) int { return n / 2 }, func(g scaleGenerator, n int) string { return g.pairs(n, true) }},
		{"pairs/or", 160, func(n int) int { return n / 2 }, func(g scaleGenerator, n int) string { return g.pairs(n, false) }},
		{"rules", 2000, func(n int) int { return n / 20 }, scaleGenerator.rules},
	}
	for _, shape := range shapes {
		for _, literals := range []int{shape.literals, 10 * shape.literals} {
			text := shape.write(scaleGenerator{rand.New(rand.NewPCG(1, 1)), shape.tags(literals)}, literals)
			b.Run(fmt.Sprint(shape.name, "/", literals), func(b *testing.B) { benchmarkCompile(b, text, compiler.Thresholds) })
		}
	}
}

// BenchmarkThreshold compiles "10 of" 20 tags, as one gate and expanded.
func BenchmarkThreshold(b *testing.B) {
	tags := make([]string, 20)
	for i := range tags {
		tags[i] = fmt.Sprint("t", i)
	}
	text := "10 of (" + strings.Join(tags, ", ") + ")"
	b.Run("gate", func(b *testing.B) { benchmarkCompile(b, text, compiler.Thresholds) })
	b.Run("expanded", func(b *testing.B) { benchmarkCompile(b, text, compiler.AndOr) })
}

// BenchmarkEveryday compiles policies of the size that people write.
func BenchmarkEveryday(b *testing.B) {
	const archive = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
	b.Run("declared", func(b *testing.B) {
		benchmarkCompile(b, "attr Year: 1900..2155\nattr Month: 1..12\n"+archive, compiler.Thresholds)
	})
	b.Run("undeclared", func(b *testing.B) { benchmarkCompile(b, archive, compiler.Thresholds) })
	b.Run("read-once", func(b *testing.B) {
		benchmarkCompile(b, scaleGenerator{}.join(true, 100, func(i int) string { return fmt.Sprint("t", i) }), compiler.Thresholds)
	})
}

func benchmarkCompile(b *testing.B, text string, form compiler.Form) {
	b.ReportAllocs()
	var r *compiler.Result
	for b.Loop() {
		var err error
		if r, err = compiler.Compile(b.Context(), lang.Source{Text: text}, compiler.Options{Form: form}); err != nil {
			b.Fatal(err)
		}
	}
	if !r.Proved || len(r.Notes) > 0 {
		b.Errorf("the best form was not proved: %q", r.Notes)
	}
	b.ReportMetric(float64(r.Before), "before")
	b.ReportMetric(float64(r.After), "after")
	b.ReportMetric(float64(r.LowerBound), "bound")
}

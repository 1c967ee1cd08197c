//go:build unix

package lint_test

import (
	"fmt"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// randomTree returns a balanced formula over n literals, drawn from some tags.
func randomTree(r *rand.Rand, n, tags int, and bool) string {
	if n == 1 {
		return fmt.Sprint("t", r.IntN(tags))
	}
	parts, operator := min(n, 2+r.IntN(3)), map[bool]string{true: " and ", false: " or "}[and]
	return "(" + repeat(parts, operator, func(i int) string { return randomTree(r, (n+i)/parts, tags, !and) }) + ")"
}

// shapes make sources of about n literals.
var shapes = []struct {
	name   string
	source func(r *rand.Rand, n int) string
}{
	{"one-and", func(_ *rand.Rand, n int) string {
		return repeat(n, " and ", func(i int) string { return fmt.Sprint("Ward_", i) })
	}},
	{"or-of-ands", func(r *rand.Rand, n int) string {
		return repeat(n/5, " or ", func(int) string {
			return "(" + repeat(5, " and ", func(int) string { return fmt.Sprint("t", r.IntN(200)) }) + ")"
		})
	}},
	{"shared-conditions", func(r *rand.Rand, n int) string {
		return "attr Year: 1900..2155\n" + repeat(n/3, " or ", func(i int) string {
			return fmt.Sprintf("(Doctor and Year >= %d and Ward_%d)", 1901+r.IntN(200), i)
		})
	}},
	{"identifiers", func(r *rand.Rand, n int) string {
		return repeat(n, " or ", func(int) string { return fmt.Sprint("id == ", r.Uint32()) })
	}},
	{"random-tree", func(r *rand.Rand, n int) string { return randomTree(r, n, n/2, true) }},
	{"threshold", func(_ *rand.Rand, n int) string {
		return fmt.Sprintf("%d of (%s)", n/2, repeat(n, ", ", func(i int) string { return fmt.Sprint("t", i) }))
	}},
	{"many-policies", func(_ *rand.Rand, n int) string {
		return "let staff = Doctor or Nurse\n" + repeat(n/4, "\n", func(i int) string {
			return fmt.Sprintf("policy p%d = staff and (Ward_%d or Lab_%d or Auditor)", i, i, i)
		})
	}},
	{"many-lets", func(_ *rand.Rand, n int) string {
		return repeat(n/4, "\n", func(i int) string {
			return fmt.Sprintf("let l%d = Ward_%d or Auditor\npolicy p%d = l%d and Doctor", i, i, i, i)
		})
	}},
	{"half-redundant", func(_ *rand.Rand, n int) string {
		return repeat(n/3, " or ", func(i int) string { return fmt.Sprintf("t%d or (t%d and u%d)", i, i, i) })
	}},
}

// cpuTime, unlike the clock, is little moved by other work on the machine.
func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func benchmarkSource(b *testing.B, text string) {
	start := cpuTime(b)
	var findings lint.Findings
	for b.Loop() {
		var err error
		if findings, err = lint.Run(b.Context(), lang.Source{Text: text}, lint.Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric((cpuTime(b)-start).Seconds()*1000/float64(b.N), "cpu-ms/op")
	for _, f := range findings {
		if f.Code == "unproved" || f.Code == "syntax" {
			b.Error(f.Message)
		}
	}
	b.ReportMetric(float64(len(findings)), "findings")
}

// BenchmarkGrowth lints each shape at two sizes, one ten times the other.
func BenchmarkGrowth(b *testing.B) {
	for _, shape := range shapes {
		for _, n := range []int{2_000, 20_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, n), func(b *testing.B) {
				benchmarkSource(b, shape.source(rand.New(rand.NewPCG(1, 2)), n))
			})
		}
	}
}

func BenchmarkDoublingLets(b *testing.B) { benchmarkSource(b, doublingLets(60)) }

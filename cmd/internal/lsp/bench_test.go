//go:build unix

package lsp

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"
	"time"
)

const benchSchema = `option strict
attr Dept:        enum(cardiology, neurology, oncology, psychiatry, emergency)
attr Sensitivity: ordered(routine, restricted, sealed)
attr Age:         0..127
attr Ward:        1..9999
attr Recorded:    2000-01-01..2044-12-31
tag Imaging, LabResult, Anonymised, Consent
`

// benchBlocks make some lines of a file. Each has other constants than the last.
var benchBlocks = []struct {
	name  string
	block func(r *rand.Rand, i int) string
}{
	// Files as inputs/hospital.abe is written: comments, lets, long policies and tests.
	{"typical", func(r *rand.Rand, i int) string { return typicalBlock(r, i, "") }},
	// The same, with a finding in each policy, and its fix to prove.
	{"findings", func(r *rand.Rand, i int) string { return typicalBlock(r, i, " and Age >= 1") }},
	// A policy on every line.
	{"dense", func(r *rand.Rand, i int) string {
		return fmt.Sprintf("policy p%d = Ward == %d and (Age >= %d or Consent)\n", i, 1+i%9999, 1+r.IntN(99))
	}},
	// All lines go on with the policy that is edited, so all are parsed again.
	{"one-policy", func(r *rand.Rand, i int) string {
		return fmt.Sprintf("    or (Ward == %d and Age >= %d)\n", 1+i%9999, 1+r.IntN(99))
	}},
}

func typicalBlock(r *rand.Rand, i int, extra string) string {
	return fmt.Sprintf(`// The records of ward %[2]d.
let ward%[1]d = Ward == %[2]d and Sensitivity <= restricted
policy staff%[1]d =
    (ward%[1]d and Dept in {cardiology, neurology})
    or (Dept == emergency and (Imaging or LabResult) and Recorded >= %[3]d-01-01)
    or (Anonymised and Age >= %[4]d%[5]s)

test staff%[1]d allows "Ward=%[2]d|Sensitivity=routine|Dept=neurology"
test staff%[1]d denies "Dept=emergency|Imaging|Recorded=2000-06-15"

`, i, 1+i, 2001+r.IntN(40), 2+r.IntN(99), extra)
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkEdit gives the CPU time of client and server, on all threads, from an
// edit until its diagnostics have arrived.
func BenchmarkEdit(b *testing.B) {
	for _, shape := range benchBlocks {
		for _, lines := range []int{1_000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, lines), func(b *testing.B) {
				r, text := rand.New(rand.NewPCG(1, 2)), "import \"schema.abe\"\npolicy edited = Ward in {1} and Consent\n"
				for i, n := 0, 2; n < lines; i++ {
					block := shape.block(r, i)
					text, n = text+block, n+strings.Count(block, "\n")
				}
				c := start(b, map[string]string{"schema.abe": benchSchema})
				c.open("main.abe", text)
				found := c.diagnostics("main.abe")
				for _, d := range found {
					if d.Severity == 1 {
						b.Fatal(d.Message)
					}
				}
				before := cpuTime(b)
				for i := 0; b.Loop(); i++ {
					// The statement gets a shape that the parser has not seen.
					c.change("main.abe", span(1, 26, 1, 26), fmt.Sprint(", ", 9999-2*i))
					c.diagnostics("main.abe")
				}
				b.ReportMetric((cpuTime(b)-before).Seconds()*1000/float64(b.N), "cpu-ms/op")
				b.ReportMetric(float64(len(found)), "findings")
			})
		}
	}
}

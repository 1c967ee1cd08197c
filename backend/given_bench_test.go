//go:build unix

package backend_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/lang"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkGiven folds, compiles and proves one action for each of edocument's
// users, from one parse. The larger run has ten users for each, under other IDs.
func BenchmarkGiven(b *testing.B) {
	s := loadStudy(b, filepath.Join(caseStudies(b), "edocument.abac"))
	policy := backend.Policy{File: s.file, Name: "view"}
	for _, copies := range []int{1, 10} {
		var users []lang.Attrs
		for i := range copies {
			for _, user := range s.sides[0] {
				users = append(users, must(s.env.ParseAttrs(strings.ReplaceAll(s.users[user.id], `"`+user.id+`"`, fmt.Sprintf(`"%s-%d"`, user.id, i))))(b))
			}
		}
		b.Run(fmt.Sprint(len(users)), func(b *testing.B) {
			compiled, start := 0, cpuTime(b)
			for b.Loop() {
				for _, user := range users {
					rest, err := policy.Given(user)
					if lang.HasCode(err, lang.CodeNever) {
						continue
					}
					if compiled++; !must(s.env.Compile(b.Context(), must(rest, err)(b)))(b).Result.Proved {
						b.Fatal("not proved")
					}
				}
			}
			b.ReportMetric(float64((cpuTime(b)-start).Microseconds())/float64(b.N*len(users)), "cpu-µs/user")
			b.ReportMetric(float64(compiled)/float64(b.N), "keys")
		})
	}
}

// BenchmarkGivenTime makes policies with two bounds on a time, which has 39 bits.
func BenchmarkGivenTime(b *testing.B) {
	env := must(backend.NewEnv(backend.Config{FS: os.DirFS("../inputs"), SchemaFile: "claims.abe"}))(b)
	read := must(env.Load("claims.abe", "read"))(b)
	for name, list := range map[string]string{"handler": "user.regions=north|user.regions=east", "auditor": "user.auditor|user.regions=north"} {
		user := must(env.ParseAttrs(list + "|user.id=D4|user.clearance=sensitive|user.until=2027-03-05T17:21:07Z"))(b)
		b.Run(name, func(b *testing.B) {
			start := cpuTime(b)
			for b.Loop() {
				must(env.Compile(b.Context(), must(read.Given(user))(b)))(b)
			}
			b.ReportMetric(float64((cpuTime(b)-start).Microseconds())/float64(b.N), "cpu-µs/user")
		})
	}
}

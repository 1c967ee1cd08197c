//go:build cgo && linux

package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func TestConsumers(t *testing.T) {
	s := install(t)
	t.Run("shared library", s.testSharedLibrary)
	t.Run("C with pkg-config", s.testPkgConfig)
	t.Run("CMake", s.testCMake)
	t.Run("find_package", s.testFindPackage)
	t.Run("abec_add_policies", s.testAddPolicies)
	t.Run("abec_add_policies with a schema", s.testPoliciesWithSchema)
	t.Run("documented Makefile", s.testMakefile)
	t.Run("CryptoContext on a stand-in", s.testContextOnStandIn)
	t.Run("CryptoContext on OpenABE", s.testContextOnOpenABE)
}

func (s site) testSharedLibrary(t *testing.T) {
	s.prints(t, `objdump -p prefix/lib/libabec.so | awk '$1 == "SONAME" { print $2 }'`, "libabec.so.1\n")
	s.prints(t, `nm -D --defined-only prefix/lib/libabec.so | awk '{ print $3 }'`,
		"abec_attrs\nabec_compile\nabec_eval\nabec_free\nabec_lint\nabec_version\n")
	s.prints(t, `pkg-config --modversion abec`, "1.1\n")
}

func (s site) testPkgConfig(t *testing.T) {
	const cc = `cc -std=c99 -Wall -Wextra -Wpedantic -Werror -pthread consumer/consumer.c `
	s.prints(t, cc+`-fsanitize=address -o c_shared $(pkg-config --cflags --libs abec); ./c_shared`, "ok\n")
	s.fails(t, `./c_shared leak`, "LeakSanitizer: detected memory leaks")
	s.prints(t, cc+`-static -o c_static $(pkg-config --static --cflags --libs abec); ./c_static`, "ok\n")
}

func (s site) testCMake(t *testing.T) {
	s.run(t, `cmake -S consumer -B build; cmake --build build`)
	s.prints(t, `unset LD_LIBRARY_PATH; build/cpp_shared; build/c_static`, "ok\nok\n")
	s.prints(t, `cat build/ward.spring.openabe`, "Month >= 4 and Month <= 7")
	s.prints(t, `cat build/ward.staff.openabe`, "Doctor")
	s.prints(t, `cat "build/out/one policy.openabe-bits"`, "$1/Month/1to12/p2/1")

	const rebuild = `cmake --build build --target policies`
	s.prints(t, `sed -i s/Doctor/Nurse/ consumer/ward.abe;`+rebuild+` >&2; cat build/ward.staff.openabe`, "Nurse")
	s.fails(t, `sed -i 's/Nurse/Nurse and Senior or Auditor/' consumer/ward.abe;`+rebuild, "mixed-and-or")
	s.run(t, `test ! -e build/ward.staff.openabe`)
	s.fails(t, `sed -i s/4..7/3..8/ "consumer/one policy.abe"; cmake --build build --target small`, "max-shares")

	s.fails(t, `echo 'abec_add_policies(again SOURCES ward.abe:staff)' >>consumer/CMakeLists.txt; cmake build`, "two policies")
}

// contextTest is the part of the command for testdata/consumer/context.cpp that
// the stand-in and the real library share.
const contextTest = `c++ -std=c++11 -pthread consumer/context.cpp -o context -Wl,--wrap=abec_compile $(pkg-config --cflags --libs abec) `

func (s site) testContextOnStandIn(t *testing.T) {
	s.prints(t, contextTest+`-Istandin -Wall -Wextra -Wpedantic -Wshadow -Werror -fsanitize=address; ./context`, "ok\n")
	s.run(t, `c++ -std=c++20 -Istandin -Wall -Wextra -Werror -fsyntax-only openabe.cpp $(pkg-config --cflags abec)`)
}

func (s site) testContextOnOpenABE(t *testing.T) {
	if _, err := openabe.Open(); errors.Is(err, openabe.ErrNotLinked) {
		t.Skip("needs OpenABE and -tags openabe")
	} else if err != nil {
		t.Fatal(err)
	}
	const link = `$CGO_CPPFLAGS $CGO_LDFLAGS -lopenabe -lrelic -lrelic_ec -lssl -lcrypto -lgmp;`
	s.prints(t, contextTest+link+`./context | tail -n 1`, "ok\n")

	out := s.run(t, `c++ -std=c++11 -pthread openabe.cpp -o openabe $(pkg-config --cflags --libs abec) `+link+`./openabe`)
	t.Log("\n" + out)
	keys, ciphertexts := map[string]int{}, map[string]int{}
	for line := range strings.Lines(out) {
		label, sizes, _ := strings.Cut(line, ": ")
		var key, ciphertext int
		if _, err := fmt.Sscanf(sizes, "key %d, ciphertext %d", &key, &ciphertext); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		keys[label], ciphertexts[label] = key, ciphertext
	}
	if small := keys["KP-ABE schema"]; small == 0 || keys["KP-ABE plain"] < 8*small {
		t.Error("the KP-ABE key is not 8 times smaller")
	}
	if small := ciphertexts["CP-ABE schema"]; small == 0 || ciphertexts["CP-ABE plain"] < 12*small {
		t.Error("the CP-ABE ciphertext is not 12 times smaller")
	}
}

// callsPerTurn keeps the switch between two processes out of the median.
const callsPerTurn = 20

// BenchmarkABI compiles the running example from Go and from a C program that
// links the shared library, turn about, and reports the medians and their ratio.
func BenchmarkABI(b *testing.B) {
	s := install(b)
	s.run(b, `cc -O2 timer.c -o timer $(pkg-config --cflags --libs abec)`)
	source, err := os.ReadFile("../../inputs/archive.abe")
	if err != nil {
		b.Fatal(err)
	}
	for _, target := range []backend.Target{backend.OpenABE, backend.OpenABEBits} {
		b.Run(string(target), func(b *testing.B) {
			timeC := s.startTimer(b, string(source), target)
			var fromGo, fromC []time.Duration
			for b.Loop() {
				for range callsPerTurn {
					start := time.Now()
					if _, err := backend.Compile(b.Context(), lang.Source{Text: string(source)}, target, compiler.Options{}); err != nil {
						b.Fatal(err)
					}
					fromGo = append(fromGo, time.Since(start))
				}
				fromC = append(fromC, timeC()...)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(fromGo), "Go-ns")
			b.ReportMetric(median(fromC), "C-ns")
			b.ReportMetric(median(fromC)/median(fromGo), "C/Go")
		})
	}
}

// startTimer starts testdata/timer.c, and returns a function that has it take a turn.
func (s site) startTimer(b *testing.B, source string, target backend.Target) func() []time.Duration {
	cmd := s.shell(`exec ./timer "$0" "$1"`)
	cmd.Args = append(cmd.Args, source, string(target))
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		if err := errors.Join(in.Close(), cmd.Wait()); err != nil {
			b.Error(err)
		}
	})
	answers := bufio.NewReader(out)
	return func() []time.Duration {
		fmt.Fprintln(in, callsPerTurn)
		times := make([]time.Duration, callsPerTurn)
		for i := range times {
			if _, err := fmt.Fscanln(answers, &times[i]); err != nil {
				b.Fatal(err)
			}
		}
		return times
	}
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2])
}

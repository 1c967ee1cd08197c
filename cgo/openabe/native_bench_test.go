//go:build openabe && cgo && unix

package openabe_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// BenchmarkNativeBesideOpenABE takes turns between native keys and OpenABE's
// KP-ABE, and reports each one's median time and the ratio. abec uses every
// core and OpenABE one, so it reports processor time too.
//
// Both start with their keys in memory. Key generation starts from the text of
// the policy; abec's includes compiling, proving and encoding the key. In a
// cold run abec has no attribute's hash cached.
func BenchmarkNativeBesideOpenABE(b *testing.B) {
	tags := make([]string, 100)
	for i := range tags {
		tags[i] = fmt.Sprintf("t%d@", i)
	}
	for _, w := range []workload{
		{
			"running-example", "attr Year@: 1900..2155\nattr Month@: 1..12\n",
			"((Year@ <= 2022 and Year@ >= 2020) or (Year@ <= 1990)) and (Month@ >= 2 and Month@ <= 5)", "Year@=2021|Month@=3", 12,
		},
		{"and100", "", strings.Join(tags, " and "), strings.Join(tags, "|"), len(tags)},
	} {
		b.Run(w.name, w.run)
	}
}

// workload is a policy and a list that satisfies it. Each name ends in "@",
// where a suffix makes it new to abec's cache.
type workload struct {
	name, declarations, policy, list string
	attributes                       int // lowered
}

func (w workload) renamed(suffix string) workload {
	w.declarations, w.policy = strings.ReplaceAll(w.declarations, "@", suffix), strings.ReplaceAll(w.policy, "@", suffix)
	w.list = strings.ReplaceAll(w.list, "@", suffix)
	return w
}

func (w workload) run(b *testing.B) {
	message, master, plain := []byte("the results"), native.Setup(), w.renamed("")
	stock := surely(surely(openabe.Open()).Setup(openabe.KP))
	defer stock.Close()
	stockKey, stockFile := surely(stock.Keygen(plain.policy)), surely(stock.Encrypt(plain.list, message))

	keyGen := func(w workload) (*native.Key, *lang.Schema) {
		policy := surely(compiler.Compile(b.Context(), lang.Source{Text: w.declarations + w.policy}, compiler.Options{}))
		return surely(master.KeyGen(policy, native.FABEO)), policy.File.Schema
	}
	decrypter := func(w workload) func() {
		key, schema := keyGen(w)
		var file bytes.Buffer
		out := surely(native.Encrypt(&file, master.PublicKey(), surely(lang.ParseAttrs(lang.Source{Text: w.list}, schema)), lang.Bits))
		surely(out.Write(message))
		surely(0, out.Close())
		return func() { surely(io.ReadAll(surely(native.Decrypt(bytes.NewReader(file.Bytes()), key)))) }
	}

	// Cycling through several times as many attributes as the cache holds, which
	// drops its oldest first, misses every time.
	const coldAttributes = 3000
	var cold []func()
	for i := range coldAttributes / w.attributes {
		cold = append(cold, decrypter(w.renamed(fmt.Sprint("_d", i))))
	}
	stockDecrypt := func() { surely(stock.Decrypt(stockKey, stockFile)) }
	stockKeyGen := func() { surely(stock.Keygen(plain.policy)).Close() }
	turn := 0
	race(b, "decrypt/cold", stockDecrypt, func() { cold[turn%len(cold)](); turn++ })
	race(b, "decrypt/warm", stockDecrypt, decrypter(plain))
	race(b, "keygen/cold", stockKeyGen, func() { key, _ := keyGen(w.renamed(fmt.Sprint("_k", turn))); key.Bytes(); turn++ })
	race(b, "keygen/warm", stockKeyGen, func() { key, _ := keyGen(plain); key.Bytes() })

	key, _ := keyGen(plain)
	ours, theirs := len(key.Bytes()), len(surely(stockKey.Export()))
	b.Run("key-size", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(ours), "abec-bytes")
		b.ReportMetric(float64(theirs), "openabe-bytes")
		b.ReportMetric(float64(theirs)/float64(ours), "times-smaller")
	})
}

func race(b *testing.B, name string, theirs, ours func()) {
	b.Run(name, func(b *testing.B) {
		var wall, cpu [2][]time.Duration
		for b.Loop() {
			for i, run := range []func(){theirs, ours} {
				startCPU, start := processTime(), time.Now()
				run()
				wall[i], cpu[i] = append(wall[i], time.Since(start)), append(cpu[i], processTime()-startCPU)
			}
		}
		b.ReportMetric(0, "ns/op")
		for i, tool := range []string{"openabe", "abec"} {
			b.ReportMetric(medianMillis(wall[i]), tool+"-ms")
			b.ReportMetric(medianMillis(cpu[i]), tool+"-cpu-ms")
		}
		b.ReportMetric(medianMillis(wall[0])/medianMillis(wall[1]), "times-faster")
	})
}

func medianMillis(times []time.Duration) float64 {
	slices.Sort(times)
	return 1000 * times[len(times)/2].Seconds()
}

// processTime returns the time that all cores have spent on this process.
func processTime() time.Duration {
	var usage syscall.Rusage
	surely(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func surely[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

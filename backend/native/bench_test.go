package native

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// BenchmarkPolicy times each operation on a short message. Whichever has the
// policy includes parsing and compiling it. A cold run has hashed no attribute
// before.
func BenchmarkPolicy(b *testing.B) {
	tags := numbered("t%d", 100)
	for _, tc := range []struct {
		name, source, list string
		encoding           lang.Encoding
		scheme             Scheme
	}{
		{"declared", declarations + runningExample, "Year=2021|Month=3", lang.Bits, FABEO},
		{"declared-gpsw", declarations + runningExample, "Year=2021|Month=3", lang.Bits, GPSW},
		{"declared-prefix", declarations + runningExample, "Year=2021|Month=3", lang.Prefix, FABEO},
		{"undeclared", runningExample, "Year=2021|Month=3", lang.Bits, FABEO},
		{"undeclared-prefix", runningExample, "Year=2021|Month=3", lang.Prefix, FABEO},
		{"and100", strings.Join(tags, " and "), strings.Join(tags, "|"), lang.Bits, FABEO},
	} {
		keyGen := func() *Key {
			return must(master.KeyGen(compile(b, tc.source, compiler.Options{Encoding: tc.encoding}), tc.scheme))
		}
		attrs := attrsOf(tc.source, tc.list)
		benchmarkOperations(b, tc.name, keyGen, func() []byte { return encrypt(attrs, tc.encoding) })
	}
	for name, tc := range map[string]struct{ source, list string }{
		"cp-declared":   {declarations + runningExample, "Year=2021|Month=3"},
		"cp-undeclared": {runningExample, "Year=2021|Month=3"},
		"cp-and100":     {strings.Join(tags, " and "), strings.Join(tags, "|")},
	} {
		attrs, encoding := attrsOf(tc.source, tc.list), CiphertextPolicy.DefaultEncoding()
		benchmarkOperations(b, name,
			func() *Key { return must(cpMaster.AttributeKey(attrs, encoding)) },
			func() []byte { return encryptFor(compile(b, tc.source, compiler.Options{Encoding: encoding})) })
	}
}

func benchmarkOperations(b *testing.B, name string, keyGen func() *Key, encrypt func() []byte) {
	key, file := keyGen(), encrypt()
	for _, op := range []struct {
		name string
		run  func() (size int)
	}{
		{"keygen", func() int { return len(keyGen().Bytes()) }},
		{"encrypt", func() int { return len(encrypt()) - len(message) }},
		{"decrypt", func() int { must(decrypt(file, key)); return 0 }},
	} {
		for _, cache := range []string{"cold", "warm"} {
			b.Run(name+"/"+op.name+"/"+cache, func(b *testing.B) {
				size := op.run()
				for b.Loop() {
					if cache == "cold" {
						group.ForgetHashes()
					}
					op.run()
				}
				if size > 0 {
					b.ReportMetric(float64(size), "bytes")
				}
			})
		}
	}
}

// BenchmarkStream encrypts and decrypts a file of 1 GiB, taking turns with
// plain age to an X25519 recipient. Output is discarded, so that the disk does
// not hide a difference.
func BenchmarkStream(b *testing.B) {
	const size = 1 << 30
	key, attrs := issue(compile(b, declarations+runningExample, compiler.Options{}), ""), attrsOf(declarations, "Year=2021|Month=3")
	plain := must(age.GenerateX25519Identity())
	tools := []struct {
		name    string
		encrypt func(io.Writer) (io.WriteCloser, error)
		decrypt func(io.Reader) (io.Reader, error)
	}{
		{"abec", func(w io.Writer) (io.WriteCloser, error) { return Encrypt(w, master.PublicKey(), attrs, "") }, func(r io.Reader) (io.Reader, error) { return Decrypt(r, key) }},
		{"age", func(w io.Writer) (io.WriteCloser, error) { return age.Encrypt(w, plain.Recipient()) }, func(r io.Reader) (io.Reader, error) { return age.Decrypt(r, plain) }},
	}
	block := bytes.Repeat([]byte{'x'}, 64<<10)
	blocks := size / len(block)
	files := make([]*os.File, len(tools))
	for i, tool := range tools {
		files[i] = must(os.Create(filepath.Join(b.TempDir(), tool.name)))
		b.Cleanup(func() { must(0, files[i].Close()) })
		w := must(tool.encrypt(files[i]))
		for range blocks {
			must(w.Write(block))
		}
		must(0, w.Close())
		must(0, files[i].Sync())
	}

	// Turns are a block long, so that a busy machine slows both tools alike.
	compare := func(name string, begin func(tool int) (step func())) {
		b.Run(name, func(b *testing.B) {
			var spent [2]time.Duration
			var steps [2]func()
			for b.Loop() {
				group.ForgetHashes()
				for n := range 1 + blocks {
					for _, i := range [2]int{n % 2, 1 - n%2} {
						start := time.Now()
						if n == 0 {
							steps[i] = begin(i)
						} else {
							steps[i]()
						}
						spent[i] += time.Since(start)
					}
				}
			}
			for i, tool := range tools {
				b.ReportMetric(float64(b.N)*(size>>20)/spent[i].Seconds(), tool.name+"-MiB/s")
			}
			b.ReportMetric(100*spent[1].Seconds()/spent[0].Seconds(), "%-of-age")
		})
	}
	compare("encrypt", func(i int) func() {
		w := must(tools[i].encrypt(io.Discard))
		return func() { must(w.Write(block)) }
	})
	compare("decrypt", func(i int) func() {
		must(files[i].Seek(0, io.SeekStart))
		r := must(tools[i].decrypt(files[i]))
		return func() { must(io.ReadFull(r, block)) }
	})
}

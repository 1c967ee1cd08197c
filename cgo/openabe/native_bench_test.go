//go:build openabe && cgo && unix

package openabe_test

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	circl "github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/backend/native/nativetest"
	"github.com/abec/abec/backend/tkn20"
	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// BenchmarkNativeBesideOpenABE takes turns between native encryption, OpenABE's
// scheme of the same mode and, on the running example, circl's tkn20. It reports
// each one's median time, and abec's speed against the others. abec uses every
// core and they use one, so it reports processor time too.
//
// All start from the text of the policy or the list, with their keys decoded in
// memory, and end with bytes; abec's time includes compiling and proving. In a
// cold run abec has no table for any attribute, nor for the public key.
func BenchmarkNativeBesideOpenABE(b *testing.B) {
	tags := make([]string, 100)
	for i := range tags {
		tags[i] = fmt.Sprint("t", i)
	}
	for _, w := range []workload{
		{
			"archive", "attr Year: 1900..2155\nattr Month: 1..12\n",
			"((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)", "Year=2021|Month=3",
		},
		{"and100", "", strings.Join(tags, " and "), strings.Join(tags, "|")},
	} {
		for _, mode := range []native.Mode{native.KeyPolicy, native.CiphertextPolicy} {
			b.Run(w.name+"/"+string(mode), func(b *testing.B) {
				tools := []tool{w.abec(b, mode), w.openABE(b, mode)}
				if mode == native.CiphertextPolicy && w.declarations != "" {
					tools = append(tools, w.tkn20(b))
				}
				for _, op := range []string{"keygen", "encrypt", "decrypt"} {
					b.Run(op+"/cold", func(b *testing.B) { race(b, tools, op, true) })
					b.Run(op+"/warm", func(b *testing.B) { race(b, tools, op, false) })
				}
			})
		}
	}
}

// workload is a policy and a list that satisfies it.
type workload struct{ name, declarations, policy, list string }

const plaintext = "hello"

// tool has the operations of one library, each of which returns what it made.
type tool struct {
	name string
	ops  map[string]func() []byte
	cool func() // or nil, if it keeps nothing between operations
}

// source ends the declarations with rest.
func (w workload) source(rest string) lang.Source { return lang.Source{Text: w.declarations + rest} }

func (w workload) attrs() lang.Attrs {
	var schema *lang.Schema
	if w.declarations != "" {
		schema = surely(lang.Parse(w.source(""))).Schema
	}
	return surely(lang.ParseAttrs(lang.Source{Text: w.list}, schema))
}

func (w workload) abec(b *testing.B, mode native.Mode) tool {
	master, encoding := surely(native.SetupMode(mode)), mode.DefaultEncoding()
	public := master.PublicKey()
	compile := func() *compiler.Result {
		return surely(compiler.Compile(b.Context(), w.source(w.policy), compiler.Options{Encoding: encoding, Gates: true}))
	}
	keygen := func() *native.Key {
		if mode == native.KeyPolicy {
			return surely(master.KeyGen(compile(), native.FABEO))
		}
		return surely(master.AttributeKey(w.attrs(), encoding))
	}
	encrypt := func() []byte {
		var file bytes.Buffer
		var out io.WriteCloser
		if mode == native.KeyPolicy {
			out = surely(native.Encrypt(&file, public, w.attrs(), encoding))
		} else {
			out = surely(native.EncryptTo(&file, surely(public.PolicyRecipient(compile()))))
		}
		surely(io.WriteString(out, plaintext))
		surely(0, out.Close())
		return file.Bytes()
	}
	key, file := keygen(), encrypt()
	return tool{"abec", map[string]func() []byte{
		"keygen":  func() []byte { return keygen().Bytes() },
		"encrypt": encrypt,
		"decrypt": func() []byte { return surely(io.ReadAll(surely(native.Decrypt(bytes.NewReader(file), key)))) },
	}, func() {
		nativetest.ForgetHashes()
		public = surely(native.ReadPublicKey(bytes.NewReader(public.Bytes())))
	}}
}

func (w workload) openABE(b *testing.B, mode native.Mode) tool {
	scheme, inKey, inFile := openabe.KP, w.policy, w.list
	if mode == native.CiphertextPolicy {
		scheme, inKey, inFile = openabe.CP, w.list, w.policy
	}
	stock := surely(surely(openabe.Open()).Setup(scheme))
	b.Cleanup(stock.Close)
	encrypt := func() []byte { return surely(stock.Encrypt(inFile, []byte(plaintext))) }
	key, file := surely(stock.Keygen(inKey)), encrypt()
	return tool{name: "openabe", ops: map[string]func() []byte{
		"keygen": func() []byte {
			key := surely(stock.Keygen(inKey))
			defer key.Close()
			return surely(key.Export())
		},
		"encrypt": encrypt,
		"decrypt": func() []byte { return surely(stock.Decrypt(key, file)) },
	}}
}

func (w workload) tkn20(b *testing.B) tool {
	public, master, err := circl.Setup(rand.Reader)
	surely(0, err)
	keygen := func() *circl.AttributeKey {
		return new(surely(master.KeyGen(rand.Reader, surely(tkn20.Attributes(w.attrs(), lang.Prefix)))))
	}
	encrypt := func() []byte {
		policy, _, err := tkn20.Compile(b.Context(), w.source(w.policy), compiler.Options{Encoding: lang.Prefix})
		return surely(public.Encrypt(rand.Reader, surely(policy, err), []byte(plaintext)))
	}
	key, file := keygen(), encrypt()
	return tool{name: "tkn20", ops: map[string]func() []byte{
		"keygen":  func() []byte { return surely(keygen().MarshalBinary()) },
		"encrypt": encrypt,
		"decrypt": func() []byte { return surely(key.Decrypt(file)) },
	}}
}

// race compares the first tool with the others.
func race(b *testing.B, tools []tool, op string, cold bool) {
	made := make([][]byte, len(tools))
	for i, t := range tools {
		if made[i] = t.ops[op](); op == "decrypt" && string(made[i]) != plaintext {
			b.Fatalf("%s decrypted %q", t.name, made[i])
		}
	}
	wall, cpu := make([][]time.Duration, len(tools)), make([][]time.Duration, len(tools))
	for b.Loop() {
		for i, t := range tools {
			if cold && t.cool != nil {
				t.cool()
			}
			startCPU, start := processTime(), time.Now()
			t.ops[op]()
			wall[i], cpu[i] = append(wall[i], time.Since(start)), append(cpu[i], processTime()-startCPU)
		}
	}
	b.ReportMetric(0, "ns/op")
	for i, t := range tools {
		b.ReportMetric(medianMillis(cpu[i]), t.name+"-cpu-ms")
		if op != "decrypt" {
			b.ReportMetric(float64(len(made[i])), t.name+"-bytes")
		}
		if i > 0 {
			b.ReportMetric(medianMillis(cpu[i])/medianMillis(cpu[0]), "x-"+t.name+"-by-cpu")
			b.ReportMetric(medianMillis(wall[i])/medianMillis(wall[0]), "x-"+t.name+"-by-clock")
		}
	}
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

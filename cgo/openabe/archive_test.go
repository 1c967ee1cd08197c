package openabe

import (
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/abec/abec/lang"
)

// The running example as a user of stock OpenABE writes it.
const (
	stockPolicy = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
	stockList   = "Year=2021|Month=3"
)

func declaredExample(tb testing.TB) lang.Source {
	return lang.Source{Text: string(sure(os.ReadFile("../../inputs/archive.abe"))(tb))}
}

func TestCompiledKeyOpensStockCiphertext(t *testing.T) {
	c := authority(t, KP)
	key := sure(c.Keygen(sure(variants[0].compile(t, declaredExample(t), ""))(t).Text))(t)
	for list, want := range map[string]bool{stockList: true, "Year=1899|Month=3": true, "Year=2019|Month=3": false, "Year=2021|Month=19": false} {
		if got := sure(c.opens(key, list))(t); got != want {
			t.Errorf("%s: got %v", list, got)
		}
	}
}

func TestCompiledKeyWorksWithStockTools(t *testing.T) {
	need(t)
	if _, err := exec.LookPath("oabe_enc"); err != nil {
		t.Skip("needs OpenABE's tools on PATH")
	}
	policy := sure(variants[0].compile(t, declaredExample(t), ""))(t).Text
	dir := t.TempDir()
	run := func(script string) ([]byte, error) {
		cmd := exec.Command("sh", "-ec", script, "sh", policy)
		cmd.Dir = dir
		return cmd.CombinedOutput()
	}
	if out, err := run(`echo secret >in
		oabe_setup -s KP
		oabe_keygen -s KP -i "$1" -o reader
		oabe_enc -s KP -e 'Year=2021|Month=3' -i in -o allowed.kpabe
		oabe_enc -s KP -e 'Year=2019|Month=3' -i in -o denied.kpabe
		oabe_dec -s KP -k reader.key -i allowed.kpabe -o out
		cmp in out`); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if out, err := run(`oabe_dec -s KP -k reader.key -i denied.kpabe -o out2`); err == nil {
		t.Errorf("the key opened Year=2019\n%s", out)
	}
}

func TestBitsKeyIsEightTimesSmaller(t *testing.T) {
	c := authority(t, KP)
	stock := keyBytes(t, c, stockPolicy)
	for _, v := range variants[1:] {
		if size := keyBytes(t, c, sure(v.compile(t, declaredExample(t), ""))(t).Text); 8*size > stock {
			t.Errorf("%s: %d bytes against %d", v.name, size, stock)
		}
	}
}

func keyBytes(tb testing.TB, c *Context, policy string) int {
	key := sure(c.Keygen(policy))(tb)
	defer key.Close()
	return len(sure(key.Export())(tb))
}

// BenchmarkRunningExample times the example inside OpenABE, as written and
// compiled, turn about. It reports the compiled medians, and as "-gain" how many
// times smaller each is than the one as written.
func BenchmarkRunningExample(b *testing.B) {
	c := authority(b, KP)
	for _, v := range variants {
		b.Run(v.name, func(b *testing.B) {
			out := sure(v.compile(b, declaredExample(b), ""))(b)
			list := v.spell(b, out, stockList)
			stock, compiled := timings{}, timings{}
			for b.Loop() {
				stock.roundTrip(b, c, stockPolicy, stockList)
				compiled.roundTrip(b, c, out.Text, list)
			}
			b.ReportMetric(0, "ns/op")
			size := float64(keyBytes(b, c, out.Text))
			b.ReportMetric(size, "key-B")
			b.ReportMetric(float64(keyBytes(b, c, stockPolicy))/size, "key-gain")
			for step := range compiled {
				b.ReportMetric(compiled.medianMs(step), step+"-ms")
				b.ReportMetric(stock.medianMs(step)/compiled.medianMs(step), step+"-gain")
			}
		})
	}
}

// timings holds the durations of each step.
type timings map[string][]time.Duration

func (s timings) roundTrip(b *testing.B, c *Context, policy, list string) {
	start := time.Now()
	lap := func(step string) {
		s[step] = append(s[step], time.Since(start))
		start = time.Now()
	}
	key := sure(c.Keygen(policy))(b)
	defer key.Close()
	lap("keygen")
	ciphertext := sure(c.Encrypt(list, probe))(b)
	lap("encrypt")
	sure(c.Decrypt(key, ciphertext))(b)
	lap("decrypt")
}

func (s timings) medianMs(step string) float64 {
	slices.Sort(s[step])
	return s[step][len(s[step])/2].Seconds() * 1000
}

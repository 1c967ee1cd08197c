package openabe

import (
	"os"
	"os/exec"
	"path/filepath"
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
	// The tools' exit codes do not follow the outcome, so the files decide.
	run := func(tool string, args ...string) {
		cmd := exec.Command(tool, append([]string{"-s", "KP"}, args...)...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		t.Logf("%s: %v\n%s", tool, err, out)
	}
	if err := os.WriteFile(filepath.Join(dir, "in"), probe, 0o600); err != nil {
		t.Fatal(err)
	}
	run("oabe_setup")
	run("oabe_keygen", "-i", policy, "-o", "reader")
	for name, list := range map[string]string{"allowed": stockList, "denied": "Year=2019|Month=3"} {
		run("oabe_enc", "-e", list, "-i", "in", "-o", name+".kpabe")
		sure(os.Stat(filepath.Join(dir, name+".kpabe")))(t)
		run("oabe_dec", "-k", "reader.key", "-i", name+".kpabe", "-o", name)
		got, err := os.ReadFile(filepath.Join(dir, name))
		if opened := err == nil && slices.Equal(got, probe); opened != (name == "allowed") {
			t.Errorf("%s: got %q, %v", list, got, err)
		}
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

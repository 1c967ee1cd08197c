package bench

import (
	"context"
	"errors"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func config(runs int, heuristics ...compiler.Heuristic) Config {
	return Config{Methods: Methods(heuristics, []compiler.Effort{compiler.EffortFast}), Runs: runs, Progress: func(float64) {}}
}

func dataset(formulas ...string) []Dataset {
	d := Dataset{Name: "test"}
	for _, text := range formulas {
		d.Formulas = append(d.Formulas, lang.Source{Text: text, Dialect: lang.Formula})
	}
	return []Dataset{d}
}

func TestMeasures(t *testing.T) {
	var got shrinkRow
	got.add(10, sample{8, 1, false}, sample{6, 3, false})     // 20% and 40%
	got.add(100, sample{100, 10, true}, sample{80, 2, false}) // 0% and 20%
	want := shrinkRow{MO: 20, BOI: 30, ART: 4, Best: []int{6, 80}, Failed: 1}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
}

func TestRunsHaveDifferentSeeds(t *testing.T) {
	// hc ends with 6 literals if it pulls out b*c first, and 7 if a.
	report, err := Shrink{Config: config(16, compiler.HC), Datasets: dataset("a*b*c+b*c*d+a*e")}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if row := report.(*shrinkReport).Datasets[0].Rows[0]; row.BOI != 25 || row.MO <= 12.5 || row.MO >= 25 {
		t.Errorf("got %+v", row)
	}
}

func TestCancellationGivesNoFigures(t *testing.T) {
	for _, run := range []func(context.Context, Config) (Report, error){
		func(ctx context.Context, c Config) (Report, error) {
			return Shrink{Config: c, Datasets: dataset("a+a", "b+b")}.Run(ctx)
		},
		func(ctx context.Context, c Config) (Report, error) {
			return ABE{Config: c, Literals: []int{25}, Schemes: NativeSchemes()}.Run(ctx)
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		c := config(2, compiler.HC)
		c.Progress = func(float64) { cancel() }
		if _, err := run(ctx, c); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		cancel()
	}
}

func TestListsAreMinimal(t *testing.T) {
	trials, err := ABE{Config: config(10)}.trials(t.Context(), 100)
	if err != nil || len(trials) != 10 {
		t.Fatalf("got %d trials, %v", len(trials), err)
	}
	for _, trial := range trials {
		file, err := lang.Parse(trial.policy)
		if err != nil {
			t.Fatal(err)
		}
		tags := strings.Split(trial.list, "|")
		for drop := range len(tags) + 1 { // the last drops nothing
			list := strings.Join(slices.Delete(slices.Clone(tags), drop, min(drop+1, len(tags))), "|")
			attrs, err := lang.ParseAttrs(lang.Source{Text: list}, nil)
			if err != nil || lang.Eval(file.Policies[0].Expr, attrs) != (drop == len(tags)) {
				t.Errorf("%s on %q, a part of %q: wrong verdict, or %v", trial.policy.Text, list, trial.list, err)
			}
		}
	}
}

func checkOptimisingShrinksKeys(t *testing.T, schemes ...Scheme) {
	t.Helper()
	report, err := ABE{Config: config(2, compiler.None, compiler.Auto), Literals: []int{100}, Schemes: schemes}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for i, rows := range report.(*abeReport).schemes() {
		before, after := rows[0].Costs[0], rows[1].Costs[0]
		if rows[1].Scheme != schemes[i].name() || before.Shares != 100 || after.Shares >= 100 || after.KeyBytes >= before.KeyBytes {
			t.Errorf("got %+v", rows)
		}
	}
}

func TestNativeKeys(t *testing.T) { checkOptimisingShrinksKeys(t, NativeSchemes()...) }

func TestOpenABEKeys(t *testing.T) {
	linked, err := NewOpenABE()
	if errors.Is(err, openabe.ErrNotLinked) {
		t.Skip("needs the build tag openabe")
	} else if err != nil {
		t.Fatal(err)
	}
	defer linked.Close()
	checkOptimisingShrinksKeys(t, linked)
}

// garbled is a scheme that encrypts the wrong thing.
type garbled struct{ Scheme }

func (g garbled) encrypt(list string, plaintext []byte) ([]byte, error) {
	return g.Scheme.encrypt(list, plaintext[1:])
}

func TestAWrongPlaintextIsAnError(t *testing.T) {
	_, err := ABE{Config: config(1, compiler.None), Literals: []int{25}, Schemes: []Scheme{garbled{NativeSchemes()[0]}}}.Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "the plaintext is wrong") {
		t.Errorf("got %v", err)
	}
}

func TestFormats(t *testing.T) {
	reports := map[string]Report{
		"shrink": &shrinkReport{header{formatVersion, "shrink", 16, 1, 2}, true, []datasetResult{{
			"a|b,c", []int{10, 100}, []shrinkRow{{"auto", 20.25, 30, 0.5, []int{6, 80}, 0}, {abcRow, 5, 5, 125, []int{9, 100}, 1}}, false,
		}}},
		"abe": &abeReport{header{formatVersion, "abe", 30, 1, 2}, []int{50}, []abeRow{
			{"fabeo", "none", []abeCost{{50, 4000, 12.5, 3}}}, {"gpsw", "none", []abeCost{{50, 9000, 150, 7.25}}},
		}},
	}
	for name, report := range reports {
		var got strings.Builder
		for _, format := range []Format{Table, Markdown, CSV, JSON} {
			got.WriteString("-- " + string(format) + " --\n")
			if err := Write(&got, report, format); err != nil {
				t.Fatal(err)
			}
		}
		path := "testdata/" + name + ".golden"
		if *update {
			if err := os.WriteFile(path, []byte(got.String()), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(string(want), got.String()); diff != "" {
			t.Errorf("%s:\n%s", path, diff)
		}
	}
}

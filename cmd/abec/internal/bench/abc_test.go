package bench

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// onlyOnPath leaves nothing on PATH but a shell script called abc.
func onlyOnPath(t *testing.T, script string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "abc"), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

func TestOtherProgramsAreNotTakenForABC(t *testing.T) {
	for name, script := range map[string]string{
		"silent":       "",
		"failing":      "exit 1",
		"no banner":    "echo 'lit(fac) = 3 end-of-job'",
		"no figure":    "echo 'UC Berkeley, ABC 1.01 end-of-job'",
		"wrong figure": "echo 'UC Berkeley, ABC 1.01 lit(fac) = 1 end-of-job'",
	} {
		t.Run(name, func(t *testing.T) {
			onlyOnPath(t, script)
			if _, err := FindABC(t.Context()); err == nil || !strings.Contains(err.Error(), "not a working Berkeley ABC") {
				t.Errorf("got %v", err)
			}
		})
	}
	t.Setenv("PATH", t.TempDir())
	if _, err := FindABC(t.Context()); !errors.Is(err, errNoABC) {
		t.Errorf("with nothing on PATH: got %v", err)
	}
}

func shrinkWithABC(t *testing.T, abc *ABC, formulas ...string) (shrinkRow, []string) {
	t.Helper()
	report, err := Shrink{Config: config(1, compiler.None), Datasets: dataset(formulas...), ABC: abc}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report.(*shrinkReport).Datasets[0].Rows[2], report.Notes()
}

func TestABCWithoutABetterAnswerLeavesTheInput(t *testing.T) {
	// It always answers 3, but crashes on four inputs and has no figure for five.
	onlyOnPath(t, `echo 'UC Berkeley, ABC'
i=0
while [ -f in$i.eqn ]; do
	read -r inputs <in$i.eqn
	case $inputs in *x4*) ;; *x3*) exit 139 ;; *) echo 'lit(fac) = 3' ;; esac
	echo end-of-job
	i=$((i+1))
done`)
	abc, err := FindABC(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	row, notes := shrinkWithABC(t, abc, "a*b", "a*b*c*d", "a*b+a*c", "a*b*c*d*e")
	if !slices.Equal(row.Best, []int{2, 4, 3, 5}) || len(notes) != 2 || !strings.Contains(notes[1], "abc gave no result in 2 ") {
		t.Errorf("got %v and the notes %q", row.Best, notes)
	}
}

func TestRealABC(t *testing.T) {
	abc, err := FindABC(t.Context())
	if err != nil {
		t.Skip("needs Berkeley ABC:", err)
	}
	// f is also the name of the output in the file that ABC reads.
	row, notes := shrinkWithABC(t, abc, "(f+b)*(f+c)+b*c*d", "a", "a+a*b")
	if !slices.Equal(row.Best, []int{3, 1, 1}) || len(notes) > 0 {
		t.Errorf("got %v and the notes %q", row.Best, notes)
	}
}

func TestPathsInWhatABCWrites(t *testing.T) {
	const head = "# Equations for \"a\"\nINORDER = x0 x1\n x2;\nOUTORDER = f;\n"
	for gates, want := range map[string]int{
		"f = x0;": 1,
		"n = !x0 * !x1;\nm = !n * x2;\nk = !n * x0;\no = !m * !k;\nf = !o;": 6,
		"n = !x0 * x1;\nf = n * x2;":                                        0,
		"f = later * x0;\nlater = x1;":                                      0,
		"":                                                                  0,
	} {
		if got := monotonePaths(head + gates); got != want {
			t.Errorf("%q: got %d, want %d", gates, got, want)
		}
	}
}

func TestRealABCOnPolicies(t *testing.T) {
	abc, err := FindABC(t.Context())
	if err != nil {
		t.Skip("needs Berkeley ABC:", err)
	}
	// Each threshold is redundant only if it is written out correctly.
	source := lang.Source{Text: `attr n: uint8
let any = a or b or c or d or e
policy lets = any and 3 of (a, b, c, d, e) and a and b and c
policy short = 4 of (a, b, c, d, e) and a and b and c
policy lowered = n >= 128 and x or n >= 192 and x`}
	datasets := []Dataset{{Name: "test", Path: "test.abe", Formulas: []lang.Source{source}}}
	report, err := Shrink{Config: config(1, compiler.None), Datasets: datasets, ABC: abc}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if got := report.(*shrinkReport).Datasets[0].Rows[2].Best; !slices.Equal(got, []int{3, 5, 2}) {
		t.Errorf("got %v", got)
	}
}

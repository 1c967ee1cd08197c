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
		"no banner":    "echo 'lit(fac) = 3'",
		"no figure":    "echo 'UC Berkeley, ABC 1.01'",
		"wrong figure": "echo 'UC Berkeley, ABC 1.01 lit(fac) = 1'",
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
	return report.(*shrinkReport).Datasets[0].Rows[1], report.Notes()
}

func TestABCWithoutABetterAnswerLeavesTheInput(t *testing.T) {
	// It always answers 3, but crashes after that on four inputs and is silent on five.
	onlyOnPath(t, `read -r inputs <formula.eqn
case $inputs in *x4*) exit 0; esac
echo 'UC Berkeley, ABC lit(fac) = 3'
case $inputs in *x3*) exit 139; esac`)
	abc, err := FindABC(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	row, notes := shrinkWithABC(t, abc, "a*b+a*c", "a*b", "a*b*c*d", "a*b*c*d*e")
	if !slices.Equal(row.Best, []int{3, 2, 4, 5}) || len(notes) != 1 || !strings.Contains(notes[0], "abc gave no result in 2 ") {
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

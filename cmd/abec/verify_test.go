package main

import (
	"errors"
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/abec/abec/cgo/openabe"
)

// TestVerify runs the script that suits this build.
func TestVerify(t *testing.T) {
	script := "testdata/verify/linked.txtar"
	if _, err := openabe.Open(); errors.Is(err, openabe.ErrNotLinked) {
		script = "testdata/verify/unlinked.txtar"
	}
	testscript.Run(t, testscript.Params{
		Files: []string{script},
		Setup: func(env *testscript.Env) error {
			env.Setenv("LD_LIBRARY_PATH", os.Getenv("LD_LIBRARY_PATH"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

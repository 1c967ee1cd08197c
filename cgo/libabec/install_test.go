//go:build cgo && linux

package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var consumers = flag.Bool("consumers", false, "install the library and run C and C++ programs against it")

// site is a scratch folder, outside the checkout, with the library installed in
// prefix/ and a copy of testdata/ and examples/.
type site struct{ dir, prefix string }

func install(tb testing.TB) site {
	tb.Helper()
	if !*consumers {
		tb.Skip("needs make, cmake, pkg-config and a C++ compiler; pass -consumers to run it")
	}
	s := site{dir: tb.TempDir()}
	s.prefix = s.path("prefix")
	for _, folder := range []string{"testdata", "examples"} {
		if err := os.CopyFS(s.dir, os.DirFS(folder)); err != nil {
			tb.Fatal(err)
		}
	}
	// Installing elsewhere and moving shows that nothing has its prefix built in.
	out, err := exec.Command("make", "install", "DESTDIR="+s.path("staged here"), "PREFIX=/opt/abec", "BUILD="+s.path("objects")).CombinedOutput()
	if err != nil {
		tb.Fatalf("make install: %v\n%s", err, out)
	}
	s.run(tb, `mv "staged here/opt/abec" prefix && rm -r objects`)
	return s
}

func (s site) path(name string) string { return filepath.Join(s.dir, name) }

// in returns the site with a folder of it as the working one.
func (s site) in(folder string) site { return site{s.path(folder), s.prefix} }

// shell returns a command that sees the library as a user would.
func (s site) shell(script string) *exec.Cmd {
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(),
		"PKG_CONFIG_PATH="+s.prefix+"/lib/pkgconfig",
		"PATH="+s.prefix+"/bin:"+os.Getenv("PATH"),
		"CMAKE_PREFIX_PATH="+s.prefix,
		"LD_LIBRARY_PATH="+strings.TrimSuffix(s.prefix+"/lib:"+os.Getenv("LD_LIBRARY_PATH"), ":"))
	return cmd
}

// run returns the standard output of a script that must succeed.
func (s site) run(tb testing.TB, script string) string {
	tb.Helper()
	var stderr strings.Builder
	cmd := s.shell(script)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("%s: %v\n%s%s", script, err, out, &stderr)
	}
	return string(out)
}

// prints runs a script that must succeed and print exactly want.
func (s site) prints(tb testing.TB, script, want string) {
	tb.Helper()
	if got := s.run(tb, script); got != want {
		tb.Errorf("%s printed\n%q, want\n%q", script, got, want)
	}
}

// fails runs a script that must fail and mention why.
func (s site) fails(tb testing.TB, script, why string) {
	tb.Helper()
	if out, err := s.shell(script).CombinedOutput(); err == nil || !strings.Contains(string(out), why) {
		tb.Errorf("%s: want a failure with %q, got %v\n%s", script, why, err, out)
	}
}

package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
)

var buildOnce = sync.OnceValues(func() (site, error) { return build(context.Background(), io.Discard) })

func built(t *testing.T) site { return must(buildOnce())(t) }

// startServer runs the command until the test ends, and returns the address that it prints.
func startServer(t *testing.T) string {
	log, logged := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- run(t.Context(), []string{"-port", "0"}, logged)
		_ = logged.Close()
	}()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if home := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(lines.Text()); home != "" {
			return home
		}
	}
	t.Fatal("the server printed no address on loopback")
	return ""
}

func TestServe(t *testing.T) {
	home := startServer(t)
	for name, want := range map[string]string{"": "text/html", "abec.wasm": "application/wasm", "worker.js": "text/javascript", "main.go": "text/plain"} {
		response, err := http.Head(home + name)
		if err != nil {
			t.Fatal(err)
		}
		_ = response.Body.Close()
		if got := response.Header.Get("Content-Type"); !strings.HasPrefix(got, want) || (response.StatusCode == http.StatusNotFound) != (name == "main.go") {
			t.Errorf("/%s: %s, of type %s", name, response.Status, got)
		}
		if got := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none';") {
			t.Errorf("/%s has the security policy %q", name, got)
		}
	}
}

func TestExport(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "site")
	must(0, run(t.Context(), []string{"-o", dir}, io.Discard))(t)
	read := func(name string) []byte { return must(os.ReadFile(filepath.Join(dir, name)))(t) }
	if !bytes.HasPrefix(read(wasmName), []byte("\x00asm")) || !bytes.Contains(read("wasm_exec.js"), []byte("globalThis.Go")) {
		t.Error("the program or its glue is missing")
	}
	if !bytes.Contains(read(pageName), []byte(securityPolicy)) {
		t.Error("the page lacks the security policy")
	}
	for _, entry := range must(os.ReadDir(dir))(t) {
		if mediaTypes[path.Ext(entry.Name())] == "" {
			t.Errorf("%s has no media type", entry.Name())
		}
	}
	if err := checkFolder(dir); err != nil {
		t.Errorf("a second run is refused: %v", err)
	}
}

func TestMistakes(t *testing.T) {
	own := filepath.Join(t.TempDir(), pageName)
	must(0, os.WriteFile(own, []byte("mine"), 0o666))(t)
	taken := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer taken.Close() //nolint:errcheck // unused

	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"-o", filepath.Dir(own)}, "holds other files"},
		{[]string{"-o", own}, own},
		{[]string{"-port", strconv.Itoa(taken.Addr().(*net.TCPAddr).Port)}, "-port 0"},
		{[]string{"policy.abe"}, errUsage.Error()},
		{[]string{"-port", "0", "-o", "site"}, errUsage.Error()},
	} {
		if err := run(t.Context(), c.args, io.Discard); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.args, err, c.want)
		}
	}

	t.Chdir(t.TempDir())
	err := run(t.Context(), []string{"-o", "site"}, io.Discard)
	if _, left := os.Stat("site"); err == nil || !strings.Contains(err.Error(), "in a clone") || !errors.Is(left, os.ErrNotExist) {
		t.Errorf("outside a clone: %v, and the folder: %v", err, left)
	}
}

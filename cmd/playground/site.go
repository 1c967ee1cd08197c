package main

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"
)

//go:embed web
var web embed.FS

const (
	wasmPackage = "github.com/abec/abec/cmd/playground/internal/wasm"
	wasmName    = "abec.wasm"
	pageName    = "index.html"
)

// securityPolicy forbids every other origin, and turning text into markup or code.
// The page carries it too, for servers that send no such header.
const securityPolicy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; trusted-types worker"

// mediaTypes does not depend on the machine, as package mime's table does.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
	".wasm": "application/wasm",
}

// site is the playground's files, by name.
type site map[string][]byte

func build(ctx context.Context, log io.Writer) (site, error) {
	files := site{}
	entries, err := web.ReadDir("web")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if files[entry.Name()], err = web.ReadFile("web/" + entry.Name()); err != nil {
			return nil, err
		}
	}
	files[pageName] = bytes.Replace(files[pageName], []byte("{{securityPolicy}}"), []byte(securityPolicy), 1)

	fmt.Fprintln(log, "building abec as WebAssembly, which is slow only the first time")
	// The glue must be that of the toolchain which builds the program.
	root, err := goCommand(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	if files["wasm_exec.js"], err = os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js")); err != nil {
		return nil, fmt.Errorf("this installation of Go lacks its WebAssembly support: %w", err)
	}
	temp, err := os.MkdirTemp("", "abec-playground")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // nothing depends on it
	program := filepath.Join(temp, wasmName)
	if _, err := goCommand(ctx, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", program, wasmPackage); err != nil {
		return nil, err
	}
	files[wasmName], err = os.ReadFile(program)
	return files, err
}

// goCommand runs go for WebAssembly, and returns what it prints.
func goCommand(ctx context.Context, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0"), &complaints
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return "", errors.New("interrupted")
	}
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%sthe playground needs Go on PATH, and must be run in a clone of abec", args[0], err, &complaints)
	}
	return strings.TrimSpace(string(out)), nil
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), pageName)
	w.Header().Set("Content-Security-Policy", securityPolicy+"; frame-ancestors 'none'")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	content, ok := s[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", mediaTypes[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}

// checkFolder refuses one in which a page of someone's own might be overwritten.
func checkFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, wasmName)); err != nil && len(entries) > 0 {
		return fmt.Errorf("%s holds other files; name a new or empty folder, or an earlier playground's", dir)
	}
	return nil
}

// write replaces no file in dir until it has written them all.
func (s site) write(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	temp, err := os.MkdirTemp(dir, ".new")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // empty, unless an error is being returned
	for name, content := range s {
		if err := os.WriteFile(filepath.Join(temp, name), content, 0o666); err != nil {
			return err
		}
	}
	for name := range s {
		if err := os.Rename(filepath.Join(temp, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

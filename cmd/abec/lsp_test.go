package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestNeovim edits some files in a real editor, with the settings of docs/editors.md.
func TestNeovim(t *testing.T) {
	if _, err := exec.LookPath("nvim"); err != nil {
		t.Skip("Neovim is not installed; Debian's package is neovim")
	}
	page, err := os.ReadFile(filepath.Join(root, "docs", "editors.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, settings, _ := strings.Cut(string(page), "```lua\n")
	settings, _, _ = strings.Cut(settings, "```")
	session, err := os.ReadFile(filepath.Join("testdata", "neovim.lua"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"init.lua": settings, "session.lua": string(session)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	// TestMain has put abec on the PATH. The session quits by itself, unless it cannot be loaded.
	nvim := exec.CommandContext(ctx, "nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "-c", "cquit")
	nvim.Dir, nvim.Env = dir, os.Environ()
	for _, kind := range []string{"CONFIG", "DATA", "CACHE", "STATE"} {
		nvim.Env = append(nvim.Env, "XDG_"+kind+"_HOME="+dir)
	}
	if out, err := nvim.CombinedOutput(); err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Errorf("%v\n%s", err, out)
	}
}

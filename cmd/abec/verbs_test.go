package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestEveryVerbHasAnExampleAndADocEntry(t *testing.T) {
	page := readFile(t, root+"/docs/commands.md")
	for _, v := range verbs() {
		if help := v.command.Help(); !strings.Contains(help, "Example") || !strings.Contains(help, "abec "+v.name) {
			t.Errorf("abec %s --help shows no example", v.name)
		}
		if !strings.Contains(page, "`"+v.name) {
			t.Errorf("docs/commands.md does not list %s", v.name)
		}
	}
}

// In Latin-1 these are Müller and Möller, which must not become one attribute.
func TestArgumentsThatAreNotUTF8(t *testing.T) {
	for _, args := range [][]string{
		{"eval", "-e", "\"M\xfcller\"", "--attrs", "A"},
		{"eval", "-e\"M\xfcller\"", "--attrs", "A"},
		{"eval", "-e", "A", "--attrs=\"M\xf6ller\""},
		{"attrs", "\"M\xf6ller\""},
	} {
		out, err := exec.CommandContext(t.Context(), "abec", args...).CombinedOutput()
		if err == nil || !strings.Contains(string(out), "is not UTF-8") {
			t.Errorf("%q: got %v and %q", args, err, out)
		}
	}
}

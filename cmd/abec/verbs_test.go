package main

import (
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

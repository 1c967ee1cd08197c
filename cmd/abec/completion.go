package main

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// The scripts hold no list of commands: they ask abec, so they never go stale.
//
//go:embed completions
var completionScripts embed.FS

type completionCmd struct {
	Shell string  `arg:"" enum:"bash,zsh,fish,powershell" help:"One of ${enum}."`
	Line  *string `hidden:"" help:"Print the completions of a partial command line."`
}

func (*completionCmd) Help() string {
	return `Examples, for the shell's start-up file:

    source <(abec completion bash)
    source <(abec completion zsh)
    abec completion fish | source
    abec completion powershell | Out-String | Invoke-Expression`
}

func (c *completionCmd) Run(a *app) error {
	if c.Line != nil {
		for _, word := range complete(newParser(a, "").Model.Node, *c.Line) {
			fmt.Fprintln(a.stdout, word)
		}
		return nil
	}
	script, err := completionScripts.ReadFile("completions/abec." + c.Shell)
	if err == nil {
		_, err = a.stdout.Write(script)
	}
	return err
}

// complete returns the commands, flags or values that could finish line. With
// none, the shell offers file names.
func complete(root *kong.Node, line string) []string {
	words := strings.Fields(line)
	if strings.HasSuffix(line, " ") {
		words = append(words, "")
	}
	if len(words) < 2 {
		return nil
	}
	previous, partial := words[len(words)-2], words[len(words)-1]
	if flag, value, ok := strings.Cut(partial, "="); ok && strings.HasPrefix(flag, "--") {
		previous, partial = flag, value
	}

	verb := root
	var options []string
	for _, child := range root.Children {
		if len(words) == 2 {
			options = append(options, child.Name)
		} else if child.Name == words[1] {
			verb = child
		}
	}
	for _, arg := range verb.Positional {
		options = append(options, enumOf(arg)...)
	}
	for _, flag := range slices.Concat(verb.AllFlags(true)...) {
		if !flag.IsBool() && (previous == "--"+flag.Name || previous == "-"+string(flag.Short)) {
			options = enumOf(flag.Value)
			break
		}
		if strings.HasPrefix(partial, "-") {
			options = append(options, "--"+flag.Name)
		}
	}
	return slices.DeleteFunc(options, func(o string) bool { return !strings.HasPrefix(o, partial) })
}

func enumOf(v *kong.Value) []string {
	return slices.DeleteFunc(v.EnumSlice(), func(s string) bool { return s == "" })
}

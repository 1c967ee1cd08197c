// Abec compiles readable access policies for attribute-based encryption into
// smaller ones that provably mean the same. Run "abec --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/alecthomas/kong"
)

// The exit codes.
const (
	exitYes = 0 // done, or yes
	exitNo  = 1 // denied, findings, differs
	exitBad = 2 // bad input or usage
)

func main() {
	os.Exit(run(newApp(context.Background()), os.Args[1:]))
}

func run(a *app, args []string) int {
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	first := ""
	if len(args) > 0 {
		first = args[0]
	}
	command, err := newParser(a, first).Parse(args)
	if err != nil {
		return usage(a, err, len(args) == 0)
	}
	err = command.Run(a)
	if err == nil || errors.Is(err, errNo) {
		// An answer that did not reach its reader is no answer.
		if a.stdout.err != nil {
			err = a.stdout.err
		}
	}
	return a.exit(err)
}

// usage reports a command line that does not parse.
func usage(a *app, err error, empty bool) int {
	help := "abec --help"
	if parseErr, ok := errors.AsType[*kong.ParseError](err); ok && parseErr.Context != nil {
		if empty {
			parseErr.Context.Stdout = a.stderr
			_ = parseErr.Context.PrintUsage(false) // standard error is the last resort
			return exitBad
		}
		if verb := parseErr.Context.Selected(); verb != nil {
			help = "abec " + verb.Name + " --help"
		}
	}
	a.report(fmt.Errorf("%w\nRun '%s' for usage.", err, help)) //nolint:revive,staticcheck // shown as it is, never wrapped
	return exitBad
}

// Abec compiles readable access policies for attribute-based encryption into
// smaller ones that provably mean the same. Run "abec --help" for its commands.
package main

import (
	"context"
	"errors"
	"os"
	"runtime/debug"
)

// The exit codes.
const (
	exitYes = 0 // done, or yes
	exitNo  = 1 // denied, findings, differs
	exitBad = 2 // bad input or usage
)

// softMemoryLimit makes the collector work harder, rather than let garbage take
// the largest inputs past 1 GiB.
const softMemoryLimit = 800 << 20

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softMemoryLimit)
	}
	os.Exit(run(newApp(context.Background()), os.Args[1:]))
}

func run(a *app, args []string) int {
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	command, err := parseArgs(a, args)
	if err != nil {
		return usage(a, command, err)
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

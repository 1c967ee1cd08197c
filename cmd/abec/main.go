// Abec compiles readable access policies for attribute-based encryption into
// smaller ones that provably mean the same. Run "abec --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"github.com/abec/abec/backend"
)

// The exit codes.
const (
	exitYes = 0 // done, or yes
	exitNo  = 1 // denied, findings, differs
	exitBad = 2 // bad input or usage
)

// cli is the command line.
type cli struct {
	Version kong.VersionFlag `help:"Print the version and exit."`
}

// verbs holds the commands that register has added.
var verbs []kong.Option

// register adds a command. cmd points to a kong struct with Help() string and Run(*app) error.
func register(name, help string, cmd interface{ Run(*app) error }) {
	verbs = append(verbs, kong.DynamicCommand(name, help, "", cmd))
}

const description = `Compile readable access policies for attribute-based encryption into smaller ones that provably mean the same.

Example:

    abec compile -e '(Cardiology or Neurology) and Year <= 2022' --target openabe

Exit codes: 0 done or yes; 1 no (denied, findings, differs); 2 bad input or usage.`

func main() {
	os.Exit(run(newApp(context.Background()), os.Args[1:]))
}

func run(a *app, args []string) int {
	parser := kong.Must(&cli{}, append(verbs,
		kong.Name("abec"),
		kong.Description(description),
		kong.Vars{"version": "abec " + backend.Version()},
		kong.Writers(a.stdout, a.stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.WithHyphenPrefixedParameters(true), // -e '-5 < Temp'
	)...)
	a.commands = parser.Model.Node
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}

	command, err := parser.Parse(args)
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

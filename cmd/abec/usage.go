package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/kong"
)

// parseArgs parses a command line, and refuses what kong would silently misread.
// It returns the context that it got, if any, even with an error.
func parseArgs(a *app, args []string) (*kong.Context, error) {
	first := ""
	if len(args) > 0 {
		first = args[0]
	}
	command, err := newParser(a, first).Parse(args)
	if parseErr, ok := errors.AsType[*kong.ParseError](err); ok {
		command = parseErr.Context
	}
	if command == nil {
		return nil, err
	}
	if err := checkDashes(command.Flags(), args); err != nil {
		return command, err
	}
	if err != nil {
		return command, reword(err, command, args)
	}
	return command, checkValues(command)
}

// checkDashes refuses a long flag with one dash, as Go's tools write them.
// kong reads -output=k as -o with the value "utput=k".
func checkDashes(flags []*kong.Flag, args []string) error {
	for _, arg := range args {
		if arg == "--" {
			break
		}
		name, _, _ := strings.Cut(arg, "=")
		if slices.ContainsFunc(flags, func(f *kong.Flag) bool { return name == "-"+f.Name }) {
			return fmt.Errorf("%s needs two dashes: -%[1]s", name)
		}
	}
	return nil
}

// checkValues refuses a second value for a flag, which would replace the first,
// and the empty file name of an unset variable, which would count as no flag.
func checkValues(command *kong.Context) error {
	seen := map[*kong.Flag]bool{}
	for _, step := range command.Path {
		flag := step.Flag
		switch {
		case flag == nil || flag.IsBool() || flag.IsCumulative():
		case seen[flag] && flag.Name == "attrs":
			return errors.New("--attrs is given twice; join the attributes with |, as in 'Doctor|Year=2021'")
		case seen[flag]:
			return fmt.Errorf("--%s is given twice, and takes one value", flag.Name)
		case flag.PlaceHolder == "FILE" && flag.Target.IsZero():
			return fmt.Errorf("--%s has an empty file name", flag.Name)
		}
		seen[flag] = true
	}
	return nil
}

// shortFlagGuess matches kong's guess at an unknown letter, which is every other letter.
var shortFlagGuess = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(unknown flag -[^-]), did you mean .*`)
})

// reword names the cause of the mistakes for which kong's message does not.
func reword(err error, command *kong.Context, args []string) error {
	rest, unexpected := strings.CutPrefix(err.Error(), "unexpected argument ")
	connective := func(arg string) bool { return strings.EqualFold(arg, "and") || strings.EqualFold(arg, "or") }
	switch {
	case strings.HasPrefix(err.Error(), "unknown flag --schema") && command.Selected() != nil:
		return fmt.Errorf("%s takes no --schema: it reads no policy or attribute list that declarations apply to; keys and encrypted files carry their own", command.Selected().Name)
	case strings.HasPrefix(err.Error(), "unknown flag --given") && command.Selected() != nil && command.Selected().Name == "eval":
		return errors.New(`eval takes both sides in one list, as in --attrs '{"user": {…}, "record": {…}}'`)
	case unexpected && command.Selected() == nil:
		return errors.New("unknown command " + rest)
	case unexpected && slices.ContainsFunc(args, connective):
		return fmt.Errorf("%w; a policy on the command line goes in quotes, as in -e 'Doctor and Nurse'", err)
	}
	return errors.New(shortFlagGuess().ReplaceAllString(err.Error(), "$1"))
}

// usage reports a command line that does not parse. command may be nil.
func usage(a *app, command *kong.Context, err error) int {
	help := "abec --help"
	if command != nil {
		if len(command.Args) == 0 {
			command.Stdout = a.stderr
			_ = command.PrintUsage(false) // standard error is the last resort
			return exitBad
		}
		if verb := command.Selected(); verb != nil {
			help = "abec " + verb.Name + " --help"
		}
	}
	a.report(fmt.Errorf("%w\nRun '%s' for usage.", err, help)) //nolint:revive,staticcheck // shown as it is, never wrapped
	return exitBad
}

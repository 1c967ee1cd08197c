package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/term"

	"github.com/abec/abec/lang"
)

// app is what every command has to work with.
type app struct {
	ctx   context.Context
	stdin io.Reader
	// noting lets the workers that read files write notes.
	noting sync.Mutex
	// stdinRead is set once readSource has taken standard input.
	stdinRead atomic.Bool
	// stdout is for results and nothing else.
	stdout, stderr *stream
}

func newApp(ctx context.Context) *app {
	return &app{ctx: ctx, stdin: os.Stdin, stdout: newStream(os.Stdout), stderr: newStream(os.Stderr)}
}

// errNo gives exit code 1. Returned as it is, it prints nothing; see also [no].
var errNo = errors.New("no")

// errReported gives exit code 2 for a fault that the command has printed.
var errReported = errors.New("already reported")

// noError is an answer of "no" with its reason.
type noError struct{ error }

func (e noError) Is(target error) bool { return target == errNo }

// no returns an error that is printed and gives exit code 1.
func no(reason error) error { return noError{reason} }

// exit reports the outcome of a command and returns its exit code.
func (a *app) exit(err error) int {
	if reason, ok := errors.AsType[noError](err); ok {
		a.report(reason.error)
	}
	switch {
	case err == nil:
		return exitYes
	case errors.Is(err, errNo):
		return exitNo
	case !errors.Is(err, errReported):
		a.report(err)
	}
	return exitBad
}

// report prints an error on standard error.
func (a *app) report(err error) {
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok {
		for _, d := range diagnostics {
			a.stderr.printDiagnostic(d)
		}
		return
	}
	fmt.Fprintln(a.stderr, a.stderr.paint(red, "abec:"), err)
}

// warn prints warnings on standard error.
func (a *app) warn(warnings lang.Diagnostics) {
	for _, d := range warnings {
		a.stderr.printDiagnostic(d)
	}
}

// note prints a remark on standard error.
func (a *app) note(text string) {
	a.noting.Lock()
	defer a.noting.Unlock()
	fmt.Fprintln(a.stderr, a.stderr.paint(yellow, "note:"), text)
}

// stream is an unbuffered output that remembers its first error.
type stream struct {
	w        io.Writer
	err      error
	terminal bool
	color    bool
}

func newStream(f *os.File) *stream {
	terminal := term.IsTerminal(int(f.Fd()))
	color := terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && enableEscapes(f)
	return &stream{w: f, terminal: terminal, color: color}
}

func (s *stream) Write(p []byte) (int, error) {
	n, err := s.w.Write(p)
	if s.err == nil {
		s.err = err
	}
	return n, err
}

// color is an ANSI style.
type color string

const (
	red    color = "1;31"
	green  color = "1;32"
	yellow color = "1;33"
)

// paint returns text in color if s shows colors, and unchanged otherwise.
func (s *stream) paint(c color, text string) string {
	if !s.color {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

func (s *stream) printDiagnostic(d lang.Diagnostic) {
	c := red
	if d.Severity == lang.Warning {
		c = yellow
	}
	label := string(d.Severity) + ":"
	fmt.Fprintln(s, strings.Replace(d.String(), " "+label, " "+s.paint(c, label), 1))
}

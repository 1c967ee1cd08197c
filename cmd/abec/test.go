package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/abec/internal/report"
	"github.com/abec/abec/cmd/internal/testline"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type testCmd struct {
	Paths        []string     `arg:"" name:"path" help:"Files, folders to search for .abe files, or - for standard input."`
	Policy       string       `help:"Run only the tests of policies with this name." placeholder:"NAME"`
	AllowNoTests bool         `help:"Succeed even if there is no test to run."`
	Format       string       `help:"Output: ${enum} (default: ${default})." enum:"text,github" default:"text" placeholder:"F"`
	Schema       string       `help:"Any .abe file, whose declarations and lets then apply as if imported." placeholder:"FILE"`
	Target       targetFlag   `embed:""`
	Options      compileFlags `embed:""`
}

func (*testCmd) Help() string {
	return `A test line reads: test archive allows "Year=2021|Month=3", or denies. Each policy that has tests is compiled as 'abec compile' would with the same options. One that relates two sides takes both in one list, and is compiled with each side given in turn.

The exit code is 1 if a test fails, and 2 if a file does not compile or there is no test at all.

Example:

    abec test policies/ --target openabe-bits`
}

func (c *testCmd) Run(a *app) error {
	err := c.run(a)
	if err == nil || errors.Is(err, errNo) || errors.Is(err, errReported) {
		return err
	}
	c.report(a, err)
	return errReported
}

// report prints an error that kept tests from running.
func (c *testCmd) report(a *app, err error) {
	if c.Format == "github" {
		annotateError(a.stdout, err)
	} else {
		a.report(err)
	}
}

// show prints a warning, or a failed test with its reasons.
func (c *testCmd) show(a *app, d lang.Diagnostic, reasons []string) {
	if c.Format == "github" {
		fmt.Fprintln(a.stdout, report.Annotate(d, reasons...))
	} else {
		printFailure(a.stdout, d, reasons)
	}
}

func (c *testCmd) run(a *app) error {
	env, err := envFlags{Schema: c.Schema}.env(a, c.Options.config(c.Target.Target))
	if err != nil {
		return err
	}
	paths, errs := findSources(c.Paths, lang.Abec)
	for _, err := range errs {
		c.report(a, err)
	}
	var total testTally
	for _, path := range paths {
		tally := c.testFile(a, env, path)
		total.run += tally.run
		total.failed += tally.failed
		total.broken = total.broken || tally.broken
	}
	switch {
	case total.broken || len(errs) > 0:
		return errReported
	case total.failed > 0:
		return errNo
	case total.run > 0 || c.AllowNoTests:
		return nil
	case c.Policy != "":
		return fmt.Errorf("no test is about a policy named %q", c.Policy)
	}
	return errors.New(`no tests found; add a line such as: test NAME allows "Doctor|Year=2021"`)
}

// testTally counts tests. broken says that some could not be run.
type testTally struct {
	run, failed int
	broken      bool
}

// testFile prints the failures in one file, and then a line about the file.
func (c *testCmd) testFile(a *app, env *backend.Env, path string) testTally {
	src, err := a.readIn(env, path)
	var file *lang.File
	if err == nil {
		file, err = lang.Parse(src)
	}
	tally := testTally{broken: err != nil}
	if err != nil {
		c.report(a, err)
	} else {
		for _, d := range file.Warnings {
			c.show(a, d, nil)
		}
		tally = c.runTests(a, env, file)
	}

	status, outcome := a.stdout.paint(green, "ok  "), counted(tally.run, "test")
	switch {
	case tally.broken:
		status, outcome = a.stdout.paint(red, "FAIL"), "not all tests could run"
	case tally.failed > 0:
		status, outcome = a.stdout.paint(red, "FAIL"), fmt.Sprintf("%d of %s failed", tally.failed, outcome)
	case tally.run == 0 && len(file.Tests) > 0:
		status, outcome = "?   ", "no tests of "+lang.Quote(c.Policy)
	case tally.run == 0:
		status, outcome = "?   ", "no tests"
	}
	if file != nil && len(file.Warnings) > 0 {
		outcome += ", " + counted(len(file.Warnings), "warning")
	}
	fmt.Fprintf(a.stdout, "%s %s: %s\n", status, showPath(cmp.Or(src.Name, path)), outcome)
	return tally
}

func (c *testCmd) runTests(a *app, env *backend.Env, file *lang.File) (tally testTally) {
	reported := map[string]bool{}
	// compile returns nil if the policy does not compile.
	compile := func(policy backend.Policy) (result *compiler.Result, unresolved bool) {
		ctx, end := c.Options.begin(a)
		out, err := env.Compile(ctx, policy)
		end()
		switch {
		case err == nil:
			return out.Result, false
		case lang.HasCode(err, lang.CodeUnresolved):
			return nil, true
		case !reported[err.Error()]:
			c.report(a, err)
		}
		reported[err.Error()], tally.broken = true, true
		return nil, false
	}
	compiled, relates := map[*lang.Definition]*compiler.Result{}, map[*lang.Definition]bool{}
	for _, test := range file.Tests {
		if c.Policy != "" && test.Policy.Name != c.Policy {
			continue
		}
		policy := backend.Policy{File: file, Name: test.Policy.Name}
		if _, tried := compiled[test.Policy]; !tried {
			compiled[test.Policy], relates[test.Policy] = compile(policy)
		}
		tally.run++
		message, reasons := testline.Judge(test, compiled[test.Policy])
		// A policy that relates two sides is compiled once for each side that can be given.
		for side := range sides(test.Attrs) {
			if !relates[test.Policy] || message != "" {
				break
			}
			if rest, err := policy.Given(side); err == nil {
				result, _ := compile(rest)
				message, reasons = testline.Judge(test, result)
			}
		}
		if message != "" {
			c.show(a, testFailure(file, test, message), reasons)
			tally.failed++
		}
	}
	return tally
}

// runTest reports whether a test passes, and prints why if it does not.
func runTest(w *stream, file *lang.File, test *lang.Test, compiled *compiler.Result) bool {
	message, reasons := testline.Judge(test, compiled)
	if message != "" {
		printFailure(w, testFailure(file, test, message), reasons)
	}
	return message == ""
}

func testFailure(file *lang.File, test *lang.Test, message string) lang.Diagnostic {
	return file.Diagnostic(test.Span, lang.Error, "test", message, "")
}

func printFailure(w *stream, d lang.Diagnostic, reasons []string) {
	w.printDiagnostic(d)
	for _, reason := range reasons {
		fmt.Fprintln(w, " = "+reason)
	}
}

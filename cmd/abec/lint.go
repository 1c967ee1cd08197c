package main

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/cmd/abec/internal/report"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

type lintCmd struct {
	Paths     []string        `arg:"" optional:"" name:"path" help:"Files, folders to search, or - for standard input."`
	Expr      *string         `short:"e" help:"Policy text, instead of files." placeholder:"TEXT"`
	Policy    string          `help:"Leave out the findings that concern only other policies." placeholder:"NAME"`
	Env       envFlags        `embed:""`
	Target    *backend.Target `short:"t" help:"Also check for this target: ${enum}." enum:"${targets}" placeholder:"T"`
	Encoding  encodingFlag    `embed:""`
	Effort    compiler.Effort `help:"Work that the optimiser may do to meet --max-shares: ${enum} (default: ${default})." enum:"${efforts}" default:"default" placeholder:"E"`
	MaxShares *int            `help:"Report a policy that costs more shares than this." placeholder:"N"`
	Format    string          `help:"Output: ${enum} (default: ${default})." enum:"text,json,sarif,github" default:"text" placeholder:"F"`
	FailOn    lang.Severity   `help:"Least severity that gives exit code 1: ${enum} (default: ${default})." enum:"warning,error" default:"warning" placeholder:"S"`
	Disable   []string        `help:"Rules to leave out." placeholder:"RULE"`
	Fix       bool            `help:"Rewrite files with the fixes that are proved to keep the meaning."`
	Rules     bool            `help:"List the rules and exit."`
}

func (*lintCmd) Help() string {
	return `Folders are searched for .abe files. With --from openabe, a file holds one policy a line, and folders are searched for .openabe files. The comment '// abec:ignore RULE' silences a rule on its line, or on the next if it stands alone.

The exit code is 1 for findings, and 2 if a file cannot be read or parsed.

Examples:

    abec lint policies/ --target openabe-bits --max-shares 64
    abec lint --from openabe -e 'Floor in (2-5) and Doctor or Nurse'`
}

// Validate is called by kong.
func (c *lintCmd) Validate() error {
	switch {
	case c.Rules:
	case (c.Expr == nil) == (len(c.Paths) == 0):
		return errors.New("give either files and folders, or -e TEXT")
	case c.Fix && (c.Expr != nil || slices.Contains(c.Paths, "-")):
		return errors.New("--fix rewrites files, so it cannot take -e or standard input")
	case c.MaxShares != nil && *c.MaxShares < 1:
		return errors.New("--max-shares must be at least 1")
	}
	return c.options().Validate()
}

func (c *lintCmd) options() lint.Options {
	opts := lint.Options{Policy: c.Policy, Disable: c.Disable, Compile: compiler.Options{Encoding: c.Encoding.Encoding, Effort: c.Effort}}
	if c.MaxShares != nil {
		opts.MaxShares = *c.MaxShares
	}
	if c.Target != nil {
		opts.Target = *c.Target
	} else if own := c.Env.From.Target(); own != "" {
		opts.Target = backend.Target(own)
	}
	return opts
}

// linted is the outcome for one source.
type linted struct {
	findings lint.Findings
	fixes    int
	err      error
}

func (c *lintCmd) Run(a *app) error {
	if c.Rules {
		return printRules(a.stdout)
	}
	env, err := c.Env.env(a, backend.Config{})
	if err != nil {
		return err
	}
	results, failures := c.lintAll(a, env)
	var findings lint.Findings
	fixes := 0
	for _, r := range results {
		findings, fixes = append(findings, r.findings...), fixes+r.fixes
		if r.err != nil {
			failures = append(failures, r.err)
		}
	}
	findings = findings.Distinct()
	if err := c.print(a, findings, failures); err != nil {
		return err
	}
	for _, err := range failures {
		a.report(err)
	}
	printLintSummary(a, findings, fixes)

	switch {
	case len(failures) > 0 || slices.ContainsFunc(findings, doesNotParse):
		return errReported
	case slices.ContainsFunc(findings, func(f lint.Finding) bool { return f.Severity == lang.Error || f.Severity == c.FailOn }):
		return errNo
	}
	return nil
}

func doesNotParse(f lint.Finding) bool {
	return f.Code == "syntax" || f.Code == "encoding" || f.Code == "import" || f.Code == "limit"
}

// lintAll lints the sources in parallel, and returns their outcomes in order
// with the errors of the search for them.
func (c *lintCmd) lintAll(a *app, env *backend.Env) ([]linted, []error) {
	if c.Expr != nil {
		src, err := a.exprSource(env, *c.Expr)
		if err != nil {
			return nil, []error{err}
		}
		findings, err := lint.Run(a.ctx, src, c.options())
		return []linted{{findings: findings, err: err}}, nil
	}
	paths, failures := findSources(c.Paths, c.Env.From)
	results := make([]linted, len(paths))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range paths {
		workers.Go(func() error {
			results[i] = c.lintFile(a, env, path)
			return nil
		})
	}
	_ = workers.Wait() // each file's error is in its result
	return results, failures
}

func (c *lintCmd) lintFile(a *app, env *backend.Env, path string) linted {
	src, err := a.readIn(env, path)
	if err != nil {
		return linted{err: err}
	}
	var fixErr error
	if c.Fix {
		var fixed lint.Fixed
		if fixed, fixErr = lint.Apply(a.ctx, src, c.options()); fixErr == nil && fixed.Applied > 0 {
			fixErr = atomicfile.WriteString(path, atomicfile.Options{KeepMode: true}, fixed.Text)
		}
		if fixErr == nil {
			return linted{findings: fixed.Findings, fixes: fixed.Applied}
		}
		// The file is as it was, so its findings still stand.
	}
	findings, err := lint.Run(a.ctx, src, c.options())
	if err != nil {
		return linted{err: fmt.Errorf("%s: %w", src.Name, err)}
	}
	return linted{findings: findings, err: fixErr}
}

func (c *lintCmd) print(a *app, findings lint.Findings, failures []error) error {
	switch c.Format {
	case "json":
		return report.JSON(a.stdout, findings)
	case "sarif":
		return report.SARIF(a.stdout, findings, failures, backend.Version())
	case "github":
		return report.GitHub(a.stdout, findings)
	}
	for _, f := range findings {
		f.Message += " [" + f.Code + "]"
		a.stdout.printDiagnostic(f.Diagnostic)
		for _, r := range f.Related {
			if at := r.Span.Start; r.File != "" {
				fmt.Fprintf(a.stdout, " = see %s:%d:%d: %s\n", r.File, at.Line, at.Column, r.Message)
			} else if at.Line != f.Span.Start.Line {
				fmt.Fprintf(a.stdout, " = see %d:%d: %s\n", at.Line, at.Column, r.Message)
			}
		}
	}
	return nil
}

// printLintSummary counts the findings and fixes on standard error, if there are any.
func printLintSummary(a *app, findings lint.Findings, fixes int) {
	if fixes > 0 {
		fmt.Fprintln(a.stderr, "fixed", counted(fixes, "finding"))
	}
	errs, fixable := 0, 0
	for _, f := range findings {
		if f.Severity == lang.Error {
			errs++
		}
		if f.Fix != nil && f.Fix.Safe {
			fixable++
		}
	}
	if len(findings) == 0 {
		return
	}
	summary := counted(errs, "error") + ", " + counted(len(findings)-errs, "warning")
	if fixable > 0 {
		summary += fmt.Sprintf("; --fix can fix %d", fixable)
	}
	fmt.Fprintln(a.stderr, summary)
}

// counted returns "1 noun" or "n nouns".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func printRules(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, r := range lint.Rules() {
		fmt.Fprintf(table, "%s\t%s\t%s\n", r.Name, r.Severity, r.Summary)
	}
	return table.Flush()
}

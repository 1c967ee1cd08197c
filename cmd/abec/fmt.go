package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/lang"
)

type fmtCmd struct {
	Paths []string `arg:"" optional:"" name:"path" help:"Files, folders to search, or - for standard input."`
	Expr  *string  `short:"e" help:"Policy text, instead of files." placeholder:"TEXT"`
	Write bool     `short:"w" xor:"mode" help:"Rewrite each file that is not formatted, instead of printing it."`
	Check bool     `xor:"mode" help:"List the files that are not formatted; exit 1 if there are any."`
	Diff  bool     `help:"Print what would change as a unified diff; without -w, exit 1 if anything would."`
	Env   envFlags `embed:""`
}

func (*fmtCmd) Help() string {
	return `There is one style. Comments and meaning are kept. The result is UTF-8 with LF line endings. Folders are searched for .abe files, or with --from for .openabe, .formula or .tkn20 files of one policy each.

Examples:

    abec fmt -w policies/
    abec fmt --check policies/
    abec fmt --from openabe old-policy.txt > policy.abe`
}

func (c *fmtCmd) Run(a *app) error {
	switch {
	case c.Expr != nil && len(c.Paths) > 0:
		return fmt.Errorf("got both -e and the file %q; quote the whole policy after -e", c.Paths[0])
	case c.Expr == nil && len(c.Paths) == 0:
		return errors.New("nothing to format: give files or folders, - for standard input, or -e TEXT")
	case c.Write && (c.Expr != nil || slices.Contains(c.Paths, "-")):
		return errors.New("-w rewrites files, so it cannot take -e or standard input")
	}
	env, err := c.Env.env(a, backend.Config{})
	if err != nil {
		return err
	}
	if c.Expr != nil {
		return c.format(a, env.Source("<expr>", *c.Expr))
	}

	files, faults := findSources(c.Paths, c.Env.From)
	var outcome error
	for _, path := range files {
		src, err := a.readIn(env, path)
		if err == nil {
			err = c.format(a, src)
		}
		if errors.Is(err, errNo) {
			outcome = err
		} else if err != nil {
			faults = append(faults, err)
		}
	}
	for _, err := range faults {
		a.report(err)
		outcome = errReported
	}
	return outcome
}

// format returns errNo if src should have been formatted already and is not.
func (c *fmtCmd) format(a *app, src lang.Source) error {
	formatted, err := lang.Format(src)
	switch {
	case err != nil:
		return err
	case !c.Write && !c.Check && !c.Diff:
		fmt.Fprint(a.stdout, formatted)
		return nil
	case formatted == src.Text:
		return nil
	case c.Diff:
		fmt.Fprint(a.stdout, formatDiff(src, formatted))
	case c.Check:
		fmt.Fprintln(a.stdout, src.Name)
	}
	if !c.Write {
		return errNo
	}
	return atomicfile.WriteString(src.Name, atomicfile.Options{KeepMode: true}, formatted)
}

func formatDiff(src lang.Source, formatted string) string {
	old, note := src.Text, ""
	if decoded, err := src.Decode(); err == nil && decoded != strings.TrimPrefix(old, "\uFEFF") {
		old, note = decoded, src.Name+": UTF-16 becomes UTF-8\n"
	}
	return note + udiff.Unified(src.Name+".orig", src.Name, old, formatted)
}

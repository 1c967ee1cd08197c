package main

import (
	"fmt"

	"github.com/abec/abec/backend"
)

// targetFlag chooses the output form.
type targetFlag struct {
	Target backend.Target `short:"t" help:"Target: ${enum} (default: ${default})." enum:"text,json,dot,openabe,openabe-bits,tkn20" default:"text" placeholder:"T"`
}

type compileCmd struct {
	Source  sourceFlags  `embed:""`
	Target  targetFlag   `embed:""`
	Options compileFlags `embed:""`
	Verify  bool         `help:"Have a real OpenABE confirm the result on boundary cases. Needs a build with the tag openabe."`
}

func (*compileCmd) Help() string {
	return `The policy goes to standard output, and the shares before and after to standard error. The target openabe works with OpenABE's own attribute lists; every other needs the list from 'abec attrs'.

Examples:

    abec compile archive.abe --target openabe-bits
    abec compile --from openabe -e 'Year >= 2020 and Year > 2021' --target openabe`
}

func (c *compileCmd) Run(a *app) error {
	file, err := c.Source.parse(a)
	if err != nil {
		return err
	}
	ctx, opts, end := c.Options.begin(a, c.Source.Policy)
	out, err := backend.CompileFile(ctx, file, c.Target.Target, opts)
	end()
	if err != nil {
		return err
	}
	if c.Verify {
		if err := verify(a, out, c.Target.Target); err != nil {
			return err
		}
	}
	fmt.Fprintln(a.stdout, out.Text)
	a.printSummary(out.Result)
	return nil
}

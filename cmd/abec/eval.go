package main

import (
	"fmt"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type evalCmd struct {
	Source sourceFlags `embed:""`
	Attrs  string      `required:"" help:"Attributes, as in 'Doctor|Year=2021' or as a JSON object; @FILE or - reads them." placeholder:"LIST"`
}

func (*evalCmd) Help() string {
	return `The first line is allow (exit code 0) or deny (exit code 1).

Example:

    abec eval archive.abe --attrs 'Year=2021|Month=3'`
}

func (c *evalCmd) Run(a *app) error {
	env, chosen, err := c.Source.parse(a, backend.Config{})
	if err != nil {
		return err
	}
	policy, err := chosen.File.Policy(chosen.Name)
	if err != nil {
		return err
	}
	src, err := a.listSource(env, c.Attrs)
	if err != nil {
		return err
	}
	list, err := lang.ParseAttrs(src, chosen.File.Schema) // the source may declare more than --schema
	if err != nil {
		return err
	}
	a.warn(append(compiler.Warnings(a.ctx, chosen.File, policy), list.Warnings...))

	verdict, outcome := a.stdout.paint(red, "deny"), errNo
	if lang.Eval(policy.Expr, list) {
		verdict, outcome = a.stdout.paint(green, "allow"), nil
	}
	fmt.Fprintln(a.stdout, verdict)
	for _, reason := range lang.Explain(policy.Expr, list) {
		fmt.Fprintln(a.stdout, "  "+reason)
	}
	return outcome
}

package main

import (
	"fmt"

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
	file, err := c.Source.parse(a)
	if err != nil {
		return err
	}
	policy, err := file.Policy(c.Source.Policy)
	if err != nil {
		return err
	}
	list, err := a.readAttrs(c.Attrs, file.Schema, file.Dialect)
	if err != nil {
		return err
	}
	a.warn(list.Warnings)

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

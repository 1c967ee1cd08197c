package main

import (
	"fmt"

	"github.com/abec/abec/backend"
)

type attrsCmd struct {
	List     string       `arg:"" help:"Attributes, as in 'Doctor|Year=2021' or as a JSON object; @FILE or - reads them."`
	Target   targetFlag   `embed:""`
	Env      envFlags     `embed:""`
	Encoding encodingFlag `embed:""`
}

func (*attrsCmd) Help() string {
	return `Use the declarations and the encoding that the policy was compiled with. If they differ, access is denied.

Example:

    abec attrs --target openabe-bits --schema archive.abe 'Year=2021|Month=3'`
}

func (c *attrsCmd) Run(a *app) error {
	env, err := c.Env.env(a, backend.Config{Target: c.Target.Target, Encoding: c.Encoding.Encoding})
	if err != nil {
		return err
	}
	list, err := a.readAttrs(env, c.List)
	if err != nil {
		return err
	}
	text, err := env.Spell(list)
	if err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, text)
	return nil
}

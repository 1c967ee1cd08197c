package main

import (
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/ageplugin"
)

// recipientFlags say who may read a file.
type recipientFlags struct {
	Public  string       `required:"" help:"The authority's public.key." placeholder:"FILE"`
	Attrs   string       `help:"In the mode kp: attributes, as in 'Doctor|Year=2021' or as a JSON object; @FILE or - reads them." placeholder:"LIST"`
	To      string       `help:"In the mode cp: policy file, or - for standard input." placeholder:"FILE"`
	Expr    *string      `short:"e" help:"In the mode cp: policy text, instead of a file." placeholder:"TEXT"`
	Policy  string       `help:"Which policy to take, if the source has several." placeholder:"NAME"`
	NoGates bool         `help:"Use only AND, OR and thresholds, so that the file is of version 1."`
	Given   givenFlag    `embed:""`
	Env     envFlags     `embed:""`
	Options compileFlags `embed:""`
	Mode    modeFlags    `embed:""`
}

// read reads and checks all that the flags name, and returns those files. It leaves
// to build what can take long. rest ends the command that a hint shows.
func (f *recipientFlags) read(a *app, verb, rest string) (build func() (age.Recipient, error), files []string, err error) {
	public, err := readKey(a, f.Public, native.ReadPublicKey)
	if err != nil {
		return nil, nil, err
	}
	takesList := public.Mode() == native.KeyPolicy
	if misfit := f.Mode.misfit(takesList, f.To != "" || f.Expr != nil); misfit != "" {
		what := map[bool]string{true: "--schema SCHEMA --attrs LIST", false: "--to POLICY.abe"}[takesList]
		return nil, nil, wrongMode(f.Public, public.Mode(), verb, misfit, strings.TrimSpace("--public "+f.Public+" "+what+" "+rest))
	}

	config := f.Mode.config(&f.Options)
	config.NoGates = f.NoGates
	if takesList {
		env, err := f.Env.env(a, config)
		if err != nil {
			return nil, nil, err
		}
		list, err := a.readAttrs(env, f.Attrs)
		return func() (age.Recipient, error) { return env.Recipient(public, list) }, append(listFiles(env, f.Attrs, f.Env.Schema), f.Public), err
	}

	env, policy, err := sourceFlags{Src: f.To, Expr: f.Expr, Policy: f.Policy, Env: f.Env}.parse(a, config)
	if err == nil {
		policy, err = f.Given.fold(a, env, policy)
	}
	if err != nil {
		return nil, nil, err
	}
	return func() (age.Recipient, error) {
		ctx, end := f.Options.begin(a)
		r, compiled, err := env.PolicyRecipient(ctx, public, policy)
		end()
		if err == nil {
			a.printSummary(compiled)
		}
		return r, err
	}, slices.Concat(inputFiles(f.To, policy.File), f.Given.files(), []string{f.Public}), nil
}

type recipientCmd struct {
	Recipient recipientFlags `embed:""`
}

func (*recipientCmd) Help() string {
	return `It holds the public key and the compiled policy or list, and no secret. age needs age-plugin-abec on the PATH. ` + modeHelp + `

Example:

    abec recipient --public cp/public.key -e 'Doctor and Grade >= 3' > doctors.txt
    age -R doctors.txt -o report.age report.pdf`
}

func (c *recipientCmd) Run(a *app) error {
	build, _, err := c.Recipient.read(a, "recipient", "")
	if err != nil {
		return err
	}
	r, err := build()
	if err != nil {
		return err
	}
	line, err := ageplugin.Recipient(r)
	if err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, line)
	return nil
}

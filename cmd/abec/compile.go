package main

import (
	"fmt"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/span"
	"github.com/abec/abec/lang"
)

// targetFlag chooses the output form.
type targetFlag struct {
	Target backend.Target `short:"t" help:"Target: ${enum} (default: ${default})." enum:"${targets}" default:"text" placeholder:"T"`
}

type compileCmd struct {
	Source    sourceFlags   `embed:""`
	Given     givenFlag     `embed:""`
	Target    targetFlag    `embed:""`
	Options   compileFlags  `embed:""`
	Artifacts artifactFlags `embed:""`
	Modulus   string        `help:"For the target msp: a prime, in decimal or after 0x (default: the order of BLS12-381's groups)." placeholder:"P"`
	Test      bool          `help:"Run the policy's test lines on the result, and give no output if one fails."`
	Verify    bool          `help:"Have a real OpenABE confirm the result on boundary cases. Needs a build with the tag openabe."`
}

func (*compileCmd) Help() string {
	return `The policy goes to standard output, and the shares before and after to standard error. The targets openabe and tkn20-labels work with their libraries' own attribute lists; every other needs the list from 'abec attrs'.

Examples:

    abec compile archive.abe --target openabe-bits
    abec compile records.abe --policy read --given @alice.json
    abec compile --from openabe -e 'Year >= 2020 and Year > 2021' --target openabe`
}

func (c *compileCmd) Run(a *app) error {
	config := c.Options.config(c.Target.Target)
	if c.Modulus != "" {
		var err error
		if config.Options.Modulus, err = span.ParseModulus(c.Modulus); err != nil {
			return fmt.Errorf("--modulus: %q %w", c.Modulus, err)
		}
	}
	env, chosen, err := c.Source.parse(a, config)
	if err != nil {
		return err
	}
	file := chosen.File
	inputs := append(inputFiles(c.Source.Src, file), c.Given.files()...)
	if err := c.Artifacts.check(inputs); err != nil {
		return err
	}
	policies := file.Policies
	if c.Artifacts.OutputDir == "" || c.Source.Policy != "" {
		policy, err := file.Policy(c.Source.Policy)
		if err != nil {
			return err
		}
		policies = []*lang.Definition{policy}
	}
	fold, err := c.Given.read(a, env, file)
	if err != nil {
		return err
	}
	var artifacts []artifact
	for _, policy := range policies {
		rest, err := fold(backend.Policy{File: file, Name: policy.Name})
		if err != nil {
			return err
		}
		out, err := c.compile(a, env, rest, file, policy)
		if err != nil {
			return err
		}
		if c.Artifacts.path() == "" {
			fmt.Fprintln(a.stdout, out.Text)
		}
		a.printSummary(out.Result)
		artifacts = append(artifacts, artifact{artifactName(file, policy) + "." + c.Target.Target.String(), out.Text})
	}
	return c.Artifacts.write(artifacts, inputs)
}

// compile returns the rest of one policy, once it has passed the checks that were asked for.
func (c *compileCmd) compile(a *app, env *backend.Env, rest backend.Policy, file *lang.File, policy *lang.Definition) (*backend.Output, error) {
	ctx, end := c.Options.begin(a)
	out, err := env.Compile(ctx, rest)
	end()
	if err != nil {
		return nil, err
	}
	// The result can answer only the lines that agree with what is given.
	results := map[lang.Span]*compiler.Result{}
	for _, test := range rest.File.Tests {
		results[test.Span] = out.Result
	}
	passed := true
	for _, test := range file.Tests {
		if c.Test && test.Policy == policy {
			passed = runTest(a.stderr, file, test, results[test.Span]) && passed
		}
	}
	if !passed {
		return nil, errNo
	}
	if c.Verify {
		err = verify(a, out, c.Target.Target)
	}
	return out, err
}

package main

import (
	"io"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/compiler"
)

type keygenCmd struct {
	Master  string        `required:"" help:"The authority's master.key, or - for standard input." placeholder:"FILE"`
	Output  string        `short:"o" required:"" help:"Key file to create, or - for standard output." placeholder:"KEY"`
	Force   bool          `help:"Replace KEY if it exists."`
	Attrs   string        `help:"In the mode cp: the holder's attributes, as in 'Doctor|Grade=3' or as a JSON object; @FILE or - reads them." placeholder:"LIST"`
	Scheme  native.Scheme `help:"In the mode kp: ${enum}. The default is smaller and decrypts faster." enum:"fabeo,gpsw" default:"fabeo" placeholder:"S"`
	NoGates bool          `help:"Use only AND, OR and thresholds, so that the key is of version 1, which every abec reads."`
	Source  sourceFlags   `embed:""`
	Given   givenFlag     `embed:""`
	Options compileFlags  `embed:""`
	Mode    modeFlags     `embed:""`
}

func (*keygenCmd) Help() string {
	return `The key has a policy if the authority's mode is kp, and attributes if it is cp. It opens every file, past or future, that those allow. It cannot be recalled, so try them first with 'abec eval' or 'abec test'. ` + modeHelp + `

Examples:

    abec keygen --master authority/master.key -o alice.key archive.abe
    abec keygen --master authority/master.key -o bob.key -e 'Doctor and Year >= 2020'
    abec keygen --master authority/master.key -o dana.key records.abe --policy read --given @dana.json
    abec keygen --master cp/master.key -o carol.key --schema schema.abe --attrs 'Doctor|Grade=3'`
}

func (c *keygenCmd) Run(a *app) error {
	master, err := readKey(a, c.Master, native.ReadMasterKey)
	if err != nil {
		return err
	}
	takesList := master.Mode() == native.CiphertextPolicy
	// A missing policy has a message of its own.
	hasPolicy := c.Source.Src != "" || c.Source.Expr != nil || !takesList
	if misfit := c.Mode.misfit(takesList, hasPolicy); misfit != "" {
		what := map[bool]string{true: "--schema SCHEMA --attrs LIST", false: "POLICY.abe"}[takesList]
		return wrongMode(c.Master, master.Mode(), "keygen", misfit, "--master "+c.Master+" -o "+c.Output+" "+what)
	}
	if takesList {
		return c.issueAttributes(a, master)
	}
	return c.issuePolicy(a, master)
}

func (c *keygenCmd) issueAttributes(a *app, master *native.MasterKey) error {
	env, err := c.Source.Env.env(a, c.Mode.config(&c.Options))
	if err != nil {
		return err
	}
	list, err := a.readAttrs(env, c.Attrs)
	if err != nil {
		return err
	}
	return c.write(a, listFiles(env, c.Attrs, c.Source.Env.Schema), func() (*native.Key, error) { return env.AttributeKey(master, list) })
}

func (c *keygenCmd) issuePolicy(a *app, master *native.MasterKey) error {
	config := c.Mode.config(&c.Options)
	config.Scheme, config.NoGates = c.Scheme, c.NoGates
	env, policy, err := c.Source.parse(a, config)
	if err != nil {
		return err
	}
	if policy, err = c.Given.fold(a, env, policy); err != nil {
		return err
	}
	var compiled *compiler.Result
	err = c.write(a, append(inputFiles(c.Source.Src, policy.File), c.Given.files()...), func() (key *native.Key, err error) {
		ctx, end := c.Options.begin(a)
		defer end()
		key, compiled, err = env.KeyGen(ctx, master, policy)
		return key, err
	})
	if err == nil {
		a.printSummary(compiled)
	}
	return err
}

// write calls issue, which can take long, once the output is known to be free.
func (c *keygenCmd) write(a *app, inputs []string, issue func() (*native.Key, error)) error {
	if err := guardOutput(c.Output, append(inputs, c.Master), native.KindMasterKey, native.KindPublicKey); err != nil {
		return err
	}
	return suggestForce(a.writeOutput(c.Output, atomicfile.Options{Mode: secretMode, Exclusive: !c.Force}, func(w io.Writer, terminal bool) error {
		if terminal {
			return errBinary
		}
		key, err := issue()
		if err != nil {
			return err
		}
		_, err = w.Write(key.Bytes())
		return err
	}))
}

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
	Scheme  native.Scheme `help:"Key scheme: ${enum}. The default is smaller and decrypts faster." enum:"fabeo,gpsw" default:"fabeo" placeholder:"S"`
	NoGates bool          `help:"Use only AND, OR and thresholds, so that the key is of version 1, which every abec reads."`
	Source  sourceFlags   `embed:""`
	Options compileFlags  `embed:""`
}

func (*keygenCmd) Help() string {
	return `The key opens every file, past or future, whose attributes satisfy the policy. It cannot be recalled, so try the policy first with 'abec eval' or 'abec test'.

Examples:

    abec keygen --master authority/master.key -o alice.key archive.abe
    abec keygen --master authority/master.key -o bob.key -e 'Doctor and Year >= 2020'`
}

func (c *keygenCmd) Run(a *app) error {
	master, err := readKey(a, c.Master, native.ReadMasterKey)
	if err != nil {
		return err
	}
	config := c.Options.config("")
	config.Scheme, config.NoGates = c.Scheme, c.NoGates
	env, policy, err := c.Source.parse(a, config)
	if err != nil {
		return err
	}
	if err := guardOutput(c.Output, append(inputFiles(c.Source.Src, policy.File), c.Master), native.KindMasterKey, native.KindPublicKey); err != nil {
		return err
	}

	// Compiling can take long, so it waits until the output is known to be free.
	var compiled *compiler.Result
	err = a.writeOutput(c.Output, atomicfile.Options{Mode: secretMode, Exclusive: !c.Force}, func(w io.Writer, terminal bool) error {
		if terminal {
			return errBinary
		}
		ctx, end := c.Options.begin(a)
		key, result, err := env.KeyGen(ctx, master, policy)
		end()
		if err != nil {
			return err
		}
		compiled = result
		_, err = w.Write(key.Bytes())
		return err
	})
	if err != nil {
		return suggestForce(err)
	}
	a.printSummary(compiled)
	return nil
}

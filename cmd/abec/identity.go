package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/cmd/internal/ageplugin"
)

type identityCmd struct {
	Key    string `arg:"" help:"A key from 'abec keygen'."`
	Embed  bool   `help:"Put the key itself in the identity, which is then secret."`
	Output string `short:"o" default:"-" help:"File to create, which only you can read. The default is standard output." placeholder:"OUT"`
}

func (*identityCmd) Help() string {
	return `The identity names the key file, which must stay where it is. age needs age-plugin-abec on the PATH.

Example:

    abec identity alice.key > alice.txt
    age -d -i alice.txt -o report.pdf report.age`
}

func (c *identityCmd) Run(a *app) error {
	key, err := readKey(a, c.Key, native.ReadKey)
	if err != nil {
		return err
	}
	var line string
	switch {
	case c.Embed:
		line, err = ageplugin.Identity(key)
	case c.Key == "-" || regularFile(c.Key, nil) == nil:
		err = errors.New("an identity can name only a regular file; --embed puts the key itself in it")
	default:
		line, err = ageplugin.PathIdentity(c.Key)
	}
	if err != nil {
		return err
	}
	if err := guardOutput(c.Output, []string{c.Key}); err != nil {
		return err
	}
	return a.writeOutput(c.Output, atomicfile.Options{Mode: secretMode, Exclusive: true}, func(w io.Writer, _ bool) error {
		_, err := fmt.Fprintf(w, "# %v\n%s\n", key, line)
		return err
	})
}

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

type setupCmd struct {
	Output string `short:"o" required:"" help:"Folder for public.key and master.key." placeholder:"DIR"`
	Force  bool   `help:"Replace the keys that are there. No new key can then be issued for the old authority's files."`
}

func (*setupCmd) Help() string {
	return `Give public.key to everyone who encrypts. Keep master.key secret: it issues keys, so it can read every file.

Example:

    abec setup -o authority`
}

func (c *setupCmd) Run(a *app) error {
	if err := os.MkdirAll(c.Output, 0o777); err != nil {
		return err
	}
	master := native.Setup()
	masterPath, publicPath := filepath.Join(c.Output, "master.key"), filepath.Join(c.Output, "public.key")

	// Both files are written before either takes its name. The master key goes
	// last, since a lost one cannot be made again.
	published := false
	err := atomicfile.Write(masterPath, atomicfile.Options{Mode: secretMode, Exclusive: !c.Force}, func(w io.Writer) error {
		if _, err := w.Write(master.Bytes()); err != nil {
			return err
		}
		err := atomicfile.Write(publicPath, atomicfile.Options{Exclusive: !c.Force}, func(w io.Writer) error {
			_, err := w.Write(master.PublicKey().Bytes())
			return err
		})
		published = err == nil
		return err
	})
	switch {
	case err != nil && published:
		// Nobody could ever open what was encrypted to this public key.
		return errors.Join(err, os.Remove(publicPath))
	case err != nil:
		return suggestForce(err)
	}
	fmt.Fprintf(a.stderr, "wrote %s and %s (secret)\nauthority %s\n", publicPath, masterPath, master.PublicKey().Fingerprint())
	return nil
}

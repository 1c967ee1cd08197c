package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

type setupCmd struct {
	Output string      `short:"o" required:"" help:"Folder for public.key and master.key." placeholder:"DIR"`
	Mode   native.Mode `help:"kp puts policies in keys and attributes on files; cp puts attributes in keys and policies on files (default: ${default})." enum:"kp,cp" default:"kp" placeholder:"M"`
	Force  bool        `help:"Replace the keys that are there. No new key can then be issued for the old authority's files."`
}

func (*setupCmd) Help() string {
	return `Give public.key to everyone who encrypts. Keep master.key secret: it issues keys, so it can read every file. The mode cannot be changed later.

Examples:

    abec setup -o authority
    abec setup --mode cp -o cp`
}

func (c *setupCmd) Run(a *app) error {
	master, err := native.SetupMode(c.Mode)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.Output, 0o777); err != nil {
		return err
	}
	masterPath, publicPath := filepath.Join(c.Output, "master.key"), filepath.Join(c.Output, "public.key")

	file := func(path string, mode fs.FileMode, content []byte) atomicfile.File {
		return atomicfile.File{Path: path, Options: atomicfile.Options{Mode: mode, Exclusive: !c.Force}, Write: func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		}}
	}
	// Nobody could open what was encrypted to a public key without its master
	// key. That is listed first, to be replaced last: it cannot be made again.
	if err := atomicfile.WriteAll(file(masterPath, secretMode, master.Bytes()), file(publicPath, 0o666, master.PublicKey().Bytes())); err != nil {
		return suggestForce(err)
	}
	fmt.Fprintf(a.stderr, "wrote %s and %s (secret)\nauthority %s\n", publicPath, masterPath, master.PublicKey().Fingerprint())
	return nil
}

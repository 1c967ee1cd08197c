package main

import (
	"io"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

type encryptCmd struct {
	Public   string       `required:"" help:"The authority's public.key." placeholder:"FILE"`
	Attrs    string       `required:"" help:"Attributes, as in 'Doctor|Year=2021' or as a JSON object; @FILE or - reads them." placeholder:"LIST"`
	Env      envFlags     `embed:""`
	Encoding encodingFlag `embed:""`
	Files    streamFlags  `embed:""`
}

func (*encryptCmd) Help() string {
	return `Anyone can read a file's attributes. Use the declarations and the encoding that the readers' policies were compiled with, or their keys will not match.

Examples:

    abec encrypt --public authority/public.key --schema archive.abe --attrs 'Year=2021|Month=3' -o report.age report.pdf
    tar c notes | abec encrypt --public authority/public.key --attrs Doctor > notes.tar.age`
}

func (c *encryptCmd) Run(a *app) error {
	public, err := readKey(a, c.Public, native.ReadPublicKey)
	if err != nil {
		return err
	}
	env, err := c.Env.env(a, backend.Config{Encoding: c.Encoding.Encoding})
	if err != nil {
		return err
	}
	attrs, err := a.readAttrs(env, c.Attrs)
	if err != nil {
		return err
	}
	used := []string{c.Public}
	if schema := env.Source("", "").Schema; schema != nil {
		used = append(used, inputFiles(c.Env.Schema, schema)...)
	}
	if path, ok := strings.CutPrefix(c.Attrs, "@"); ok || path == "-" {
		used = append(used, path)
	}
	in, err := c.Files.open(a, used...)
	if err != nil {
		return err
	}
	defer in.close()

	return a.writeOutput(c.Files.Output, atomicfile.Options{KeepMode: true, Bulk: true}, func(w io.Writer, terminal bool) error {
		if terminal {
			return errBinary
		}
		encrypted, err := env.EncryptStream(w, public, attrs)
		if err != nil {
			return err
		}
		in.showProgress(a, "encrypting")
		if err := copyChunks(encrypted, in); err != nil {
			return err
		}
		return encrypted.Close()
	})
}

package main

import (
	"errors"
	"io"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

type encryptCmd struct {
	Recipient recipientFlags `embed:""`
	Key       string         `help:"Decrypt the input with this key first, to move a file to another policy or authority." placeholder:"FILE"`
	Files     streamFlags    `embed:""`
}

func (*encryptCmd) Help() string {
	return `The file has attributes if the authority's mode is kp, and a policy if it is cp. Anyone can read those. ` + modeHelp + `

Examples:

    abec encrypt --public authority/public.key --schema archive.abe --attrs 'Year=2021|Month=3' -o report.age report.pdf
    abec encrypt --public cp/public.key --to archive.abe -o report.age report.pdf
    tar c notes | abec encrypt --public cp/public.key -e 'Doctor or Nurse' > notes.tar.age`
}

func (c *encryptCmd) Run(a *app) error {
	build, used, err := c.Recipient.read(a, "encrypt", "-o OUT IN")
	if err != nil {
		return err
	}
	var key *native.Key
	if c.Key != "" {
		if key, err = readKey(a, c.Key, native.ReadKey); err != nil {
			return err
		}
	}
	in, err := c.Files.open(a, append(used, c.Key)...)
	if err != nil {
		return err
	}
	defer in.close()
	var plaintext io.Reader = in
	if key != nil {
		if plaintext, err = in.decrypt(key); err != nil {
			return err
		}
	}

	err = a.writeOutput(c.Files.Output, atomicfile.Options{KeepMode: true, Bulk: true}, func(w io.Writer, terminal bool) error {
		if terminal {
			return errBinary
		}
		r, err := build()
		if err != nil {
			return err
		}
		encrypted, err := native.EncryptTo(w, r)
		if err != nil {
			return err
		}
		in.showProgress(a, "encrypting")
		if err := copyChunks(encrypted, plaintext); err != nil {
			return err
		}
		return encrypted.Close()
	})
	if errors.Is(err, native.ErrDamaged) {
		return about(in.name, err)
	}
	return err
}

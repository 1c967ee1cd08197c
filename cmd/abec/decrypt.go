package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

type decryptCmd struct {
	Key   string      `required:"" help:"A key from 'abec keygen', or - for standard input." placeholder:"KEY"`
	Limit uint32      `help:"Refuse a file with more than N lowered attributes or shares, before it costs time (default: 0, no limit)." placeholder:"N"`
	Files streamFlags `embed:""`
}

func (*decryptCmd) Help() string {
	return `Exits with 1, and says why, if the attributes do not satisfy the policy. Every other failure exits with 2. The file may be in age's armour.

Example:

    abec decrypt --key alice.key -o report.pdf report.age`
}

func (c *decryptCmd) Run(a *app) error {
	key, err := readKey(a, c.Key, native.ReadKey)
	if err != nil {
		return err
	}
	in, err := c.Files.open(a, c.Key)
	if err != nil {
		return err
	}
	defer in.close()
	plaintext, err := in.decrypt(key.WithLimit(int(c.Limit)))
	if err != nil {
		return err
	}

	err = a.writeOutput(c.Files.Output, atomicfile.Options{Mode: secretMode, Bulk: true}, func(w io.Writer, terminal bool) error {
		if terminal {
			return copyText(w, plaintext)
		}
		in.showProgress(a, "decrypting")
		return copyChunks(w, plaintext)
	})
	if errors.Is(err, native.ErrDamaged) {
		return about(in.name, err)
	}
	return err
}

// decrypt returns a reader of in's plaintext.
func (in *input) decrypt(key *native.Key) (io.Reader, error) {
	if in.terminal {
		return nil, errTyped
	}
	plaintext, err := native.Decrypt(in, key)
	if err != nil {
		return nil, refusal(in.name, key.Mode(), err)
	}
	return plaintext, nil
}

// refusal words the reason why a file did not open, and sets the exit code.
func refusal(name string, mode native.Mode, err error) error {
	lines := func(reasons []string) string {
		// Anyone can encrypt, and a reason quotes what the file says.
		reasons = slices.Clone(reasons)
		for i, reason := range reasons {
			reasons[i] = printable(reason)
		}
		if len(reasons) == 1 {
			return " " + reasons[0]
		}
		return "\n  " + strings.Join(reasons, "\n  ")
	}
	if denied, ok := errors.AsType[*native.DeniedError](err); ok {
		return no(fmt.Errorf("%s: denied:%s", name, lines(denied.Reasons)))
	}
	if mismatch, ok := errors.AsType[*native.MismatchError](err); ok {
		return fmt.Errorf("%s:%s\nhint: encrypt with the --schema and --encoding that the key was made with, or issue a key for this file's",
			name, lines(mismatch.Reasons))
	}
	if _, ok := errors.AsType[*native.ModeError](err); ok {
		from := "SRC"
		if mode == native.KeyPolicy {
			from = "--attrs LIST"
		}
		return fmt.Errorf("%s: %w\nhint: this file needs a key from its own authority's 'abec keygen --master FILE %s'", name, err, from)
	}
	return about(name, err)
}

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/ageplugin"
)

// secretMode is for files that only their owner may read.
const secretMode = 0o600

// readKey reads a file, or standard input for "-", with one of package native's readers.
func readKey[T any](a *app, path string, read func(io.Reader) (T, error)) (T, error) {
	var none T
	in, err := a.openInput(path)
	if err != nil {
		return none, err
	}
	defer in.close()
	if in.terminal {
		return none, errTyped
	}
	buffered := bufio.NewReader(in)
	lines := lineKind(buffered)
	key, err := read(buffered)
	if wrong, ok := errors.AsType[*native.KindError](err); ok && wrong.Want != "" && lines != "" {
		return none, forAge(in.name, lines)
	}
	if err != nil {
		return none, about(in.name, err)
	}
	return key, nil
}

// lineKind is [ageplugin.KindOf] for what in will read.
func lineKind(in *bufio.Reader) native.Kind {
	head, _ := in.Peek(in.Size()) // an error recurs when it is read
	return ageplugin.KindOf(head)
}

// forAge refuses a recipient or an identity that was given to abec instead of age.
func forAge(name string, kind native.Kind) error {
	flag := "-R"
	if kind == ageplugin.KindIdentity {
		flag = "-d -i"
	}
	return fmt.Errorf("%s is %s, which only the age command takes\nhint: age %s FILE", name, withArticle(kind), flag)
}

// whereFrom says how to get each kind of file.
var whereFrom = map[native.Kind]string{
	native.KindPublicKey:    "use the public.key that 'abec setup' wrote",
	native.KindMasterKey:    "use the master.key that 'abec setup' wrote",
	native.KindKey:          "'abec keygen' issues policy keys",
	native.KindAttributeKey: "'abec keygen --attrs' issues attribute keys",
	native.KindCiphertext:   "only what 'abec encrypt' wrote can be decrypted",
}

// about puts the file's name, and any hint, to an error from package native.
func about(name string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); named {
		return err
	}
	if wrong, ok := errors.AsType[*native.KindError](err); ok && wrong.Want != "" {
		return fmt.Errorf("%s: %w\nhint: %s", name, err, whereFrom[wrong.Want])
	}
	return fmt.Errorf("%s: %w", name, err)
}

func suggestForce(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok && errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists; --force replaces it", e.Path)
	}
	return err
}

// everyKey is what a command that writes no key must never replace.
var everyKey = []native.Kind{native.KindMasterKey, native.KindPublicKey, native.KindKey, native.KindAttributeKey, ageplugin.KindIdentity}

// guardOutput refuses an output that is one of the command's inputs, by any
// name, or that holds one of the protected kinds of key.
func guardOutput(output string, inputs []string, protected ...native.Kind) error {
	name, out := output, regularFile(output, os.Stdout)
	if out == nil {
		return nil
	}
	if output == "-" {
		name = "standard output"
	} else if kind, err := kindOf(output); err != nil {
		return fmt.Errorf("refusing to overwrite %s, which may be a key: %w", name, err)
	} else if slices.Contains(protected, kind) {
		return fmt.Errorf("refusing to overwrite %s, which is %s", name, withArticle(kind))
	}
	for _, input := range inputs {
		if in := regularFile(input, os.Stdin); in != nil && os.SameFile(in, out) {
			return fmt.Errorf("refusing to write to %s, which this command reads", name)
		}
	}
	return nil
}

func withArticle(kind native.Kind) string {
	if strings.HasPrefix(string(kind), "a") {
		return "an " + string(kind)
	}
	return "a " + string(kind)
}

// regularFile describes path, or standard for "-". It returns nil for anything
// but an existing regular file.
func regularFile(path string, standard *os.File) fs.FileInfo {
	stat := func() (fs.FileInfo, error) { return os.Stat(path) }
	if path == "-" {
		stat = standard.Stat
	}
	if info, err := stat(); err == nil && info.Mode().IsRegular() {
		return info
	}
	return nil
}

// kindOf returns what the file at path claims to be, even if it is damaged.
func kindOf(path string) (native.Kind, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // only read
	in := bufio.NewReader(f)
	if kind := lineKind(in); kind != "" {
		return kind, nil
	}
	_, err = native.ReadPublicKey(in)
	if other, ok := errors.AsType[*native.KindError](err); ok {
		return other.Got, nil
	}
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return "", err
	}
	return native.KindPublicKey, nil
}

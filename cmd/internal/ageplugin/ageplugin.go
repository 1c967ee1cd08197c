// Package ageplugin is age-plugin-abec, and the recipient and identity lines that
// the command abec writes for it. docs/formats.md specifies those.
package ageplugin

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/abec/abec/backend/native"
)

// Name is the plugin's name to age.
const Name = "abec"

// The longest lines that age's clients read. A line feed, or a carriage return and
// a line feed, must fit in the buffer for an identity.
const (
	maxRecipient = 8 << 10
	maxIdentity  = 64<<10 - 2
)

// pathMagic starts an identity that names a key file.
const pathMagic = "abec-key-path/v1\n"

// Recipient returns the line for one of abec's recipients.
func Recipient(r age.Recipient) (string, error) {
	data, err := native.RecipientBytes(r)
	if err != nil {
		return "", err
	}
	line := plugin.EncodeRecipient(Name, data)
	if len(line) > maxRecipient {
		return "", fmt.Errorf("the recipient would have %d characters, and age reads at most %d\nhint: 'abec encrypt' has no such limit, and age can decrypt what it writes", len(line), maxRecipient)
	}
	return line, nil
}

// Identity returns a line that holds key, and so is secret.
func Identity(key *native.Key) (string, error) {
	line := plugin.EncodeIdentity(Name, key.Bytes())
	if len(line) > maxIdentity {
		return "", fmt.Errorf("the identity would have %d characters, and age reads at most %d\nhint: leave out --embed, and the identity names the key file instead", len(line), maxIdentity)
	}
	return line, nil
}

// PathIdentity returns a line that names a key file, from any folder.
func PathIdentity(path string) (string, error) {
	path, err := filepath.Abs(path)
	return plugin.EncodeIdentity(Name, []byte(pathMagic+path)), err
}

// Key returns the key that the data of an identity holds or names.
func Key(data []byte) (*native.Key, error) {
	path, named := bytes.CutPrefix(data, []byte(pathMagic))
	if !named {
		return native.ReadKey(bytes.NewReader(data))
	}
	f, err := os.Open(string(path))
	if err != nil {
		return nil, fmt.Errorf("the identity names a key file: %w; if the key has moved, run 'abec identity' again", err)
	}
	defer f.Close() //nolint:errcheck // only read
	key, err := native.ReadKey(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
}

// Inspect is [native.Inspect] that also reads a file of recipient and identity
// lines. It does not follow the path in an identity.
func Inspect(r io.Reader) ([]native.Info, error) {
	in := bufio.NewReader(r)
	const recipientPrefix, identityPrefix = "age1" + Name + "1", "AGE-PLUGIN-ABEC-1"
	head, _ := in.Peek(len(identityPrefix)) // an error recurs below
	if !bytes.HasPrefix(head, []byte("#")) && !bytes.HasPrefix(head, []byte(recipientPrefix)) && string(head) != identityPrefix {
		return native.Inspect(in)
	}

	var all []native.Info
	lines := bufio.NewScanner(in)
	for n := 1; lines.Scan(); n++ {
		parse, line := plugin.ParseRecipient, lines.Text()
		switch {
		case line == "" || line[0] == '#':
			continue
		case strings.HasPrefix(line, identityPrefix):
			parse = plugin.ParseIdentity
		case !strings.HasPrefix(line, recipientPrefix):
			return nil, &native.KindError{}
		}
		_, data, err := parse(line)
		if err != nil { // which may quote a secret
			return nil, fmt.Errorf("line %d was changed or cut short", n)
		}
		if path, named := bytes.CutPrefix(data, []byte(pathMagic)); named {
			return nil, fmt.Errorf("line %d names the key file %q; inspect that", n, path)
		}
		infos, err := native.Inspect(bytes.NewReader(data))
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
		all = append(all, infos...)
	}
	if err := lines.Err(); err != nil || len(all) > 0 {
		return all, err
	}
	return nil, &native.KindError{}
}

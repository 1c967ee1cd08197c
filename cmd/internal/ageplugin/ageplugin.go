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
	"regexp"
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

// These and a line feed start an identity that names a key file.
const pathMagic, pathVersion = "abec-key-path/", "v1"

// maxLines is the most recipients that one age file can have.
const maxLines = 1024

// How the lines start.
const recipientPrefix, identityPrefix = "age1" + Name + "1", "AGE-PLUGIN-ABEC-1"

// The kinds of file that hold those lines.
const (
	KindRecipient native.Kind = "age recipient"
	KindIdentity  native.Kind = "age identity"
)

// KindOf tells from its start whether a file holds recipients or identities of
// this plugin. It returns "" for any other.
func KindOf(head []byte) native.Kind {
	for line := range bytes.Lines(head) {
		switch line = bytes.TrimSpace(line); {
		case len(line) == 0 || line[0] == '#':
		case bytes.HasPrefix(line, []byte(recipientPrefix)):
			return KindRecipient
		case bytes.HasPrefix(line, []byte(identityPrefix)):
			return KindIdentity
		default:
			return ""
		}
	}
	return ""
}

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
	return plugin.EncodeIdentity(Name, []byte(pathMagic+pathVersion+"\n"+path)), err
}

// namedPath returns the path in the data of an identity, or "" if that is of
// another kind.
func namedPath(data []byte) (string, error) {
	rest, named := strings.CutPrefix(string(data), pathMagic)
	version, path, _ := strings.Cut(rest, "\n")
	switch {
	case !named:
		return "", nil
	case version == pathVersion && path != "":
		return path, nil
	case version != pathVersion && regexp.MustCompile(`^v[1-9][0-9]{0,3}$`).MatchString(version):
		return "", fmt.Errorf("%w: this identity is %s, which needs a newer abec", native.ErrVersion, version)
	}
	return "", fmt.Errorf("%w identity: it names no key file", native.ErrDamaged)
}

// Key returns the key that the data of an identity holds or names.
func Key(data []byte) (*native.Key, error) {
	path, err := namedPath(data)
	if err != nil {
		return nil, err
	}
	if path == "" {
		return native.ReadKey(bytes.NewReader(data))
	}
	f, err := os.Open(path)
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

// Inspect is [native.InspectWithLimit] that also reads a file of recipient and
// identity lines, which share the limit. It does not follow the path in an identity.
func Inspect(r io.Reader, limit int) ([]native.Info, error) {
	in := bufio.NewReader(r)
	head, _ := in.Peek(len(identityPrefix)) // an error recurs below
	if !bytes.HasPrefix(head, []byte("#")) && !bytes.HasPrefix(head, []byte(recipientPrefix)) && string(head) != identityPrefix {
		return native.InspectWithLimit(in, limit)
	}

	var all []native.Info
	lines, size := bufio.NewScanner(in), 0
	for n := 1; lines.Scan(); n++ {
		parse, line := plugin.ParseRecipient, lines.Text()
		switch {
		case line == "" || line[0] == '#':
			continue
		case len(all) >= maxLines:
			return nil, fmt.Errorf("%w: it has more than %d recipients or identities", native.ErrLimit, maxLines)
		case strings.HasPrefix(line, identityPrefix):
			parse = plugin.ParseIdentity
		case !strings.HasPrefix(line, recipientPrefix):
			return nil, &native.KindError{}
		}
		_, data, err := parse(line)
		if err != nil { // which may quote a secret
			return nil, fmt.Errorf("line %d was changed or cut short", n)
		}
		infos, err := inspectData(data, limit)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
		for _, info := range infos {
			if size += len(info.Lowered); limit != 0 && size > limit {
				return nil, fmt.Errorf("%w: lines 1 to %d have %d lowered attributes or shares, and the limit is %d", native.ErrLimit, n, size, limit)
			}
		}
		all = append(all, infos...)
	}
	if err := lines.Err(); err != nil || len(all) > 0 {
		return all, err
	}
	return nil, &native.KindError{}
}

func inspectData(data []byte, limit int) ([]native.Info, error) {
	path, err := namedPath(data)
	if err != nil {
		return nil, err
	}
	if path != "" {
		return nil, fmt.Errorf("it names the key file %q; inspect that", path)
	}
	return native.InspectWithLimit(bytes.NewReader(data), limit)
}

package ageplugin

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"unicode"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/abec/abec/backend/native"
)

const usage = `age-plugin-abec is run by age, which finds it on the PATH. abec makes its lines:

    abec recipient --public authority/public.key -e 'Doctor and Cardiology' > doctors.txt
    age -R doctors.txt -o report.age report.pdf

    abec identity alice.key > alice.txt
    age -d -i alice.txt -o report.pdf report.age
`

// Main is the command age-plugin-abec.
func Main() {
	p, err := plugin.New(Name)
	if err != nil {
		panic(err) // the name is valid
	}
	flags := flag.NewFlagSet("age-plugin-"+Name, flag.ExitOnError)
	p.RegisterFlags(flags)
	flags.Usage = func() { fmt.Fprint(os.Stderr, usage) }
	if _ = flags.Parse(os.Args[1:]); flags.NFlag() == 0 { // an error has ended the process
		flags.Usage()
		os.Exit(2)
	}

	p.HandleRecipient(func(data []byte) (age.Recipient, error) { return native.ReadRecipient(bytes.NewReader(data)) })
	p.HandleIdentityAsRecipient(func([]byte) (age.Recipient, error) {
		return nil, errors.New("an abec key cannot encrypt; make a recipient with 'abec recipient'")
	})
	p.HandleIdentity(func(data []byte) (age.Identity, error) {
		key, err := Key(data)
		return identity{key, p}, err
	})
	os.Exit(p.Main())
}

// identity tells the user why its key does not open a file. The protocol has no
// way to give a reason and still let age try other identities, but for a message.
type identity struct {
	key    *native.Key
	client *plugin.Plugin
}

// Unwrap implements [age.Identity].
func (id identity) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	fileKey, err := id.key.Unwrap(stanzas)
	if _, notOurs := errors.AsType[*native.KindError](err); errors.Is(err, age.ErrIncorrectIdentity) && !notOurs {
		// Anyone can encrypt, and a reason quotes what the file says.
		_ = id.client.DisplayMessage(strings.Map(func(c rune) rune { // age reports the failure in any case
			if c == '\n' || unicode.IsGraphic(c) {
				return c
			}
			return unicode.ReplacementChar
		}, err.Error()))
	}
	return fileKey, err
}

package openabe

import (
	"bytes"
	"errors"
	"fmt"
)

// probe is the message that checks encrypt.
var probe = []byte("abec")

// selfTest refuses a library whose generator or schemes do not work. The
// generator goes first: with a broken one, encryption may not even return.
func (l *Library) selfTest() error {
	if err := checkGenerator(l.binding.generate); err != nil {
		return fmt.Errorf("%w: %w, so its ciphertexts protect nothing. This happens when OpenABE is built "+
			"unchanged against OpenSSL 3; see docs/real-openabe.md", ErrUnsafe, err)
	}
	if err := l.checkRoundTrip(); err != nil {
		return fmt.Errorf("%w: a trial encryption failed: %w", ErrUnsafe, err)
	}
	return nil
}

// checkGenerator tests the deterministic generator that supplies all of an
// encryption's randomness. Under OpenSSL 3 its cipher writes no output, and
// every block repeats whatever lay on the stack.
func checkGenerator(generate func(entropy []byte, size int) ([]byte, error)) error {
	const block = 16
	var runs [3][]byte
	for i, seed := range [len(runs)]byte{1, 2, 1} {
		var err error
		if runs[i], err = generate(bytes.Repeat([]byte{seed}, 2*block), 2*block); err != nil {
			return err
		}
	}
	switch first, other, again := runs[0], runs[1], runs[2]; {
	case len(first) != 2*block:
		return errors.New("its random generator returns too few bytes")
	case bytes.Equal(first[:block], first[block:]):
		return errors.New("its random generator repeats one block")
	case bytes.Equal(first, other):
		return errors.New("its random generator ignores its seed")
	case !bytes.Equal(first, again):
		return errors.New("its random generator does not depend on its seed alone")
	}
	return nil
}

func (l *Library) checkRoundTrip() error {
	c, err := l.Setup(KP)
	if err != nil {
		return err
	}
	defer c.Close()
	key, err := c.Keygen("a and b")
	if err != nil {
		return err
	}
	for attrs, want := range map[string]bool{"a|b": true, "a|c": false} {
		got, err := c.opens(key, attrs)
		if err != nil {
			return err
		}
		if got != want {
			return fmt.Errorf("a key for \"a and b\" gives the wrong answer on %q", attrs)
		}
	}
	return nil
}

// opens encrypts a message to input and reports whether key recovers it.
func (c *Context) opens(key *Key, input string) (bool, error) {
	ciphertext, err := c.Encrypt(input, probe)
	if err != nil {
		return false, err
	}
	plaintext, err := c.Decrypt(key, ciphertext)
	switch {
	case errors.Is(err, ErrDenied):
		return false, nil
	case err != nil:
		return false, err
	case !bytes.Equal(plaintext, probe):
		return false, errors.New("OpenABE decrypted to the wrong message")
	}
	return true, nil
}

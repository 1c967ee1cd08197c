package native

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"filippo.io/age"
	"filippo.io/age/armor"
)

// This file reads age's part of a ciphertext, and words age's errors.

// isArmored reports whether a file that starts with head is in age's armour,
// which may follow blank lines.
func isArmored(head []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(head), []byte(armor.Header)) }

// unarmor returns the binary form of the age file in r, if it is of the version
// that package age reads.
func unarmor(r *bufio.Reader) (io.Reader, error) {
	if head, _ := r.Peek(sniffSize); isArmored(head) {
		r = bufio.NewReader(armor.NewReader(r))
	}
	head, err := r.Peek(len(ageMagic + "v9999\n"))
	if err != nil {
		return nil, headerError(err)
	}
	line, _, _ := bytes.Cut(head, []byte("\n"))
	if tag := string(bytes.TrimPrefix(line, []byte(ageMagic))); tag != ageVersion && versionPattern().MatchString(tag) {
		return nil, fmt.Errorf("%w: this file is in age's format %s, which needs a newer abec", ErrVersion, tag)
	}
	return r, nil
}

// readStanzas returns the stanzas of a binary age file.
func readStanzas(r io.Reader) ([]*age.Stanza, error) {
	// age shows its stanzas only to an identity; this one opens nothing.
	var stanzas []*age.Stanza
	_, err := age.Decrypt(r, identityFunc(func(all []*age.Stanza) ([]byte, error) {
		stanzas = all
		return nil, age.ErrIncorrectIdentity
	}))
	if stanzas == nil {
		return nil, headerError(err)
	}
	return stanzas, nil
}

// headerError passes on the reason why age did not accept a header.
func headerError(err error) error {
	const parser, longest = "parsing age header: ", 100
	reason := err.Error()
	if _, after, ok := strings.Cut(reason, parser); ok {
		reason = after
	}
	// age has no type for these two; TestAgesLimits fails if it rewords them.
	if strings.HasPrefix(reason, "header exceeds") || strings.HasPrefix(reason, "header contains more than") {
		return overLimit("the header is too large for age: %s", reason)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged(KindCiphertext, "it was cut short")
	}
	// age quotes the line, which may be the whole header.
	reason, _, _ = strings.Cut(reason, "\n")
	return damaged(KindCiphertext, fmt.Sprintf("its header was changed or cut short (%.*s)", longest, reason))
}

type identityFunc func([]*age.Stanza) ([]byte, error)

// Unwrap implements [age.Identity].
func (f identityFunc) Unwrap(stanzas []*age.Stanza) ([]byte, error) { return f(stanzas) }

// watchedReader remembers a failure to read, which age's errors do not tell
// from damage.
type watchedReader struct {
	r   io.Reader
	err error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// blame returns the failure to read if there was one, and otherwise damage.
func (w *watchedReader) blame(damage error) error { return cmp.Or(w.err, damage) }

package native

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"regexp"
	"sync"

	"golang.org/x/crypto/cryptobyte"
)

// This file holds what the formats have in common. docs/formats.md specifies
// them.

// Kind is a kind of file.
type Kind string

// The kinds of file.
const (
	KindPublicKey  Kind = "public key"
	KindMasterKey  Kind = "master key"
	KindKey        Kind = "policy key"
	KindCiphertext Kind = "ciphertext"
	// KindOtherAge is what age encrypted to a recipient that is not abec's.
	KindOtherAge Kind = "age file"
)

const (
	version    = 1
	versionTag = "v1"
)

// magic is how each kind of file starts. A version and a newline follow.
var magic = map[Kind]string{
	KindPublicKey:  "abec-public-key/",
	KindMasterKey:  "abec-master-key/",
	KindKey:        "abec-key/",
	KindCiphertext: "age-encryption.org/",
}

var versionPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^v[1-9][0-9]{0,3}$`)
})

const (
	checksumSize = 16
	maxKeySize   = 64 << 20
	maxShares    = 1 << 18
	maxNameSize  = 16 << 10
)

// sniff returns the kind of file that r holds, or "", and consumes nothing.
func sniff(r *bufio.Reader) (Kind, error) {
	const longestMagic = 32
	head, err := r.Peek(longestMagic)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	for kind, prefix := range magic {
		if bytes.HasPrefix(head, []byte(prefix)) {
			return kind, nil
		}
	}
	return "", nil
}

// expect fails unless r holds the wanted kind of file.
func expect(r *bufio.Reader, want Kind) error {
	got, err := sniff(r)
	if err == nil && got != want {
		return &KindError{Got: got, Want: want}
	}
	return err
}

func checkVersion(kind Kind, tag string) error {
	switch {
	case tag == versionTag:
		return nil
	case versionPattern().MatchString(tag):
		return fmt.Errorf("%w: this %s is %s, which needs a newer abec", ErrVersion, kind, tag)
	}
	return damaged(kind, "its version is unreadable")
}

// withChecksum appends a checksum of b. It tells damage from denial; it is no
// defence against an attacker, who can recompute it.
func withChecksum(b []byte) []byte {
	sum := sha256.Sum256(b)
	return append(b, sum[:checksumSize]...)
}

// withoutChecksum undoes withChecksum.
func withoutChecksum(kind Kind, b []byte) ([]byte, error) {
	if end := len(b) - checksumSize; end >= 0 {
		if sum := sha256.Sum256(b[:end]); subtle.ConstantTimeCompare(sum[:checksumSize], b[end:]) == 1 {
			return b[:end], nil
		}
	}
	return nil, damaged(kind, "it was changed or cut short (the checksum is wrong)")
}

func keyFile(kind Kind, body []byte) []byte {
	return withChecksum(append([]byte(magic[kind]+versionTag+"\n"), body...))
}

// readKeyFile undoes keyFile.
func readKeyFile(r io.Reader, kind Kind) (body []byte, err error) {
	buffered := bufio.NewReader(r)
	if err := expect(buffered, kind); err != nil {
		return nil, err
	}
	file, err := io.ReadAll(io.LimitReader(buffered, maxKeySize+1))
	if err != nil {
		return nil, err
	}
	if len(file) > maxKeySize {
		return nil, damaged(kind, "it is too long")
	}
	// Every version is to end with this checksum, so that a damaged version
	// number is not taken for a new one.
	if file, err = withoutChecksum(kind, file); err != nil {
		return nil, err
	}
	line, body, _ := bytes.Cut(file, []byte("\n"))
	return body, checkVersion(kind, string(bytes.TrimPrefix(line, []byte(magic[kind]))))
}

func addString(b *cryptobyte.Builder, s string) {
	b.AddUint24LengthPrefixed(func(b *cryptobyte.Builder) { b.AddBytes([]byte(s)) })
}

func addNames(b *cryptobyte.Builder, names []string) {
	b.AddUint24LengthPrefixed(func(b *cryptobyte.Builder) {
		for _, name := range names {
			addString(b, name)
		}
	})
}

// checkName refuses a lowered name that readNames would.
func checkName(name string) error {
	if len(name) > maxNameSize {
		return fmt.Errorf("the attribute that starts %.20q is longer than %d bytes", name, maxNameSize)
	}
	return nil
}

func readString(s *cryptobyte.String, out *string) bool {
	var field cryptobyte.String
	ok := s.ReadUint24LengthPrefixed(&field)
	*out = string(field)
	return ok
}

func readNames(s *cryptobyte.String, out *[]string) bool {
	var list cryptobyte.String
	if !s.ReadUint24LengthPrefixed(&list) {
		return false
	}
	for !list.Empty() {
		var name string
		if !readString(&list, &name) || len(name) > maxNameSize || len(*out) == maxShares {
			return false
		}
		*out = append(*out, name)
	}
	return true
}

// readPoints cuts n encoded points of the given size from s.
func readPoints(s *cryptobyte.String, out *[][]byte, n, size int) bool {
	if n > len(*s)/size {
		return false
	}
	*out = make([][]byte, n)
	for i := range *out {
		s.ReadBytes(&(*out)[i], size)
	}
	return true
}

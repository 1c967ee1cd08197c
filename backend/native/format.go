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
	"slices"
	"sync"
	"unicode/utf8"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/lang"
)

// This file holds what the formats have in common. docs/formats.md specifies
// them.

// Kind is a kind of file.
type Kind string

// The kinds of file.
const (
	KindPublicKey    Kind = "public key"
	KindMasterKey    Kind = "master key"
	KindKey          Kind = "policy key"
	KindAttributeKey Kind = "attribute key"
	KindRecipient    Kind = "recipient"
	KindCiphertext   Kind = "ciphertext"
	// KindOtherAge is what age encrypted to a recipient that is not abec's.
	KindOtherAge Kind = "age file"
)

const (
	version = 1
	// gatesVersion is that of a policy key, stanza or recipient whose circuit has a
	// gate of package span, and of no other.
	gatesVersion = 2
)

func versionTag(version int) string { return fmt.Sprint("v", version) }

// format is a kind of file and its mode. A ciphertext has a mode for each
// recipient, and so none here.
type format struct {
	kind Kind
	mode Mode
}

const ageMagic, ageVersion = "age-encryption.org/", "v1"

// magic is how each format starts. A version and a newline follow.
var magic = map[format]string{
	{KindPublicKey, KeyPolicy}:           "abec-public-key/",
	{KindMasterKey, KeyPolicy}:           "abec-master-key/",
	{KindKey, KeyPolicy}:                 "abec-key/",
	{KindPublicKey, CiphertextPolicy}:    "abec-cp-public-key/",
	{KindMasterKey, CiphertextPolicy}:    "abec-cp-master-key/",
	{KindAttributeKey, CiphertextPolicy}: "abec-cp-key/",
	{KindRecipient, KeyPolicy}:           "abec-recipient/",
	{KindRecipient, CiphertextPolicy}:    "abec-cp-recipient/",
	{kind: KindCiphertext}:               ageMagic,
}

var versionPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^v[1-9][0-9]{0,3}$`)
})

const (
	checksumSize = 16
	lengthSize   = 3
	sniffSize    = 128
	maxKeySize   = 64 << 20
	maxShares    = 1 << 18
	maxNameSize  = 16 << 10
)

// sniff returns the format of the file in r, or zero, and consumes nothing.
func sniff(r *bufio.Reader) (format, error) {
	head, err := r.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return format{}, err
	}
	for f, prefix := range magic {
		if bytes.HasPrefix(head, []byte(prefix)) || f.kind == KindCiphertext && isArmored(head) {
			return f, nil
		}
	}
	return format{}, nil
}

// expect is sniff, but fails unless r holds a wanted kind of file.
func expect(r *bufio.Reader, want ...Kind) (format, error) {
	got, err := sniff(r)
	if err == nil && !slices.Contains(want, got.kind) {
		err = &KindError{Got: got.kind, Want: want[0]}
		if got.mode != "" && want[0] == KindKey {
			err = &KindError{Got: got.kind, Want: got.mode.keyKind()}
		}
	}
	return got, err
}

// readVersion returns the version that tag names, if the format has it.
func readVersion(f format, tag string) (int, error) {
	holdsPolicy := f.kind == KindKey || f.mode == CiphertextPolicy && (f.kind == KindCiphertext || f.kind == KindRecipient)
	switch {
	case tag == versionTag(version):
		return version, nil
	case tag == versionTag(gatesVersion) && holdsPolicy:
		return gatesVersion, nil
	case versionPattern().MatchString(tag):
		return 0, fmt.Errorf("%w: this %s is %s, which needs a newer abec", ErrVersion, f.kind, tag)
	}
	return 0, damaged(f.kind, "its version is unreadable")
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

func keyFile(f format, version int, body []byte) []byte {
	return withChecksum(append([]byte(magic[f]+versionTag(version)+"\n"), body...))
}

// readKeyFile undoes keyFile.
func readKeyFile(r io.Reader, want ...Kind) (f format, version int, body []byte, err error) {
	buffered := bufio.NewReader(r)
	if f, err = expect(buffered, want...); err != nil {
		return f, 0, nil, err
	}
	file, err := io.ReadAll(io.LimitReader(buffered, maxKeySize+1))
	if err != nil {
		return f, 0, nil, err
	}
	if len(file) > maxKeySize {
		return f, 0, nil, damaged(f.kind, "it is too long")
	}
	// Every version is to end with this checksum, so that a damaged version
	// number is not taken for a new one.
	if file, err = withoutChecksum(f.kind, file); err != nil {
		return f, 0, nil, err
	}
	line, body, _ := bytes.Cut(file, []byte("\n"))
	version, err = readVersion(f, string(bytes.TrimPrefix(line, []byte(magic[f]))))
	return f, version, body, err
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
	if name == "" || !utf8.ValidString(name) {
		return fmt.Errorf("the attribute %.20q is empty or not UTF-8", name)
	}
	if len(name) > maxNameSize {
		return overLimit("the attribute that starts %.20q is longer than %d bytes", name, maxNameSize)
	}
	return nil
}

func readString(s *cryptobyte.String, out *string) bool {
	var field cryptobyte.String
	ok := s.ReadUint24LengthPrefixed(&field)
	*out = string(field)
	return ok && utf8.Valid(field)
}

// readEncoding accepts any name. Decryption does not use it, so a file in an
// encoding that a later release adds still opens.
func readEncoding(s *cryptobyte.String, out *lang.Encoding) bool {
	return readString(s, (*string)(out)) && *out != ""
}

func readNames(s *cryptobyte.String, out *[]string) bool {
	var list cryptobyte.String
	if !s.ReadUint24LengthPrefixed(&list) {
		return false
	}
	for !list.Empty() {
		var name string
		if !readString(&list, &name) || name == "" || len(name) > maxNameSize || len(*out) == maxShares {
			return false
		}
		*out = append(*out, name)
	}
	return true
}

func addPoints(b *cryptobyte.Builder, points fo.Points) {
	for _, point := range slices.Concat(points.G2, points.G1) {
		b.AddBytes(point)
	}
}

// readPoints cuts that many encoded points of each group from s.
func readPoints(s *cryptobyte.String, out *fo.Points, g2, g1 int) bool {
	var a, b []byte
	if !s.ReadBytes(&a, g2*group.G2Size) || !s.ReadBytes(&b, g1*group.G1Size) {
		return false
	}
	out.G2, out.G1 = slices.Collect(slices.Chunk(a, group.G2Size)), slices.Collect(slices.Chunk(b, group.G1Size))
	return true
}

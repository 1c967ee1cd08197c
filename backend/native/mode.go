package native

import (
	"fmt"

	"github.com/abec/abec/lang"
)

// Mode says which side holds the policy. An authority has one mode, and so has
// all that comes from it.
type Mode string

// The modes.
const (
	// KeyPolicy puts a policy in each key and attributes on each file.
	KeyPolicy Mode = "kp"
	// CiphertextPolicy puts attributes in each key and a policy on each file.
	CiphertextPolicy Mode = "cp"
)

// DefaultEncoding returns the encoding that suits m, which the commands use
// where none is given. A ladder moves cost from the policy to the list, which
// suits a policy that is in every file.
func (m Mode) DefaultEncoding() lang.Encoding {
	if m == CiphertextPolicy {
		return lang.Ladder
	}
	return lang.Bits
}

// Name returns "key-policy" or "ciphertext-policy".
func (m Mode) Name() string {
	if m == CiphertextPolicy {
		return "ciphertext-policy"
	}
	return "key-policy"
}

// keyKind returns the kind of a reader's key.
func (m Mode) keyKind() Kind {
	if m == CiphertextPolicy {
		return KindAttributeKey
	}
	return KindKey
}

// holders returns what holds the policy and what holds the list, for messages.
func (m Mode) holders() (policy, list string) {
	if m == CiphertextPolicy {
		return "file", "key"
	}
	return "key", "file"
}

func (m Mode) check() error {
	if m != KeyPolicy && m != CiphertextPolicy {
		return fmt.Errorf("unknown mode %q: choose from %s, %s", m, KeyPolicy, CiphertextPolicy)
	}
	return nil
}

// require fails unless m, the mode of a file of the given kind, is want.
func (m Mode) require(want Mode, kind Kind) error {
	if m != want {
		return &ModeError{Kind: kind, Got: m, Want: want}
	}
	return nil
}

package native

import (
	"errors"
	"fmt"
	"strings"

	"filippo.io/age"
)

var (
	// ErrDamaged is wrapped by the error for a key or ciphertext that was
	// changed, cut short or wrongly made.
	ErrDamaged = errors.New("damaged")
	// ErrVersion is wrapped by the error for a format that is newer than this
	// package.
	ErrVersion = errors.New("unknown format version")
)

func damaged(kind Kind, why string) error {
	return fmt.Errorf("%w %s: %s", ErrDamaged, kind, why)
}

// laterStanzaError is an [ErrVersion] after which age tries other identities.
type laterStanzaError struct{ error }

func (e laterStanzaError) Unwrap() []error { return []error{e.error, age.ErrIncorrectIdentity} }

// DeniedError means that a file's attributes do not satisfy a key's policy.
type DeniedError struct {
	// Reasons are in the terms of the policy's source. Their wording may change.
	Reasons []string
}

func (e *DeniedError) Error() string { return "denied: " + strings.Join(e.Reasons, "\n") }

// Unwrap returns [age.ErrIncorrectIdentity], so that age tries other identities.
func (e *DeniedError) Unwrap() error { return age.ErrIncorrectIdentity }

// MismatchError means that a key did not open a file, and that the two were
// made with different declarations or encodings of an attribute in the policy.
type MismatchError struct {
	// Reasons name the differences. Their wording may change.
	Reasons []string
}

func (e *MismatchError) Error() string { return strings.Join(e.Reasons, "\n") }

// Unwrap returns [age.ErrIncorrectIdentity], so that age tries other identities.
func (e *MismatchError) Unwrap() error { return age.ErrIncorrectIdentity }

// AuthorityError means that a key and a file come from different master keys.
type AuthorityError struct {
	// Key and File are the fingerprints of the two authorities.
	Key, File string
}

func (e *AuthorityError) Error() string {
	return fmt.Sprintf("different authority: the file is for %s, but the key is from %s", e.File, e.Key)
}

// Unwrap returns [age.ErrIncorrectIdentity], so that age tries other identities.
func (e *AuthorityError) Unwrap() error { return age.ErrIncorrectIdentity }

// KindError means that the input is not the kind of file that was expected.
type KindError struct {
	// Got is empty if the input is of no known kind. Want is empty if any known
	// kind would have done.
	Got, Want Kind
}

func (e *KindError) Error() string {
	switch {
	case e.Want == "":
		return "not an abec key or ciphertext"
	case e.Got == "":
		return "not an abec " + string(e.Want)
	case e.Got == KindOtherAge:
		return "this is an age file, but not an abec " + string(e.Want)
	}
	return fmt.Sprintf("this is a %s, not a %s", e.Got, e.Want)
}

// Unwrap returns [age.ErrIncorrectIdentity] for an age file that was encrypted
// to other kinds of recipient only.
func (e *KindError) Unwrap() error {
	if e.Got == KindOtherAge {
		return age.ErrIncorrectIdentity
	}
	return nil
}

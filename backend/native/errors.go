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
	// ErrLimit is wrapped by the error for a list, policy or header that is too
	// large for the formats, for age, or for [Key.WithLimit] or [InspectWithLimit].
	ErrLimit = errors.New("over a limit")
)

type limitError struct{ error }

func (limitError) Unwrap() error { return ErrLimit }

func overLimit(format string, args ...any) error { return limitError{fmt.Errorf(format, args...)} }

// checkLimit applies a caller's limit, of which zero means none.
func checkLimit(what string, size, limit int) error {
	if limit != 0 && size > limit {
		return overLimit("the file has %d %s, and the limit is %d", size, what, limit)
	}
	return nil
}

func damaged(kind Kind, why string) error {
	return fmt.Errorf("%w %s: %s", ErrDamaged, kind, why)
}

// laterStanzaError is an [ErrVersion] after which age tries other identities.
type laterStanzaError struct{ error }

func (e laterStanzaError) Unwrap() []error { return []error{e.error, age.ErrIncorrectIdentity} }

// DeniedError means that the attributes of a key or a file do not satisfy the
// other's policy.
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

// ModeError means that a master key, public key or ciphertext is of the other
// [Mode].
type ModeError struct {
	Kind      Kind
	Got, Want Mode
}

func (e *ModeError) Error() string {
	policy, list := e.Got.holders()
	if e.Kind == KindCiphertext {
		return fmt.Sprintf("different mode: the file is for a %s authority, but the key is from a %s one", e.Got.Name(), e.Want.Name())
	}
	return fmt.Sprintf("this is the %s of a %s authority, whose %ss have a policy and whose %ss have attributes", e.Kind, e.Got.Name(), policy, list)
}

// Unwrap returns [age.ErrIncorrectIdentity] for a ciphertext, so that age tries
// other identities.
func (e *ModeError) Unwrap() error {
	if e.Kind == KindCiphertext {
		return age.ErrIncorrectIdentity
	}
	return nil
}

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
	return fmt.Sprintf("this is %s, not %s", e.Got.withArticle(), e.Want.withArticle())
}

func (k Kind) withArticle() string {
	if k == KindAttributeKey {
		return "an " + string(k)
	}
	return "a " + string(k)
}

// Unwrap returns [age.ErrIncorrectIdentity] for an age file that was encrypted
// to other kinds of recipient only.
func (e *KindError) Unwrap() error {
	if e.Got == KindOtherAge {
		return age.ErrIncorrectIdentity
	}
	return nil
}

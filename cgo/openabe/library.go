// Package openabe calls an installed libopenabe, to confirm and measure what
// abec emits for it.
//
// The library is linked only under the build tag openabe, with cgo. Otherwise
// the package still builds, holds nothing of OpenABE, and [Open] returns
// [ErrNotLinked]. OpenABE is licensed under the AGPL-3.0, and a program that
// links it is subject to that licence.
//
// Everything here is safe for concurrent use, but calls run one at a time.
// Keys and ciphertexts are OpenABE's own, without the base64 that its C++ API
// adds by default. OpenABE's readers are not hardened: import and decrypt only
// bytes that you trust.
package openabe

import (
	"errors"
	"sync"
)

var (
	// ErrNotLinked is the error of a build without OpenABE.
	ErrNotLinked = errors.New("this build does not link OpenABE: install it (https://github.com/zeutro/openabe), " +
		"then rebuild with cgo and \"go install -tags openabe ./cmd/abec\"; see docs/real-openabe.md")

	// ErrUnsafe is wrapped by the error of a library that fails its self-test.
	ErrUnsafe = errors.New("the linked OpenABE is unsafe")

	// ErrDenied means that a key did not open a ciphertext. OpenABE does not say
	// whether the policy was unsatisfied or the ciphertext damaged.
	ErrDenied = errors.New("OpenABE: the key does not open the ciphertext")
)

// Library is a linked OpenABE that has passed its self-test.
type Library struct{ binding binding }

// Open returns the linked library. The first call initialises and tests it.
func Open() (*Library, error) { return open() }

var open = sync.OnceValues(func() (*Library, error) {
	b, err := link()
	if err != nil {
		return nil, err
	}
	lib := &Library{b}
	if err := lib.selfTest(); err != nil {
		return nil, err
	}
	return lib, nil
})

// Leaves parses a policy and returns the number of leaves in OpenABE's tree for
// it, which is the number of shares in a key.
func (l *Library) Leaves(policy string) (int, error) {
	if err := checkText(policy); err != nil {
		return 0, err
	}
	return l.binding.leaves(policy)
}

// Satisfies reports whether OpenABE finds that an attribute list satisfies a
// policy. It uses no cryptography.
func (l *Library) Satisfies(policy, attrs string) (bool, error) {
	if err := checkText(policy, attrs); err != nil {
		return false, err
	}
	return l.binding.satisfies(policy, attrs)
}

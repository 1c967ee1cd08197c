package native

import (
	"cmp"
	"fmt"

	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Scheme says how a key is built. Public keys and ciphertexts are the same for
// both schemes. The zero value means [FABEO].
type Scheme string

// The schemes.
const (
	// FABEO decrypts with two or three pairings for most policies.
	FABEO Scheme = "fabeo"
	// GPSW decrypts with a pairing for each share used, and has larger keys.
	GPSW Scheme = "gpsw"
)

var (
	schemeCodes = map[Scheme]kpabe.Scheme{FABEO: kpabe.FABEO, GPSW: kpabe.GPSW}
	schemeNames = map[kpabe.Scheme]Scheme{kpabe.FABEO: FABEO, kpabe.GPSW: GPSW}
)

// Key opens the files whose attributes satisfy its policy.
type Key struct {
	authority fingerprint
	secret    *kpabe.Key
	// encoding and source serve explanations. They decide nothing.
	encoding lang.Encoding
	source   string
}

// String names k without its secrets, so that a log cannot leak them.
func (k Key) String() string { return "abec policy key from " + k.authority.String() }

// KeyGen issues a key for a compiled policy. The key holds that policy's
// source, with the lets and declarations that it uses and nothing else.
func (m *MasterKey) KeyGen(policy *compiler.Result, scheme Scheme) (*Key, error) {
	code, ok := schemeCodes[cmp.Or(scheme, FABEO)]
	if !ok {
		return nil, fmt.Errorf("unknown scheme %q: choose from %s, %s", scheme, FABEO, GPSW)
	}
	formula, err := formulaOf(policy)
	if err != nil {
		return nil, err
	}
	source := excerpt(policy.Policy)
	if len(source) > maxSourceSize {
		return nil, fmt.Errorf("the policy's source takes %d bytes; a key holds at most %d", len(source), maxSourceSize)
	}
	return &Key{m.public.authority, kpabe.KeyGen(m.alpha, formula, code), policy.Encoding, source}, nil
}

package native

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/abec/abec/backend/native/internal/cpabe"
	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Scheme says how a policy key is built. Public keys and ciphertexts are the
// same for both schemes. The zero value means [FABEO].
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

func (s Scheme) code() (kpabe.Scheme, error) {
	code, ok := schemeCodes[cmp.Or(s, FABEO)]
	if !ok {
		return 0, fmt.Errorf("unknown scheme %q: choose from %s, %s", s, FABEO, GPSW)
	}
	return code, nil
}

// Key is a reader's key. A policy key opens the files whose attributes satisfy
// its policy, and an attribute key those whose policy its attributes satisfy.
type Key struct {
	mode      Mode
	authority fingerprint
	limit     int // see WithLimit

	// A policy key has these.
	policy *storedPolicy
	kp     hidden[kpabe.Key]

	// An attribute key has these.
	list *storedList
	cp   hidden[cpabe.Key]
}

// String names k without its secrets.
func (k Key) String() string {
	return fmt.Sprintf("abec %s from %s", k.mode.keyKind(), k.authority)
}

// Mode returns the mode of k's authority.
func (k *Key) Mode() Mode { return k.mode }

// WithLimit returns a key like k that fails with [ErrLimit], before any
// arithmetic, on a file with more than n lowered attributes or shares for its
// authority. Zero means no limit but the format's.
//
// Anyone can encrypt, and can make each of those cost a reader a few pairings, so
// a service should allow no more than its own files need.
func (k *Key) WithLimit(n int) *Key {
	limited := *k
	limited.limit = n
	return &limited
}

// KeyGen issues a policy key, in the mode [KeyPolicy]. The key holds the policy's
// source, with the lets and declarations that it uses and nothing else.
func (m *MasterKey) KeyGen(policy *compiler.Result, scheme Scheme) (*Key, error) {
	if err := m.Mode().require(KeyPolicy, KindMasterKey); err != nil {
		return nil, err
	}
	code, err := scheme.code()
	if err != nil {
		return nil, err
	}
	stored, err := newStoredPolicy(policy, KeyPolicy)
	if err != nil {
		return nil, err
	}
	secret := kpabe.KeyGen(m.alpha.get(), stored.formula, code)
	return &Key{mode: KeyPolicy, authority: m.public.authority, policy: stored, kp: hide(secret)}, nil
}

// AttributeKey issues a key for an attribute list, in the mode
// [CiphertextPolicy]. The list's declarations and the encoding must be those with
// which senders compile their policies; see [Mode.DefaultEncoding].
func (m *MasterKey) AttributeKey(attrs lang.Attrs, encoding lang.Encoding) (*Key, error) {
	if err := m.Mode().require(CiphertextPolicy, KindMasterKey); err != nil {
		return nil, err
	}
	list, err := keyList(attrs, encoding)
	if err != nil {
		return nil, err
	}
	secret := cpabe.KeyGen(m.alpha.get(), list.names)
	return &Key{mode: CiphertextPolicy, authority: m.public.authority, list: list, cp: hide(secret)}, nil
}

// keyList returns a list as an attribute key holds it.
func keyList(attrs lang.Attrs, encoding lang.Encoding) (*storedList, error) {
	if encoding == "" {
		// The compiler's default is not this mode's, so a guess could lock the holder out.
		return nil, errors.New("no encoding: give the one with which senders compile their policies")
	}
	list, err := newStoredList(attrs, encoding, maxNamesSize)
	if errors.Is(err, errEmptyList) {
		err = fmt.Errorf("%w, so its key would open nothing", err)
	}
	return list, err
}

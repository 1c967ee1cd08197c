package native

import (
	"io"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/cpabe"
	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/kpabe"
)

// With maxShares, these keep every length within its 24 bits and every key
// within maxKeySize.
const (
	maxSourceSize = 12 << 20
	maxNamesSize  = 12 << 20
)

// Bytes returns the content of a key file, which is secret.
func (k *Key) Bytes() []byte {
	if k.mode == CiphertextPolicy {
		return k.encode(0, k.cp.get().Points)
	}
	secret := k.kp.get()
	points := fo.Points{G2: make([][]byte, len(secret.K)), G1: group.EncodeG1s(secret.D)}
	group.Each(len(secret.K), func(j int) { points.G2[j] = secret.K[j].BytesCompressed() })
	return k.encode(secret.Scheme, points)
}

// encode returns the file of k with these points. Only a policy key has a scheme.
func (k *Key) encode(scheme kpabe.Scheme, points fo.Points) []byte {
	var b cryptobyte.Builder
	b.AddBytes(k.authority[:])
	if k.mode == CiphertextPolicy {
		k.list.addText(&b)
		addNames(&b, k.list.names)
	} else {
		b.AddUint8(uint8(scheme))
		k.policy.add(&b)
	}
	addPoints(&b, points)
	return keyFile(format{k.mode.keyKind(), k.mode}, k.policy.version(), b.BytesOrPanic()) // issuing and reading bound the lengths
}

// ReadKey reads what [Key.Bytes] returns, in either mode.
func ReadKey(r io.Reader) (*Key, error) { return readKey(r, 0) }

// readKey is ReadKey with a limit, as in [InspectWithLimit].
func readKey(r io.Reader, limit int) (*Key, error) {
	f, version, body, err := readKeyFile(r, KindKey, KindAttributeKey)
	if err != nil {
		return nil, err
	}
	s, k := cryptobyte.String(body), &Key{mode: f.mode}
	switch {
	case !s.CopyBytes(k.authority[:]):
		err = damaged(f.kind, "a field is cut short")
	case k.mode == CiphertextPolicy:
		err = k.readAttributeKey(s, limit)
	default:
		err = k.readPolicyKey(s, limit)
	}
	if err != nil {
		return nil, err
	}
	if k.policy.version() != version {
		return nil, damaged(f.kind, "its version does not fit its circuit")
	}
	return k, nil
}

func (k *Key) readPolicyKey(s cryptobyte.String, limit int) error {
	var scheme uint8
	if !s.ReadUint8(&scheme) || schemeNames[kpabe.Scheme(scheme)] == "" {
		return damaged(KindKey, "unknown scheme")
	}
	if k.policy = new(storedPolicy); !k.policy.read(&s, KeyPolicy) {
		return damaged(KindKey, "its policy is malformed")
	}
	secret := &kpabe.Key{Policy: k.policy.formula, Scheme: kpabe.Scheme(scheme)}

	// Slots are derived, not stored, so no file can make two leaves share one.
	leaves := secret.Policy.Leaves()
	_, slots := secret.Scheme.Slots(leaves)
	var points fo.Points
	if !readPoints(&s, &points, slots, len(leaves)) || !s.Empty() {
		return damaged(KindKey, "its shares do not fit its circuit")
	}
	if err := checkLimit("shares", len(leaves), limit); err != nil {
		return err
	}
	secret.K, secret.D = make([]group.G2, slots), make([]group.G1, len(leaves))
	if err := group.DecodeAll(secret.K, points.G2, secret.D, points.G1); err != nil {
		return damaged(KindKey, err.Error())
	}
	k.kp = hide(secret)
	return nil
}

func (k *Key) readAttributeKey(s cryptobyte.String, limit int) error {
	if k.list = new(storedList); !k.list.readText(&s) || !k.list.readNames(&s) {
		return damaged(KindAttributeKey, "its attributes are malformed")
	}
	var points fo.Points
	if !readPoints(&s, &points, 1, 1+len(k.list.names)) || !s.Empty() {
		return damaged(KindAttributeKey, "its points do not fit its attributes")
	}
	if err := checkLimit("lowered attributes", len(k.list.names), limit); err != nil {
		return err
	}
	k.cp = hide(cpabe.NewKey(k.list.names, points))
	return nil
}

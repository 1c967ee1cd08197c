package native

import (
	"bytes"
	"io"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/kpabe"
	"github.com/abec/abec/lang"
)

// With maxShares, these keep every length within its 24 bits and every key
// within maxKeySize.
const (
	maxSourceSize = 12 << 20
	maxNamesSize  = 12 << 20
)

// Bytes returns the content of a key file, which is secret.
func (k *Key) Bytes() []byte {
	slots, leaves := k.secret.K, k.secret.D
	points := make([][]byte, len(slots)+len(leaves))
	group.Each(len(points), func(i int) {
		if i < len(slots) {
			points[i] = slots[i].BytesCompressed()
		} else {
			points[i] = leaves[i-len(slots)].BytesCompressed()
		}
	})

	var b cryptobyte.Builder
	b.AddBytes(k.authority[:])
	b.AddUint8(uint8(k.secret.Scheme))
	addString(&b, string(k.encoding))
	addString(&b, k.source)
	b.AddBytes(encodeFormula(k.secret.Policy))
	b.AddBytes(bytes.Join(points, nil))
	return keyFile(KindKey, b.BytesOrPanic()) // KeyGen and ReadKey bound the lengths
}

// ReadKey reads what [Key.Bytes] returns.
func ReadKey(r io.Reader) (*Key, error) {
	body, err := readKeyFile(r, KindKey)
	if err != nil {
		return nil, err
	}
	var (
		s        = cryptobyte.String(body)
		secret   = new(kpabe.Key)
		k        = &Key{secret: secret}
		scheme   uint8
		encoding string
	)
	if !s.CopyBytes(k.authority[:]) || !s.ReadUint8(&scheme) || !readString(&s, &encoding) || !readString(&s, &k.source) {
		return nil, damaged(KindKey, "a field is cut short")
	}
	secret.Scheme, k.encoding = kpabe.Scheme(scheme), lang.Encoding(encoding)
	if schemeNames[secret.Scheme] == "" {
		return nil, damaged(KindKey, "unknown scheme")
	}
	if secret.Policy = readFormula(&s); secret.Policy == nil {
		return nil, damaged(KindKey, "its circuit is malformed")
	}

	// Slots are derived, not stored, so no file can make two leaves share one.
	leaves := secret.Policy.Leaves()
	_, slots := secret.Scheme.Slots(leaves)
	var g2, g1 [][]byte
	if !readPoints(&s, &g2, slots, group.G2Size) || !readPoints(&s, &g1, len(leaves), group.G1Size) || !s.Empty() {
		return nil, damaged(KindKey, "its shares do not fit its circuit")
	}
	secret.K, secret.D = make([]group.G2, len(g2)), make([]group.G1, len(g1))
	if err := group.DecodeAll(secret.K, g2, secret.D, g1); err != nil {
		return nil, damaged(KindKey, err.Error())
	}
	return k, nil
}

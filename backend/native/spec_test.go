package native_test

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/subtle"
	"encoding/binary"
	"io"
	"math/big"
	"os"
	"slices"
	"testing"

	"filippo.io/age"
	bls "github.com/cloudflare/circl/ecc/bls12381"
)

// The spec files are a second reader, which follows docs/formats.md with circl
// and age alone. It checks the page, and checks the package's tables and shortcuts
// against the plain equations. This one has the fields and the hashes.

// Y and every mask depend on which power of the pairing circl computes.
func TestSpecifiedPairing(t *testing.T) {
	if got := must(bls.Pair(bls.G1Generator(), bls.G2Generator()).MarshalBinary()); binary.BigEndian.Uint64(got) != 0x0f41e58663bf08cf {
		t.Errorf("e(g₁,g₂) starts %x", got[:8])
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func testdata(name string) []byte { return must(os.ReadFile("testdata/" + name)) }

type specReader struct {
	*testing.T
	rest []byte
}

func specOpen(t *testing.T, file []byte, firstLine string) *specReader {
	end := len(file) - 16
	if sum := sha256.Sum256(file[:end]); !bytes.Equal(sum[:16], file[end:]) || !bytes.HasPrefix(file, []byte(firstLine)) {
		t.Fatalf("wrong checksum or first line in %q", file)
	}
	return &specReader{t, file[len(firstLine):end]}
}

func (r *specReader) take(n int) (b []byte) {
	b, r.rest = r.rest[:n], r.rest[n:]
	return b
}

func (r *specReader) u24() int    { return int(new(big.Int).SetBytes(r.take(3)).Int64()) }
func (r *specReader) str() []byte { return r.take(r.u24()) }

func (r *specReader) names() (names [][]byte) {
	for list := (specReader{r.T, r.str()}); len(list.rest) > 0; {
		names = append(names, list.str())
	}
	return names
}

// list reads the field of that name, and returns what stands before its names too.
func (r *specReader) list() (text []byte, names [][]byte) {
	start := r.rest
	r.want("encoding", len(r.str()) > 0)
	r.str()
	r.str()
	text = start[:len(start)-len(r.rest)]
	names = r.names()
	r.want("order of names", slices.IsSortedFunc(names, bytes.Compare))
	return text, names
}

func (r *specReader) authority(publicKey []byte) []byte {
	sum := sha256.Sum256(publicKey)
	r.want("authority", bytes.Equal(r.take(32), sum[:]))
	return sum[:]
}

func (r *specReader) want(what string, ok bool) {
	r.Helper()
	if !ok {
		r.Fatalf("not as specified: %s", what)
	}
}

func (r *specReader) g1() *bls.G1 {
	p := new(bls.G1)
	r.want("G1", p.SetBytes(r.take(48)) == nil)
	return p
}

func (r *specReader) g2() *bls.G2 {
	q := new(bls.G2)
	r.want("G2", q.SetBytes(r.take(96)) == nil)
	return q
}

// plain reads the end of a stanza, and unmasks it with z.
func (r *specReader) plain(domain string, z *bls.Gt) []byte {
	plain := make([]byte, 48)
	must(specX(domain, must(z.MarshalBinary())).Read(plain))
	subtle.XORBytes(plain, plain, r.take(48))
	r.want("end", len(r.rest) == 0)
	return plain
}

func times[T any](n int, next func() T) (all []T) {
	for range n {
		all = append(all, next())
	}
	return all
}

// specIdentity opens a file's only stanza.
type specIdentity func(*age.Stanza) (fileKey []byte, err error)

func (id specIdentity) Unwrap(stanzas []*age.Stanza) ([]byte, error) { return id(stanzas[0]) }

func (id specIdentity) decrypt(file []byte) (string, error) {
	payload, err := age.Decrypt(bytes.NewReader(file), id)
	if err != nil {
		return "", err
	}
	plaintext, err := io.ReadAll(payload)
	return string(plaintext), err
}

func specH(tag string, name []byte) *bls.G1 {
	h := new(bls.G1)
	h.Hash(name, []byte(tag+"-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"))
	return h
}

func specX(domain string, args ...[]byte) io.Reader {
	x := sha3.NewSHAKE256()
	for _, arg := range slices.Insert(args, 0, []byte(domain)) {
		must(x.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(arg))), arg...)))
	}
	return x
}

var specOrder = new(big.Int).SetBytes(bls.Order())

func specCoin(x io.Reader) *big.Int {
	var b [64]byte
	must(x.Read(b[:]))
	return new(big.Int).Mod(new(big.Int).SetBytes(b[:]), specOrder)
}

func specScalar(n *big.Int) *bls.Scalar {
	k := new(bls.Scalar)
	k.SetBytes(new(big.Int).Mod(n, specOrder).Bytes())
	return k
}

func powerG1(p *bls.G1, n *big.Int) *bls.G1 {
	power := new(bls.G1)
	power.ScalarMult(specScalar(n), p)
	return power
}

func powerOfG2(n *big.Int) *bls.G2 {
	power := new(bls.G2)
	power.ScalarMult(specScalar(n), bls.G2Generator())
	return power
}

func powerGT(z *bls.Gt, n *big.Int) *bls.Gt {
	power := new(bls.Gt)
	power.Exp(z, specScalar(n))
	return power
}

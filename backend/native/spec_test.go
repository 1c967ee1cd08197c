package native

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/subtle"
	"encoding/binary"
	"io"
	"math/big"
	"slices"
	"testing"

	"filippo.io/age"
	bls "github.com/cloudflare/circl/ecc/bls12381"

	"github.com/abec/abec/compiler"
)

// This file follows docs/formats.md with circl alone. It checks the page, and
// checks the package's tables and shortcuts against the plain equations.

// Y and every mask depend on which power of the pairing circl computes.
func TestSpecifiedPairing(t *testing.T) {
	if got := must(bls.Pair(bls.G1Generator(), bls.G2Generator()).MarshalBinary()); binary.BigEndian.Uint64(got) != 0x0f41e58663bf08cf {
		t.Errorf("e(g₁,g₂) starts %x", got[:8])
	}
}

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

func (r *specReader) want(what string, ok bool) {
	r.Helper()
	if !ok {
		r.Fatalf("not as specified: %s", what)
	}
}

func (r *specReader) g1() (p bls.G1) {
	r.want("G1", p.SetBytes(r.take(48)) == nil)
	return p
}

func (r *specReader) g2() (q bls.G2) {
	r.want("G2", q.SetBytes(r.take(96)) == nil)
	return q
}

func specH(name []byte) *bls.G1 {
	h := new(bls.G1)
	h.Hash(name, []byte("ABEC-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"))
	return h
}

func specX(n int, domain string, args ...[]byte) []byte {
	var input []byte
	for _, arg := range slices.Insert(args, 0, []byte(domain)) {
		input = append(binary.BigEndian.AppendUint32(input, uint32(len(arg))), arg...)
	}
	return sha3.SumSHAKE256(input, n)
}

func specPower(z *bls.Gt, k *bls.Scalar) *bls.Gt {
	power := new(bls.Gt)
	power.Exp(z, k)
	return power
}

func TestFilesFollowTheSpecification(t *testing.T) {
	var alpha bls.Scalar
	alpha.SetBytes(specOpen(t, golden("master.key"), "abec-master-key/v1\n").rest)
	y := specPower(bls.Pair(bls.G1Generator(), bls.G2Generator()), &alpha)
	public := specOpen(t, golden("public.key"), "abec-public-key/v1\n")
	public.want("Y", bytes.Equal(public.rest, must(y.MarshalBinary())))

	m, source := must(ReadMasterKey(bytes.NewReader(golden("master.key")))), goldenKey().policy.source
	for _, file := range [][]byte{golden("fabeo.key"), golden("gpsw.key"), must(m.KeyGen(compile(t, source, compiler.Options{}), "")).Bytes()} {
		specKey(specOpen(t, file, "abec-key/v1\n"), y)
	}
	for _, file := range [][]byte{golden("allowed.age"), encryptTo("golden\n", must(m.PublicKey().Recipient(attrsOf(source, "B|A|Month=1"), "")))} {
		fileKey := specStanza(specOpen(t, stanzaOf(file).Body, ""), &alpha, y)
		plaintext := must(io.ReadAll(must(age.Decrypt(bytes.NewReader(file), age.NewInjectedFileKeyIdentity(fileKey)))))
		public.want("payload", string(plaintext) == "golden\n")
	}
}

func (r *specReader) authority() {
	sum := sha256.Sum256(golden("public.key"))
	r.want("authority", bytes.Equal(r.take(32), sum[:]))
}

// specStanza returns the file key, which α gives without any policy key.
func specStanza(r *specReader, alpha *bls.Scalar, y *bls.Gt) []byte {
	body := r.rest
	r.authority()
	r.want("encoding", string(r.str()) == "bits")
	r.str()
	r.str()
	label := body[:len(body)-len(r.rest)]
	names, c0, points := r.names(), r.g2(), []bls.G1{}
	for range names {
		points = append(points, r.g1())
	}
	z, plain := specPower(bls.Pair(bls.G1Generator(), &c0), alpha), make([]byte, 48)
	subtle.XORBytes(plain, r.take(48), specX(48, "abec/v1 mask", must(z.MarshalBinary())))
	r.want("end", len(r.rest) == 0 && slices.IsSortedFunc(names, bytes.Compare))

	var s bls.Scalar
	s.SetBytes(specX(64, "abec/v1 exponent", append([][]byte{plain, label}, names...)...))
	r.want("Y^s", specPower(y, &s).IsEqual(z))
	for i, name := range names {
		h := specH(name)
		h.ScalarMult(&s, h)
		r.want("Cu", h.IsEqual(&points[i]))
	}
	return plain[32:]
}

// specKey checks that e(Dᵢ,g₂) / e(H(π(i)),K_ρ(i)) = e(g₁,g₂)^λᵢ are shares of Y.
func specKey(r *specReader, y *bls.Gt) {
	r.authority()
	gpsw := r.take(1)[0] == 2
	r.want("encoding", string(r.str()) == "bits")
	r.str()
	names := r.names()
	var nodes [][2]int
	var pi, rho []int
	earlier := map[int]int{}
	for open := 1; open > 0; open-- {
		node := [2]int{r.u24(), r.u24()}
		nodes, open = append(nodes, node), open+node[0]
		if node[0] == 0 {
			slot := earlier[node[1]]
			if earlier[node[1]]++; gpsw {
				slot = len(pi)
			}
			pi, rho = append(pi, node[1]), append(rho, slot)
		}
	}
	k := make([]bls.G2, slices.Max(rho)+1)
	for j := range k {
		k[j] = r.g2()
	}

	var share func() *bls.Gt
	share = func() *bls.Gt {
		n, need := nodes[0][0], nodes[0][1]
		if nodes = nodes[1:]; n == 0 {
			d, h, slot := r.g1(), specH(names[pi[0]]), &k[rho[0]]
			pi, rho = pi[1:], rho[1:]
			return bls.ProdPairFrac([]*bls.G1{&d, h}, []*bls.G2{bls.G2Generator(), slot}, []int{1, -1})
		}
		sum := new(bls.Gt)
		sum.SetIdentity()
		for x := 1; x <= n; x++ {
			switch arg := share(); {
			case need == n:
				sum.Mul(sum, arg)
			case need == 1 && x > 1:
				r.want("OR copies", arg.IsEqual(sum))
			case x <= need:
				// From f(1) … f(k), f(0) = Σ (-1)^(x-1)·C(k,x)·f(x).
				var weight bls.Scalar
				if weight.SetUint64(new(big.Int).Binomial(int64(need), int64(x)).Uint64()); x%2 == 0 {
					weight.Neg()
				}
				sum.Mul(sum, specPower(arg, &weight))
			}
		}
		return sum
	}
	r.want("shares of Y", share().IsEqual(y))
	r.want("end", len(r.rest) == 0)
}

package native_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"math/big"
	"slices"
	"testing"

	"filippo.io/age"
	bls "github.com/cloudflare/circl/ecc/bls12381"

	"github.com/abec/abec/backend/native"
)

var (
	errSpecDenied = errors.New("no leaves satisfy the circuit")
	errSpecForged = errors.New("the points are not those of the coins")
)

// specAttributeKey decrypts ciphertext-policy files. It notes the kinds of gate in
// the last one.
type specAttributeKey struct {
	t         *testing.T
	publicKey []byte
	k         *bls.G2
	k0        *bls.G1
	ku        map[string]*bls.G1
	gates     []byte
}

func readSpecAttributeKey(t *testing.T, file []byte) *specAttributeKey {
	r, key := specOpen(t, file, "abec-cp-key/v1\n"), &specAttributeKey{t: t, publicKey: testdata("v1/cp/public.key"), ku: map[string]*bls.G1{}}
	r.authority(key.publicKey)
	_, names := r.list()
	key.k, key.k0 = r.g2(), r.g1()
	for _, name := range names {
		key.ku[string(name)] = r.g1()
	}
	r.want("end", len(r.rest) == 0)
	return key
}

func (key *specAttributeKey) open(st *age.Stanza) ([]byte, error) {
	r := specOpen(key.t, st.Body, "")
	body := r.rest
	r.authority(key.publicKey)
	c := r.policy(false)
	r.want("first line", st.Type == "abec-cp" && slices.Equal(st.Args, []string{c.version()}))
	label := body[:len(body)-len(r.rest)]
	c0, tj, ci := r.g2(), times(c.slots, r.g2), times(len(c.leaves), r.g1)
	key.gates = c.gates

	omegas := c.root.omegas(func(i int) bool { return key.ku[string(c.leaves[i].name)] != nil })
	if omegas == nil {
		return nil, errSpecDenied
	}
	p, q, signs := []*bls.G1{key.k0}, []*bls.G2{c0}, []int{1}
	for i, omega := range omegas {
		p = append(p, powerG1(key.ku[string(c.leaves[i].name)], omega), powerG1(ci[i], omega))
		q, signs = append(q, tj[c.leaves[i].slot], key.k), append(signs, 1, -1)
	}
	plain := r.plain("abec-cp/v1 mask", bls.ProdPairFrac(p, q, signs))

	coins := specX("abec-cp/v1 coins", plain, label)
	s, t := specCoin(coins), times(c.slots, func() *big.Int { return specCoin(coins) })
	same := powerOfG2(s).IsEqual(c0)
	for j := range t {
		same = same && powerOfG2(t[j]).IsEqual(tj[j])
	}
	b := specH("ABEC-CP-BASE", nil)
	for i, share := range c.root.share(s, coins) {
		point := powerG1(b, share)
		point.Add(point, powerG1(specH("ABEC-CP", c.leaves[i].name), t[c.leaves[i].slot]))
		same = same && point.IsEqual(ci[i])
	}
	if !same {
		return nil, errSpecForged
	}
	return plain[32:], nil
}

func (key *specAttributeKey) check(name string, file, gates []byte, want error) {
	key.t.Helper()
	got, err := specIdentity(key.open).decrypt(file)
	if !errors.Is(err, want) || err == nil && got != "golden\n" || !bytes.Equal(key.gates, gates) {
		key.t.Errorf("%s: got %q and %v with the gates %v, want %v with %v", name, got, err, key.gates, want, gates)
	}
}

func TestGoldenPolicyFilesFollowTheSpecification(t *testing.T) {
	alpha := new(big.Int).SetBytes(specOpen(t, testdata("v1/cp/master.key"), "abec-cp-master-key/v1\n").rest)
	y := must(powerGT(bls.Pair(bls.G1Generator(), bls.G2Generator()), alpha).MarshalBinary())
	public, recipient := specOpen(t, testdata("v1/cp/public.key"), "abec-cp-public-key/v1\n"), specOpen(t, testdata("v1/cp/recipient"), "abec-cp-recipient/v1\n")
	public.want("Y", bytes.Equal(public.rest, y) && bytes.Equal(recipient.take(len(y)), y))
	recipient.authority(testdata("v1/cp/public.key"))
	recipient.policy(false)
	recipient.want("end", len(recipient.rest) == 0)

	for _, tc := range []struct {
		key, file string
		gates     []byte
		want      error
	}{
		{"v1/cp/reader.key", "v1/cp/allowed.age", nil, nil},
		{"v1/cp/reader.key", "v1/cp/denied.age", nil, errSpecDenied},
		{"v1/cp/ladder.key", "v1/cp/ladder.age", nil, nil},
		{"v2/reader.key", "v2/gates.age", []byte{1, 2, 3, 4, 5}, nil},
	} {
		readSpecAttributeKey(t, testdata(tc.key)).check(tc.file, testdata(tc.file), tc.gates, tc.want)
	}
}

func TestFreshPolicyFilesFollowTheSpecification(t *testing.T) {
	master, env := must(native.ReadMasterKey(bytes.NewReader(testdata("v1/cp/master.key")))), specEnv()
	key := readSpecAttributeKey(t, must(env.AttributeKey(master, must(env.ParseAttrs("B|D|E|G|Month=3")))).Bytes())
	encrypt := func(policy string) []byte {
		r, _, err := env.PolicyRecipient(t.Context(), master.PublicKey(), must(env.Parse(policy)))
		return must(env.EncryptTo([]byte("golden\n"), must(r, err)))
	}
	for _, tc := range []struct {
		policy string
		gates  []byte
		want   error
	}{
		{"3 of (A, B and D, 2 of (B, C, E), Month > 5, G or F)", nil, nil},
		{"2 of (A, B, C) or 3 of (A, B, C, D and E, Month in 2..5, F, G)", []byte{1}, nil},
		{"(A and B) or (C and D) or (A and E and D) or (C and E and B)", []byte{4}, errSpecDenied},
	} {
		key.check(tc.policy, encrypt(tc.policy), tc.gates, tc.want)
	}

	// Only step 3 sees a change to a point that the key does not use.
	_, err := specIdentity(func(st *age.Stanza) ([]byte, error) {
		r := specOpen(t, st.Body, "")
		r.take(32)
		unused := slices.IndexFunc(r.policy(false).leaves, func(leaf specLeaf) bool { return string(leaf.name) == "A" })
		r.rest[2*96+48*unused] ^= 0x20 // negates it
		end := len(st.Body) - 16
		sum := sha256.Sum256(st.Body[:end])
		copy(st.Body[end:], sum[:])
		return key.open(st)
	}).decrypt(encrypt("A or B"))
	if !errors.Is(err, errSpecForged) {
		t.Errorf("a changed point: got %v", err)
	}
}

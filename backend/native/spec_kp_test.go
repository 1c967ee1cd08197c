package native_test

import (
	"bytes"
	"math/big"
	"testing"

	"filippo.io/age"
	bls "github.com/cloudflare/circl/ecc/bls12381"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
)

func TestKeyPolicyFollowsTheSpecification(t *testing.T) {
	alpha := new(big.Int).SetBytes(specOpen(t, testdata("v1/master.key"), "abec-master-key/v1\n").rest)
	y := powerGT(bls.Pair(bls.G1Generator(), bls.G2Generator()), alpha)
	public := specOpen(t, testdata("v1/public.key"), "abec-public-key/v1\n")
	public.want("Y", bytes.Equal(public.rest, must(y.MarshalBinary())))

	master, env := must(native.ReadMasterKey(bytes.NewReader(testdata("v1/master.key")))), specEnv()
	fresh, _, err := env.KeyGen(t.Context(), master, must(env.Parse("(A or B) and 2 of (A, C, Month in 2..5)")))
	for _, file := range [][]byte{testdata("v1/fabeo.key"), testdata("v1/gpsw.key"), must(fresh, err).Bytes()} {
		specPolicyKey(t, file, "v1", y)
	}
	specPolicyKey(t, testdata("v2/gates.key"), "v2", y)

	// α gives the file key without any policy key.
	open := specIdentity(func(st *age.Stanza) ([]byte, error) {
		r := specOpen(t, st.Body, "")
		r.want("first line", st.Type == "abec" && len(st.Args) == 1 && st.Args[0] == "v1")
		authority := r.authority(testdata("v1/public.key"))
		text, names := r.list()
		c0, points := r.g2(), times(len(names), r.g1)
		plain := r.plain("abec/v1 mask", powerGT(bls.Pair(bls.G1Generator(), c0), alpha))

		s := specCoin(specX("abec/v1 exponent", append([][]byte{plain, append(authority, text...)}, names...)...))
		r.want("C0", powerOfG2(s).IsEqual(c0))
		for i, name := range names {
			r.want("Cu", powerG1(specH("ABEC", name), s).IsEqual(points[i]))
		}
		return plain[32:], nil
	})
	for _, file := range [][]byte{testdata("v1/allowed.age"), must(env.Encrypt(master.PublicKey(), must(env.ParseAttrs("B|A|Month=1")), []byte("golden\n")))} {
		public.want("payload", must(open.decrypt(file)) == "golden\n")
	}
}

func specEnv() *backend.Env {
	return must(backend.NewEnv(backend.Config{Schema: "attr Month: 1..12", Lenient: true}))
}

// specPolicyKey checks that e(Dᵢ,g₂) / e(H(π(i)),K_ρ(i)) = e(g₁,g₂)^λᵢ are shares of Y.
func specPolicyKey(t *testing.T, file []byte, version string, y *bls.Gt) {
	r := specOpen(t, file, "abec-key/"+version+"\n")
	r.authority(testdata("v1/public.key"))
	c := r.policy(r.take(1)[0] == 2)
	k, d := times(c.slots, r.g2), times(len(c.leaves), r.g1)
	r.want("end and version", len(r.rest) == 0 && c.version() == version)

	var share func(*specNode) *bls.Gt
	share = func(n *specNode) *bls.Gt {
		if leaf := c.leaves[n.leaf]; n.args == nil {
			return bls.ProdPairFrac([]*bls.G1{d[n.leaf], specH("ABEC", leaf.name)}, []*bls.G2{bls.G2Generator(), k[leaf.slot]}, []int{1, -1})
		}
		all := make([]int, len(n.args))
		for i := range all {
			all[i] = i
		}
		sum := new(bls.Gt)
		sum.SetIdentity()
		for i, weight := range n.weights(all) {
			arg := share(n.args[i])
			sum.Mul(sum, powerGT(arg, weight))
			r.want("OR copies", n.rows == nil || len(n.rows[0]) > 1 || arg.IsEqual(sum))
		}
		return sum
	}
	r.want("shares of Y", share(c.root).IsEqual(y))
}

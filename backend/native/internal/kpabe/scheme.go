// Package kpabe is the mathematics of native keys: key-policy attribute-based
// encryption after the multi-use scheme of FABEO (Riepel and Wee, CCS 2022).
//
// The secret α is shared down a formula (package lsss). Leaf i has the share λᵢ,
// the attribute π(i) and the slot ρ(i). With H hashing to G1 (scheme.go):
//
//	public key     Y  = e(g₁,g₂)^α
//	key            Kⱼ = g₂^rⱼ for each slot j
//	               Dᵢ = g₁^λᵢ · H(π(i))^r_ρ(i) for each leaf i
//	encapsulation  C₀ = g₂^s
//	               Cᵤ = H(u)^s for each attribute u
//	its secret     Z  = Y^s
//	               Z  = e(∏ Dᵢ^ωᵢ, C₀) / ∏ⱼ e(∏_{ρ(i)=j} C_π(i)^ωᵢ, Kⱼ), where Σ ωᵢ·λᵢ = α
//
// That resists chosen plaintexts only, so it is not exported. Seal and Open
// apply the Fujisaki–Okamoto transform to it (seal.go).
//
// The code writes G1 and G2 additively, as circl does: g^k is Mul, and a
// product is Add.
package kpabe

import (
	"slices"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
)

// The domains of H, G and F.
const (
	attributeDomain group.Domain = "ABEC-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"

	exponentDomain = "abec/v1 exponent"
	maskDomain     = "abec/v1 mask"
)

// Scheme says how leaves are assigned to slots. Its values are stored in keys.
type Scheme uint8

// The schemes.
const (
	FABEO Scheme = 1 // as in [lsss.Slots]
	GPSW  Scheme = 2 // every leaf has its own slot
)

// Slots returns ρ, the slot of each leaf, and the number of slots.
func (s Scheme) Slots(leaves []string) (slots []int, count int) {
	if s == FABEO {
		return lsss.Slots(leaves)
	}
	slots = make([]int, len(leaves))
	for i := range slots {
		slots[i] = i
	}
	return slots, len(slots)
}

// Key opens what was sealed with attributes that satisfy its policy.
type Key struct {
	Policy *lsss.Policy
	Scheme Scheme
	K      []group.G2 // by slot
	D      []group.G1 // by leaf
}

// KeyGen returns a key for policy, with fresh randomness.
func KeyGen(alpha *group.Scalar, policy *lsss.Policy, scheme Scheme) *Key {
	pi := policy.Leaves()
	rho, slots := scheme.Slots(pi)
	lambda := policy.Share(*alpha, group.RandomScalar)
	r := make([]group.Scalar, slots)
	for j := range r {
		r[j] = group.RandomScalar()
	}

	key := &Key{Policy: policy, Scheme: scheme, K: make([]group.G2, slots), D: make([]group.G1, len(pi))}
	group.Each(slots+len(pi), func(job int) {
		if j := job; j < slots {
			key.K[j] = group.G2Generator().Mul(&r[j])
			return
		}
		i := job - slots
		key.D[i] = group.G1Generator().MulAdd(&lambda[i], attributeDomain.Hash(pi[i]), &r[rho[i]])
	})
	return key
}

// encapsulate returns C₀ and each Cᵤ. It is deterministic.
func encapsulate(s *group.Scalar, attributes []string) fo.Points {
	var c0 []byte
	c := make([]group.G1, len(attributes))
	group.Each(1+len(attributes), func(job int) {
		if job == 0 {
			c0 = group.G2Generator().Mul(s).BytesCompressed()
			return
		}
		c[job-1] = attributeDomain.Hash(attributes[job-1]).Mul(s)
	})
	return fo.Points{G2: [][]byte{c0}, G1: group.EncodeG1s(c)}
}

// decapsulate returns Z from the leaves in terms, whose attributes must be
// among the sorted attributes. It decodes only the points that it uses.
func (k *Key) decapsulate(terms []lsss.Term, attributes []string, points fo.Points) (*group.GT, error) {
	pi := k.Policy.Leaves()
	rho, _ := k.Scheme.Slots(pi)

	var encoded [][]byte
	place := map[string]int{} // in encoded and c
	for _, t := range terms {
		if _, ok := place[pi[t.Leaf]]; !ok {
			u, _ := slices.BinarySearch(attributes, pi[t.Leaf])
			place[pi[t.Leaf]] = len(encoded)
			encoded = append(encoded, points.G1[u])
		}
	}
	c0, c := make([]group.G2, 1), make([]group.G1, len(encoded))
	if err := group.DecodeSummands(c0, points.G2, c, encoded); err != nil {
		return nil, err
	}

	rows := make([]fo.Row, len(terms))
	for n, t := range terms {
		rows[n] = fo.Row{Term: t, Share: k.D[t.Leaf], Attribute: c[place[pi[t.Leaf]]], Slot: rho[t.Leaf]}
	}
	d, slots, p, err := fo.Sum(rows)
	if err != nil {
		return nil, err
	}
	// One pairing with each Kⱼ that is used, and one with C₀. Negating a point
	// turns the division into a product.
	var q []*group.G2
	for n, j := range slots {
		p[n].Neg()
		q = append(q, &k.K[j])
	}
	return group.PairProduct(append(p, d), append(q, &c0[0])), nil
}

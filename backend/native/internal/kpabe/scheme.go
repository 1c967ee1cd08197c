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

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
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

// PublicKey returns Y for the master secret α.
func PublicKey(alpha *group.Scalar) *group.GT {
	g1Alpha := group.G1Generator().Mul(alpha)
	return group.PairProduct([]*group.G1{&g1Alpha}, []*group.G2{group.G2Generator().Base()})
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
		key.D[i] = group.G1Generator().MulAdd(&lambda[i], group.Hash(pi[i]), &r[rho[i]])
	})
	return key
}

// Encapsulation holds C₀ and each Cᵤ, encoded.
type Encapsulation struct {
	C0 []byte
	C  [][]byte // by attribute
}

// encapsulate is deterministic in s and the attributes.
func encapsulate(s *group.Scalar, attributes []string) Encapsulation {
	e := Encapsulation{C: make([][]byte, len(attributes))}
	group.Each(1+len(attributes), func(job int) {
		if job == 0 {
			e.C0 = group.G2Generator().Mul(s).BytesCompressed()
			return
		}
		u := job - 1
		e.C[u] = group.Hash(attributes[u]).Mul(s).BytesCompressed()
	})
	return e
}

// decapsulate returns Z from the leaves in terms, whose attributes must be
// among the sorted attributes of e. It decodes only the points that it uses.
func (k *Key) decapsulate(terms []lsss.Term, attributes []string, e Encapsulation) (*group.GT, error) {
	pi := k.Policy.Leaves()
	rho, _ := k.Scheme.Slots(pi)

	var encoded [][]byte
	place := map[string]int{} // in encoded and c
	for _, t := range terms {
		if _, ok := place[pi[t.Leaf]]; !ok {
			u, _ := slices.BinarySearch(attributes, pi[t.Leaf])
			place[pi[t.Leaf]] = len(encoded)
			encoded = append(encoded, e.C[u])
		}
	}
	c0, c := make([]group.G2, 1), make([]group.G1, len(encoded))
	if err := group.DecodeAll(c0, [][]byte{e.C0}, c, encoded); err != nil {
		return nil, err
	}

	// Dᵢ^ωᵢ and C_π(i)^ωᵢ. Only a threshold makes ω anything but 1.
	dOmega, cOmega := make([]group.G1, len(terms)), make([]group.G1, len(terms))
	one := group.SmallScalar(1)
	group.Each(len(terms), func(n int) {
		t := &terms[n]
		dOmega[n], cOmega[n] = k.D[t.Leaf], c[place[pi[t.Leaf]]]
		if t.Omega != one {
			dOmega[n].ScalarMult(&t.Omega, &dOmega[n])
			cOmega[n].ScalarMult(&t.Omega, &cOmega[n])
		}
	})

	// One pairing with C₀, and one with each Kⱼ that is used. Negating a point
	// turns the division into a product.
	p, q := []*group.G1{&dOmega[0]}, []*group.G2{&c0[0]}
	bySlot := map[int]*group.G1{}
	for n, t := range terms {
		if n > 0 {
			p[0].Add(p[0], &dOmega[n])
		}
		cOmega[n].Neg()
		j := rho[t.Leaf]
		if sum, ok := bySlot[j]; ok {
			sum.Add(sum, &cOmega[n])
			continue
		}
		bySlot[j] = &cOmega[n]
		p, q = append(p, bySlot[j]), append(q, &k.K[j])
	}
	return group.PairProduct(p, q), nil
}

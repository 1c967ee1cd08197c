// Package cpabe is the mathematics of encrypting to a policy: ciphertext-policy
// attribute-based encryption after the multi-use scheme of FABEO (Riepel and
// Wee, CCS 2022).
//
// The exponent s is shared down a formula (package lsss). Leaf i has the share
// λᵢ, the attribute π(i) and the slot ρ(i). With H and B hashes to G1:
//
//	public key     Y  = e(g₁,g₂)^α
//	key            K  = g₂^r
//	               K₀ = g₁^α · B^r
//	               Kᵤ = H(u)^r for each attribute u
//	encapsulation  C₀ = g₂^s
//	               Tⱼ = g₂^tⱼ for each slot j
//	               Cᵢ = B^λᵢ · H(π(i))^t_ρ(i) for each leaf i
//	its secret     Z  = Y^s
//	               Z  = e(K₀, C₀) · ∏ⱼ e(∏_{ρ(i)=j} K_π(i)^ωᵢ, Tⱼ) / e(∏ Cᵢ^ωᵢ, K), where Σ ωᵢ·λᵢ = s
//
// That resists chosen plaintexts only, so it is not exported. Seal and Open
// apply the Fujisaki–Okamoto transform to it (seal.go).
//
// The code writes G1 and G2 additively, as circl does: g^k is Mul, and a
// product is Add.
package cpabe

import (
	"errors"
	"slices"
	"sync"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
)

// The domains of H, B, G and F. None is the key-policy scheme's. If an attribute
// could hash to B, its Kᵤ would cancel B^r in K₀ and leave g₁^α.
const (
	attributeDomain group.Domain = "ABEC-CP-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"
	baseDomain      group.Domain = "ABEC-CP-BASE-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"

	coinsDomain = "abec-cp/v1 coins"
	maskDomain  = "abec-cp/v1 mask"
)

// base returns the table of B.
var base = sync.OnceValue(func() *group.Table[group.G1] { return baseDomain.Hash("") })

// ErrKey means that a point of a key is not an element of its group.
var ErrKey = errors.New("invalid group element")

// Key opens what was sealed to a policy that its attributes satisfy.
type Key struct {
	// Attributes is sorted and has no repeats.
	Attributes []string
	// Points holds K; then K₀, and Kᵤ by attribute.
	Points fo.Points

	// A key may have hundreds of points and a file needs a few, so each is decoded
	// when it is first used.
	k  func() (*group.G2, error)
	g1 []func() (*group.G1, error)
}

// NewKey returns the key that has the given parts.
func NewKey(attributes []string, points fo.Points) *Key {
	key := &Key{Attributes: attributes, Points: points, k: lazy(group.DecodeG2, points.G2[0])}
	for _, encoded := range points.G1 {
		key.g1 = append(key.g1, lazy(group.DecodeG1, encoded))
	}
	return key
}

func lazy[T group.G1 | group.G2](decode func(*T, []byte) error, encoded []byte) func() (*T, error) {
	return sync.OnceValues(func() (*T, error) {
		point := new(T)
		if decode(point, encoded) != nil {
			return nil, ErrKey
		}
		return point, nil
	})
}

// KeyGen returns a key for sorted attributes, with fresh randomness.
func KeyGen(alpha *group.Scalar, attributes []string) *Key {
	r := group.RandomScalar()
	var k []byte
	g1 := make([]group.G1, 1+len(attributes))
	group.Each(1+len(g1), func(job int) {
		switch job {
		case 0:
			k = group.G2Generator().Mul(&r).BytesCompressed()
		case 1:
			g1[0] = group.G1Generator().MulAdd(alpha, base(), &r)
		default:
			g1[job-1] = attributeDomain.Hash(attributes[job-2]).Mul(&r)
		}
	})
	return NewKey(attributes, fo.Points{G2: [][]byte{k}, G1: group.EncodeG1s(g1)})
}

// encapsulate returns C₀, each Tⱼ and each Cᵢ. It draws each tⱼ from coins, in
// order, and then what the sharing needs.
func encapsulate(s *group.Scalar, policy *lsss.Policy, coins func() group.Scalar) fo.Points {
	pi := policy.Leaves()
	rho, slots := lsss.Slots(pi)
	exponents := []group.Scalar{*s}
	for range slots {
		exponents = append(exponents, coins())
	}
	t, lambda := exponents[1:], policy.Share(*s, coins)

	g2, c := make([][]byte, len(exponents)), make([]group.G1, len(pi))
	group.Each(len(g2)+len(c), func(job int) {
		if job < len(g2) {
			g2[job] = group.G2Generator().Mul(&exponents[job]).BytesCompressed()
			return
		}
		i := job - len(g2)
		c[i] = attributeDomain.Hash(pi[i]).MulAdd(&t[rho[i]], base(), &lambda[i])
	})
	return fo.Points{G2: g2, G1: group.EncodeG1s(c)}
}

// decapsulate returns Z from the leaves in terms, whose attributes k must have.
// It decodes only the points that it uses.
func (k *Key) decapsulate(terms []lsss.Term, policy *lsss.Policy, points fo.Points) (*group.GT, error) {
	pi := policy.Leaves()
	rho, _ := lsss.Slots(pi)

	g2, g1 := points.G2[:1:1], make([][]byte, len(terms))
	place := map[int]int{} // of a slot's Tⱼ in g2 and t
	for n, term := range terms {
		g1[n] = points.G1[term.Leaf]
		if j := rho[term.Leaf]; place[j] == 0 {
			place[j] = len(g2)
			g2 = append(g2, points.G2[1+j])
		}
	}
	t, c := make([]group.G2, len(g2)), make([]group.G1, len(g1))
	if group.DecodeSummands(t, g2, c, g1) != nil {
		return nil, fo.ErrInvalid
	}

	rows, errs := make([]fo.Row, len(terms)), make([]error, 2+len(terms))
	var kr *group.G2
	var k0 *group.G1
	group.Each(len(errs), func(job int) {
		switch n := job - 2; job {
		case 0:
			kr, errs[job] = k.k()
		case 1:
			k0, errs[job] = k.g1[0]()
		default:
			i := terms[n].Leaf
			u, _ := slices.BinarySearch(k.Attributes, pi[i])
			var ku *group.G1
			if ku, errs[job] = k.g1[1+u](); ku != nil {
				rows[n] = fo.Row{Term: terms[n], Share: c[n], Attribute: *ku, Slot: rho[i]}
			}
		}
	})
	if errors.Join(errs...) != nil {
		return nil, ErrKey
	}

	sum, slots, p, err := fo.Sum(rows)
	if err != nil {
		return nil, fo.ErrInvalid
	}
	var q []*group.G2
	for _, j := range slots {
		q = append(q, &t[place[j]])
	}
	sum.Neg() // which turns the division into a product
	return group.PairProduct(append(p, k0, sum), append(q, &t[0], kr)), nil
}

package cpabe

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	bls "github.com/cloudflare/circl/ecc/bls12381"
	"github.com/cloudflare/circl/ecc/bls12381/ff"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/backend/native/internal/lsss/lssstest"
)

var (
	alpha   = group.RandomScalar()
	table   = group.NewGTTable(group.PublicKey(&alpha))
	message = [fo.MessageSize]byte([]byte("sixteen byte key"))

	leaf, gate = lssstest.Leaf, lssstest.Gate
)

func seal(policy *lsss.Policy) *Ciphertext {
	return Seal(func() *group.Table[group.GT] { return table }, []byte("label"), policy, message)
}

func g1(t *testing.T, encoded []byte) *group.G1 {
	t.Helper()
	p := new(group.G1)
	if err := group.DecodeG1(p, encoded); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOpensExactlyWhenSatisfied(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var keys []*Key
	for mask := range 1 << len(lssstest.Alphabet) {
		keys = append(keys, KeyGen(&alpha, lssstest.Subset(mask)))
	}
	for n := range 24 {
		c := seal(lssstest.Random(r, n%4))
		for range 5 {
			key := keys[r.IntN(len(keys))]
			got, err := key.Open(c)
			if lssstest.Satisfied(c.Policy, lssstest.In(key.Attributes)) {
				if err != nil || !bytes.Equal(got, message[:]) {
					t.Fatalf("policy %d with %v: got %q, %v", n, key.Attributes, got, err)
				}
			} else if !errors.Is(err, fo.ErrUnsatisfied) {
				t.Fatalf("policy %d with %v: got %v, want a denial", n, key.Attributes, err)
			}
		}
	}
}

func TestPartsOfTwoKeysDoNotCombine(t *testing.T) {
	c := seal(gate(2, leaf("A"), leaf("B")))
	splice := func(a, b *Key) *Key {
		return NewKey([]string{"A", "B"}, fo.Points{G2: a.Points.G2, G1: append(a.Points.G1[:2:2], b.Points.G1[len(b.Attributes)])})
	}
	own := KeyGen(&alpha, []string{"A", "B"})
	if _, err := splice(own, own).Open(c); err != nil {
		t.Errorf("the parts of one key gave %v", err)
	}
	if _, err := splice(KeyGen(&alpha, []string{"A"}), KeyGen(&alpha, []string{"B"})).Open(c); !errors.Is(err, fo.ErrInvalid) {
		t.Errorf("the parts of two keys gave %v", err)
	}
	if _, err := NewKey([]string{"A", "B"}, KeyGen(&alpha, []string{"A", "C"}).Points).Open(c); !errors.Is(err, fo.ErrInvalid) {
		t.Errorf("a renamed attribute gave %v", err)
	}
}

// K₀ / Kᵤ is g₁^α if H(u) is B.
func TestPitfallNoAttributeHashesToTheBase(t *testing.T) {
	leaks := func(key *Key, ku *group.G1) bool {
		ku.Neg()
		ku.Add(ku, g1(t, key.Points.G1[0]))
		return ku.IsEqual(new(group.G1Generator().Mul(&alpha)))
	}
	// The empty name is the very message that B is the hash of.
	names := []string{"", "0", "1", string(baseDomain), "B"}
	key := KeyGen(&alpha, names)
	for u, name := range names {
		if leaks(key, g1(t, key.Points.G1[1+u])) {
			t.Errorf("a key for %q gives away g₁^α", name)
		}
	}

	r := group.RandomScalar()
	k0 := group.G1Generator().MulAdd(&alpha, base(), &r)
	if !leaks(&Key{Points: fo.Points{G1: [][]byte{k0.BytesCompressed()}}}, new(baseDomain.Hash("").Mul(&r))) {
		t.Error("the test misses the attack on a shared domain")
	}
}

// With the leaves X, A, A, Y in one slot, C_X² · C_A₂ / C_A₁ is B^s · H(X)^2t: a
// ciphertext for the policy X, if the key's Kᵤ is squared too.
func TestPitfallOneAttributeNeverSharesASlot(t *testing.T) {
	key := KeyGen(&alpha, []string{"X"})
	kx := g1(t, key.Points.G1[1])
	kx.Double()
	key = NewKey(key.Attributes, fo.Points{G2: key.Points.G2, G1: [][]byte{key.Points.G1[0], kx.BytesCompressed()}})
	attack := func(points fo.Points) bool {
		c := g1(t, points.G1[1])
		c.Neg()
		for _, i := range []int{0, 0, 2} {
			c.Add(c, g1(t, points.G1[i]))
		}
		z, err := key.decapsulate(leaf("X").Solve(lssstest.In(key.Attributes)), leaf("X"), fo.Points{G2: points.G2, G1: [][]byte{c.BytesCompressed()}})
		return err == nil && z.IsEqual(new(table.Mul(&alpha)))
	}
	trap := gate(2, gate(1, leaf("X"), leaf("A")), gate(1, leaf("A"), leaf("Y")))
	s := alpha // any exponent will do
	if attack(encapsulate(&s, trap, group.RandomScalar)) {
		t.Error("X alone opens (X or A) and (A or Y)")
	}
	same := group.RandomScalar()
	if !attack(encapsulate(&s, trap, func() group.Scalar { return same })) {
		t.Error("the test misses the attack on slots with one exponent")
	}
}

// Each change keeps every point valid, so only re-encryption can catch it.
func TestPitfallEveryPartIsBound(t *testing.T) {
	key := KeyGen(&alpha, []string{"A"})
	policy := gate(1, leaf("A"), gate(2, leaf("A"), leaf("B")))
	other := seal(policy)
	for name, change := range map[string]func(*Ciphertext){
		"label":        func(c *Ciphertext) { c.Label = []byte("other") },
		"C0":           func(c *Ciphertext) { c.Points.G2[0] = other.Points.G2[0] },
		"used slot":    func(c *Ciphertext) { c.Points.G2[1] = other.Points.G2[1] },
		"unused slot":  func(c *Ciphertext) { c.Points.G2[2] = other.Points.G2[2] },
		"used point":   func(c *Ciphertext) { c.Points.G1[0] = other.Points.G1[0] },
		"unused point": func(c *Ciphertext) { c.Points.G1[2] = other.Points.G1[2] },
		"unused name":  func(c *Ciphertext) { c.Policy = gate(1, leaf("A"), gate(2, leaf("A"), leaf("C"))) },
		"unused gate":  func(c *Ciphertext) { c.Policy = gate(1, leaf("A"), gate(1, leaf("A"), leaf("B"))) },
		"seed":         func(c *Ciphertext) { c.Masked[0] ^= 1 },
		"message":      func(c *Ciphertext) { c.Masked[fo.Size-1] ^= 1 },
	} {
		c := seal(policy)
		change(c)
		if _, err := key.Open(c); !errors.Is(err, fo.ErrInvalid) {
			t.Errorf("changed %s: got %v", name, err)
		}
	}
}

// Only sums are checked for the subgroup. A part of order 3 in one point must fail
// that check, and parts that cancel must fail the comparison.
func TestPartsOfSmallOrder(t *testing.T) {
	key, c := KeyGen(&alpha, []string{"A", "B"}), seal(gate(2, leaf("A"), leaf("B")))
	terms := c.Policy.Solve(lssstest.In(key.Attributes))
	small := make([]bls.G1, 1)
	if err := group.DecodeSummands(nil, nil, small, [][]byte{append([]byte{0x80}, make([]byte, ff.FpSize-1)...)}); err != nil {
		t.Fatal(err)
	}
	for i, encoded := range slices.Clone(c.Points.G1) {
		p := g1(t, encoded)
		p.Add(p, &small[0])
		small[0].Neg()
		c.Points.G1[i] = p.BytesCompressed()
		if _, err := key.decapsulate(terms, c.Policy, c.Points); (err == nil) != (i == 1) {
			t.Errorf("%d points changed: decapsulation gave %v", i+1, err)
		}
		if _, err := key.Open(c); !errors.Is(err, fo.ErrInvalid) {
			t.Errorf("%d points changed: got %v", i+1, err)
		}
	}
}

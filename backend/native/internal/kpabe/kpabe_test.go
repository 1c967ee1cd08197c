package kpabe

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/backend/native/internal/lsss/lssstest"
)

var (
	alpha   = group.RandomScalar()
	table   = group.NewGTTable(group.PublicKey(&alpha))
	message = [fo.MessageSize]byte([]byte("sixteen byte key"))
	schemes = []Scheme{FABEO, GPSW}

	leaf, gate = lssstest.Leaf, lssstest.Gate
)

func y() *group.Table[group.GT] { return table }

func TestSecretIsInTheSpanExactlyWhenAllowed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for n := range 60 {
		p := lssstest.Random(r, 1+n%3)
		for mask := range 1 << len(lssstest.Alphabet) {
			held := lssstest.Subset(mask)
			if got, want := lssstest.Reachable(held, schemes[n%2].Slots, p), lssstest.Satisfied(p, lssstest.In(held)); got != want {
				t.Fatalf("policy %d with %v: reachable is %v, allowed is %v", n, held, got, want)
			}
		}
	}
}

func TestPooledKeysReachNoMoreThanEach(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for n := range 300 {
		p, q, held := lssstest.Random(r, 2), lssstest.Random(r, 2), lssstest.Subset(r.IntN(1<<len(lssstest.Alphabet)))
		want := lssstest.Satisfied(p, lssstest.In(held)) || lssstest.Satisfied(q, lssstest.In(held))
		if got := lssstest.Reachable(held, schemes[n%2].Slots, p, q, p); got != want {
			t.Fatalf("case %d: reachable is %v, allowed is %v", n, got, want)
		}
	}
}

func TestOneAttributeNeverSharesASlot(t *testing.T) {
	trap := gate(2, gate(1, leaf("X"), leaf("A")), gate(1, leaf("A"), leaf("Y")))
	oneSlot := func(leaves []string) ([]int, int) { return make([]int, len(leaves)), 1 }
	if !lssstest.Reachable([]string{"X"}, oneSlot, trap) {
		t.Error("the model misses the attack on a shared slot")
	}
	r := rand.New(rand.NewPCG(3, 3))
	for _, scheme := range schemes {
		if lssstest.Reachable([]string{"X"}, scheme.Slots, trap) {
			t.Errorf("scheme %d: X alone reaches the secret", scheme)
		}
		for range 200 {
			pi := lssstest.Random(r, 3).Leaves()
			rho, count := scheme.Slots(pi)
			for i := range pi {
				for j := range i {
					if rho[i] == rho[j] && (pi[i] == pi[j] || scheme == GPSW) || count != slices.Max(rho)+1 {
						t.Fatalf("scheme %d gives %v the %d slots %v", scheme, pi, count, rho)
					}
				}
			}
		}

		// The attack on real points: D_X² · D_A₂ / D_A₁ would be g₁^α · H(X)^2r.
		key := KeyGen(&alpha, trap, scheme)
		d := key.D[1]
		d.Neg()
		d.Add(&d, &key.D[0])
		d.Add(&d, &key.D[0])
		d.Add(&d, &key.D[2])
		key.K[0].Double()
		forged := &Key{Policy: leaf("X"), Scheme: scheme, K: key.K[:1], D: []group.G1{d}}
		if _, err := forged.Open(Seal(y, nil, []string{"X"}, message)); !errors.Is(err, fo.ErrInvalid) {
			t.Errorf("scheme %d: the forged key gave %v", scheme, err)
		}
	}
}

func TestOpensExactlyWhenSatisfied(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var sealed []*Ciphertext
	for mask := range 1 << len(lssstest.Alphabet) {
		sealed = append(sealed, Seal(y, []byte("label"), lssstest.Subset(mask), message))
	}
	for n := range 24 {
		key := KeyGen(&alpha, lssstest.Random(r, n%4), schemes[n/4%2])
		for range 6 {
			c := sealed[r.IntN(len(sealed))]
			got, err := key.Open(c)
			if lssstest.Satisfied(key.Policy, lssstest.In(c.Attributes)) {
				if err != nil || !bytes.Equal(got, message[:]) {
					t.Fatalf("policy %d with %v: got %q, %v", n, c.Attributes, got, err)
				}
			} else if !errors.Is(err, fo.ErrUnsatisfied) {
				t.Fatalf("policy %d with %v: got %v, want a denial", n, c.Attributes, err)
			}
		}
	}
}

func TestPartsOfTwoKeysDoNotCombine(t *testing.T) {
	c := Seal(y, nil, []string{"A", "D"}, message)
	ad := gate(2, leaf("A"), leaf("D"))
	splice := func(a, b *Key) *Key {
		// GPSW's slots let each element keep the K that was made for it.
		return &Key{Policy: ad, Scheme: GPSW, K: []group.G2{a.K[0], b.K[len(b.K)-1]}, D: []group.G1{a.D[0], b.D[1]}}
	}
	for _, scheme := range schemes {
		own := KeyGen(&alpha, ad, scheme)
		if _, err := splice(own, own).Open(c); err != nil {
			t.Errorf("scheme %d: the parts of one key gave %v", scheme, err)
		}
		ab := KeyGen(&alpha, gate(2, leaf("A"), leaf("B")), scheme)
		cd := KeyGen(&alpha, gate(2, leaf("C"), leaf("D")), scheme)
		if _, err := splice(ab, cd).Open(c); !errors.Is(err, fo.ErrInvalid) {
			t.Errorf("scheme %d: the parts of two keys gave %v", scheme, err)
		}
	}
}

func TestEditingAKeysPolicyGrantsNothing(t *testing.T) {
	a, b, c := leaf("A"), leaf("B"), leaf("C")
	for _, scheme := range schemes {
		for _, tc := range []struct {
			issued, edited *lsss.Policy
			held           string
		}{
			{a, b, "B"},
			{gate(2, a, b), gate(1, a, b), "A"},
			{gate(2, a, b, c), gate(1, a, b, c), "C"},
			{gate(3, a, b, c), gate(2, a, b, c), "A B"},
		} {
			key := KeyGen(&alpha, tc.issued, scheme)
			key.Policy = tc.edited
			if _, err := key.Open(Seal(y, nil, strings.Fields(tc.held), message)); !errors.Is(err, fo.ErrInvalid) {
				t.Errorf("scheme %d with %s: got %v", scheme, tc.held, err)
			}
		}
	}
}

// Each change keeps every point valid, so only re-encryption can catch it.
func TestEveryPartIsBound(t *testing.T) {
	key := KeyGen(&alpha, leaf("A"), FABEO)
	seal := func() *Ciphertext { return Seal(y, []byte("label"), []string{"A", "B"}, message) }
	other := seal()
	for name, change := range map[string]func(*Ciphertext){
		"label":          func(c *Ciphertext) { c.Label = []byte("other") },
		"C0":             func(c *Ciphertext) { c.Points.G2 = other.Points.G2 },
		"used point":     func(c *Ciphertext) { c.Points.G1[0] = other.Points.G1[0] },
		"unused point":   func(c *Ciphertext) { c.Points.G1[1] = other.Points.G1[1] },
		"unused name":    func(c *Ciphertext) { c.Attributes[1] = "C" },
		"unused dropped": func(c *Ciphertext) { c.Attributes, c.Points.G1 = c.Attributes[:1], c.Points.G1[:1] },
		"seed":           func(c *Ciphertext) { c.Masked[0] ^= 1 },
		"message":        func(c *Ciphertext) { c.Masked[fo.Size-1] ^= 1 },
	} {
		c := seal()
		change(c)
		if _, err := key.Open(c); !errors.Is(err, fo.ErrInvalid) {
			t.Errorf("changed %s: got %v", name, err)
		}
	}
}

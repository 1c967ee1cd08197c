package kpabe

import (
	"bytes"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	bls "github.com/cloudflare/circl/ecc/bls12381"

	"github.com/abec/abec/backend/native/internal/group"
)

var (
	alpha   = group.RandomScalar()
	y       = PublicKey(&alpha)
	message = [MessageSize]byte([]byte("sixteen byte key"))
	schemes = []Scheme{FABEO, GPSW}
	order   = new(big.Int).SetBytes(bls.Order())
)

const alphabet = "ABCDE"

func leaf(name string) *Policy               { return &Policy{Attribute: name} }
func gate(need int, args ...*Policy) *Policy { return &Policy{Need: need, Args: args} }

func randomPolicy(r *rand.Rand, depth int) *Policy {
	if depth == 0 || r.IntN(5) == 0 {
		return leaf(string(alphabet[r.IntN(len(alphabet))]))
	}
	args := make([]*Policy, 2+r.IntN(3))
	for i := range args {
		args[i] = randomPolicy(r, depth-1)
	}
	return gate(1+r.IntN(len(args)), args...)
}

func subset(mask int) []string {
	var names []string
	for i, c := range alphabet {
		if mask>>i&1 == 1 {
			names = append(names, string(c))
		}
	}
	return names
}

// satisfied evaluates p, calling holds for each leaf in order.
func satisfied(p *Policy, holds func(attribute string) bool) bool {
	if len(p.Args) == 0 {
		return holds(p.Attribute)
	}
	count := 0
	for _, arg := range p.Args {
		if satisfied(arg, holds) {
			count++
		}
	}
	return count >= p.Need
}

func in(set []string) func(string) bool {
	return func(name string) bool { return slices.Contains(set, name) }
}

// matrix returns the linear map that share computes: a row for each leaf, and
// a column for the secret and then for each random value.
func matrix(p *Policy) [][]*big.Int {
	rows := make([][]*big.Int, len(p.Leaves()))
	for column, drawn := 0, 0; column <= drawn; column++ {
		drawn = -1
		unit := func() group.Scalar {
			if drawn++; drawn == column {
				return group.SmallScalar(1)
			}
			return group.Scalar{}
		}
		for i, share := range p.share(nil, unit(), unit) {
			rows[i] = append(rows[i], new(big.Int).SetBytes(group.EncodeScalar(&share)))
		}
	}
	return rows
}

// spansSecret reports whether (1, 0, …, 0) is a combination of rows, by
// Gaussian elimination of every column but the first.
func spansSecret(rows [][]*big.Int) bool {
	if len(rows) == 0 {
		return false
	}
	rows = slices.Clone(rows)
	for column := len(rows[0]) - 1; column > 0; column-- {
		at := slices.IndexFunc(rows, func(row []*big.Int) bool { return row[column].Sign() != 0 })
		if at < 0 {
			continue
		}
		pivot := rows[at]
		rows = slices.Delete(rows, at, at+1)
		for i, row := range rows {
			if row[column].Sign() == 0 {
				continue
			}
			rows[i] = make([]*big.Int, column)
			for j := range column {
				v := new(big.Int).Mul(row[j], pivot[column])
				rows[i][j] = v.Mod(v.Sub(v, new(big.Int).Mul(pivot[j], row[column])), order)
			}
		}
	}
	return slices.ContainsFunc(rows, func(row []*big.Int) bool { return row[0].Sign() != 0 })
}

// reachable reports whether pooling keys for the policies gives Z for a
// ciphertext with the held attributes.
//
// Pairing Dᵢ with C₀ gives the exponent s·(λᵢ + h_π(i)·r_ρ(i)). The second part
// can be removed if π(i) is held; otherwise it is an unknown, one for each key,
// attribute and slot. Each key has its own random values; only α is common.
func reachable(held []string, slots func([]string) ([]int, int), policies ...*Policy) bool {
	type unknown struct {
		key, n    int
		attribute string // empty for the nth random value
	}
	columns := map[unknown]int{{}: 0}
	var sparse []map[int]*big.Int
	for key, p := range policies {
		pi := p.Leaves()
		rho, _ := slots(pi)
		for i, row := range matrix(p) {
			entries := map[int]*big.Int{0: row[0]}
			set := func(u unknown, v *big.Int) {
				if columns[u] == 0 {
					columns[u] = len(columns)
				}
				entries[columns[u]] = v
			}
			for n := 1; n < len(row); n++ {
				set(unknown{key, n, ""}, row[n])
			}
			if !slices.Contains(held, pi[i]) {
				set(unknown{key, rho[i], pi[i]}, big.NewInt(1))
			}
			sparse = append(sparse, entries)
		}
	}
	rows := make([][]*big.Int, len(sparse))
	for i, entries := range sparse {
		rows[i] = slices.Repeat([]*big.Int{new(big.Int)}, len(columns))
		for column, v := range entries {
			rows[i][column] = v
		}
	}
	return spansSecret(rows)
}

func TestSecretIsInTheSpanExactlyWhenAllowed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for n := range 60 {
		p := randomPolicy(r, 1+n%3)
		for mask := range 1 << len(alphabet) {
			held := subset(mask)
			if got, want := reachable(held, schemes[n%2].Slots, p), satisfied(p, in(held)); got != want {
				t.Fatalf("policy %d with %v: reachable is %v, allowed is %v", n, held, got, want)
			}
		}
	}
}

func TestPooledKeysReachNoMoreThanEach(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for n := range 300 {
		p, q, held := randomPolicy(r, 2), randomPolicy(r, 2), subset(r.IntN(1<<len(alphabet)))
		want := satisfied(p, in(held)) || satisfied(q, in(held))
		if got := reachable(held, schemes[n%2].Slots, p, q, p); got != want {
			t.Fatalf("case %d: reachable is %v, allowed is %v", n, got, want)
		}
	}
}

func TestOneAttributeNeverSharesASlot(t *testing.T) {
	trap := gate(2, gate(1, leaf("X"), leaf("A")), gate(1, leaf("A"), leaf("Y")))
	oneSlot := func(leaves []string) ([]int, int) { return make([]int, len(leaves)), 1 }
	if !reachable([]string{"X"}, oneSlot, trap) {
		t.Error("the model misses the attack on a shared slot")
	}
	r := rand.New(rand.NewPCG(3, 3))
	for _, scheme := range schemes {
		if reachable([]string{"X"}, scheme.Slots, trap) {
			t.Errorf("scheme %d: X alone reaches the secret", scheme)
		}
		for range 200 {
			pi := randomPolicy(r, 3).Leaves()
			rho, count := scheme.Slots(pi)
			for i := range pi {
				for j := range i {
					if rho[i] == rho[j] && (pi[i] == pi[j] || scheme == GPSW) || count != slices.Max(rho)+1 {
						t.Fatalf("scheme %d gives %v the %d slots %v", scheme, pi, count, rho)
					}
				}
			}
		}

		// The attack on real points: D_X · D_A₂ / D_A₁ would be g₁^α · H(X)^r.
		key := KeyGen(&alpha, trap, scheme)
		d := key.D[1]
		d.Neg()
		d.Add(&d, &key.D[0])
		d.Add(&d, &key.D[2])
		forged := &Key{Policy: leaf("X"), Scheme: scheme, K: key.K[:1], D: []group.G1{d}}
		if _, err := forged.Open(Seal(y, nil, []string{"X"}, message)); !errors.Is(err, ErrInvalid) {
			t.Errorf("scheme %d: the forged key gave %v", scheme, err)
		}
	}
}

func TestSolveUsesTheFewestLeaves(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for n := range 400 {
		p, held := randomPolicy(r, 2), subset(r.IntN(1<<len(alphabet)))
		pi := p.Leaves()
		if len(pi) > 11 {
			continue
		}
		fewest := 0
		for used := range uint(1) << len(pi) {
			i := -1
			ok := satisfied(p, func(name string) bool { i++; return used>>i&1 == 1 && slices.Contains(held, name) })
			if ok && (fewest == 0 || bits.OnesCount(used) < fewest) {
				fewest = bits.OnesCount(used)
			}
		}
		terms, shares := p.solve(in(held)), p.share(nil, alpha, group.RandomScalar)
		var sum group.Scalar
		for _, term := range terms {
			term.omega.Mul(&term.omega, &shares[term.leaf])
			sum.Add(&sum, &term.omega)
		}
		if len(terms) != fewest || (sum == alpha) != (fewest > 0) {
			t.Fatalf("case %d: %d leaves, want %d; secret recovered: %v", n, len(terms), fewest, sum == alpha)
		}
	}
}

func TestOpensExactlyWhenSatisfied(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var sealed []*Ciphertext
	for mask := range 1 << len(alphabet) {
		sealed = append(sealed, Seal(y, []byte("label"), subset(mask), message))
	}
	for n := range 24 {
		key := KeyGen(&alpha, randomPolicy(r, n%4), schemes[n/4%2])
		for range 6 {
			c := sealed[r.IntN(len(sealed))]
			got, err := key.Open(c)
			if satisfied(key.Policy, in(c.Attributes)) {
				if err != nil || !bytes.Equal(got, message[:]) {
					t.Fatalf("policy %d with %v: got %q, %v", n, c.Attributes, got, err)
				}
			} else if !errors.Is(err, ErrUnsatisfied) {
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
		if _, err := splice(ab, cd).Open(c); !errors.Is(err, ErrInvalid) {
			t.Errorf("scheme %d: the parts of two keys gave %v", scheme, err)
		}
	}
}

func TestEditingAKeysPolicyGrantsNothing(t *testing.T) {
	a, b, c := leaf("A"), leaf("B"), leaf("C")
	for _, scheme := range schemes {
		for _, tc := range []struct {
			issued, edited *Policy
			held           string
		}{
			{a, b, "B"},
			{gate(2, a, b), gate(1, a, b), "A"},
			{gate(2, a, b, c), gate(1, a, b, c), "C"},
			{gate(3, a, b, c), gate(2, a, b, c), "A B"},
		} {
			key := KeyGen(&alpha, tc.issued, scheme)
			key.Policy = tc.edited
			if _, err := key.Open(Seal(y, nil, strings.Fields(tc.held), message)); !errors.Is(err, ErrInvalid) {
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
		"C0":             func(c *Ciphertext) { c.C0 = other.C0 },
		"used point":     func(c *Ciphertext) { c.C[0] = other.C[0] },
		"unused point":   func(c *Ciphertext) { c.C[1] = other.C[1] },
		"unused name":    func(c *Ciphertext) { c.Attributes[1] = "C" },
		"unused dropped": func(c *Ciphertext) { c.Attributes, c.C = c.Attributes[:1], c.C[:1] },
		"seed":           func(c *Ciphertext) { c.Masked[0] ^= 1 },
		"message":        func(c *Ciphertext) { c.Masked[MaskedSize-1] ^= 1 },
	} {
		c := seal()
		change(c)
		if _, err := key.Open(c); !errors.Is(err, ErrInvalid) {
			t.Errorf("changed %s: got %v", name, err)
		}
	}
}

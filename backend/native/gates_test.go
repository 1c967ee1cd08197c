package native

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/internal/msp"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/backend/native/internal/lsss/lssstest"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/span"
	"github.com/abec/abec/lang"
)

// gatePolicies has a policy for each kind of gate, and two that nest them, over
// the tags A to G.
var gatePolicies = []string{
	"2 of (A, B, C) or 3 of (A, B, C, D, E, F, G)",
	"(A or B) and 2 of (A, B, C, D) and 4 of (A, B, C, D, E, F, G)",
	"(A or B or C) and 2 of (D, E, F, G) and 4 of (A, B, C, D, E, F, G)",
	"(A and B) or (C and D) or (A and E and D) or (C and E and B)",
	"(A and B) or (C and D) or 3 of (A, B, C, D, E)",
	"2 of (A and F, B, C) or 3 of (A and F, B, C, D, G, E or A)",
	"2 of (F, G, (A or B) and 3 of (A, B, C, D, E))",
}

var withGates = compiler.Options{Gates: true}

func tagsOf(set int) (tags []string) {
	for i, c := range "ABCDEFG" {
		if set>>i&1 == 1 {
			tags = append(tags, string(c))
		}
	}
	return tags
}

func allows(r *compiler.Result, tags []string) bool {
	return len(tags) > 0 && lang.Eval(r.Policy.Expr, attrsOf("A", strings.Join(tags, "|")))
}

func TestGatesGiveTheSecretToJustTheAllowedSets(t *testing.T) {
	secret := group.RandomScalar()
	for _, source := range gatePolicies {
		r := compile(t, source, withGates)
		p := must(formulaOf(r, KeyPolicy))
		if !p.HasGate() {
			t.Fatalf("%s has no gate", source)
		}
		shares := p.Share(secret, group.RandomScalar)
		for set := range 1 << 7 {
			held := tagsOf(set)
			var sum group.Scalar
			for _, term := range p.Solve(lssstest.In(held)) {
				if !slices.Contains(held, p.Leaves()[term.Leaf]) {
					t.Fatalf("%s: %v uses a leaf that it lacks", source, held)
				}
				term.Omega.Mul(&term.Omega, &shares[term.Leaf])
				sum.Add(&sum, &term.Omega)
			}
			if want := allows(r, held); (sum == secret) != want || lssstest.Reachable(held, lsss.Slots, p) != want {
				t.Fatalf("%s: solving or elimination does not give %v for %v", source, want, held)
			}
		}
	}
}

// Keys with the same gate have the same matrix, so a pool has copies of each.
func TestNoPoolOfKeysWithGatesReachesTheSecret(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var results []*compiler.Result
	for _, source := range gatePolicies {
		for _, names := range [][]string{nil, {"A", "G", "G", "A", "B", "E", "E", "B"}} {
			results = append(results, compile(t, strings.NewReplacer(names...).Replace(source), withGates))
		}
	}
	pooled := 0
	for range 40 {
		held := tagsOf(random.IntN(1 << 7))
		var pool []*lsss.Policy
		for _, r := range results {
			if !allows(r, held) && len(pool) < 6 && random.IntN(2) == 0 {
				p := must(formulaOf(r, KeyPolicy))
				pool = append(pool, p, p)
			}
		}
		if pooled += len(pool); lssstest.Reachable(held, lsss.Slots, pool...) {
			t.Fatalf("%d denied keys together open a file for %v", len(pool), held)
		}
	}
	if pooled < 100 {
		t.Errorf("only %d keys were pooled", pooled)
	}
}

func TestKeysUseTheMatrixOfTheTargetMSP(t *testing.T) {
	for _, source := range append([]string{"A", "(A or B) and 2 of (C, D and E, 3 of (A, F, G, H)) and x < 6#4"}, gatePolicies...) {
		var printed struct {
			Rows []struct {
				Attribute string
				Vector    []string
			}
		}
		if err := json.Unmarshal([]byte(must(msp.Program(compile(t, source, withGates)))), &printed); err != nil {
			t.Fatal(err)
		}
		p := issue(compile(t, source, withGates), FABEO).policy.formula
		var got, want []string
		for _, row := range printed.Rows {
			got = append(got, fmt.Sprint(row.Attribute, row.Vector))
		}
		for i, row := range lssstest.Matrix(p) {
			want = append(want, fmt.Sprint(p.Leaves()[i], row))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s:\nprinted %v\nshared  %v", source, got, want)
		}
	}
}

func TestBothModesOpenWithGates(t *testing.T) {
	for i, source := range gatePolicies {
		r := compile(t, source, withGates)
		key, file := must(ReadKey(bytes.NewReader(issue(r, []Scheme{FABEO, GPSW}[i%2]).Bytes()))), encryptFor(r)
		for _, list := range []string{"A|B|D|E|G", "A|D|F"} {
			attrs := attrsOf(source, list)
			_, kp := decrypt(encrypt(attrs, ""), key)
			_, cp := decrypt(file, issueFor(attrs, lang.Bits))
			if want := lang.Eval(r.Policy.Expr, attrs); want && (kp != nil || cp != nil) || !want && (!is[*DeniedError](kp) || !is[*DeniedError](cp)) {
				t.Errorf("%s with %s: got %v and %v, want allowed = %v", source, list, kp, cp, want)
			}
		}
		if info := must(Inspect(bytes.NewReader(file)))[0]; info.Version != 2 || info.Source == "" || len(info.Lowered) != r.After {
			t.Errorf("%s: got %+v", source, info)
		}
	}
}

func TestOnlyAGateMakesVersion2(t *testing.T) {
	for _, tc := range []struct {
		source      string
		opts        compiler.Options
		want, other string
	}{
		{gatePolicies[0], withGates, "v2", "v1"},
		{gatePolicies[0], compiler.Options{}, "v1", "v2"},
		{"2 of (A, B, C) and D", withGates, "v1", "v2"},
	} {
		r := compile(t, tc.source, tc.opts)
		key, raw := issue(r, FABEO).Bytes(), stanzaOf(encryptFor(r))
		if !bytes.HasPrefix(key, []byte("abec-key/"+tc.want)) || raw.Args[0] != tc.want || fmt.Sprint("v", must(Inspect(bytes.NewReader(key)))[0].Version) != tc.want {
			t.Errorf("%s: the key or the stanza is not %s", tc.source, tc.want)
		}
		raw.Args[0] = tc.other
		_, keyErr := ReadKey(bytes.NewReader(withChecksum(bytes.Replace(unsummed(key), []byte(tc.want), []byte(tc.other), 1))))
		if _, err := parseStanza(raw); !errors.Is(err, ErrDamaged) || !errors.Is(keyErr, ErrDamaged) {
			t.Errorf("%s as %s: got %v and %v", tc.source, tc.other, keyErr, err)
		}
	}
}

func TestGatesOfAnotherModulusAreRefused(t *testing.T) {
	r := compile(t, gatePolicies[3], compiler.Options{Gates: true, Modulus: big.NewInt(65537)})
	if _, err := Setup().KeyGen(r, FABEO); err == nil || !strings.Contains(err.Error(), "another modulus") {
		t.Errorf("got %v", err)
	}
}

func TestStoredGatesAreBounded(t *testing.T) {
	reads := func(encoded []byte) bool {
		s := cryptobyte.String(append(encoded, make([]byte, 1<<14*group.G1Size)...))
		return readFormula(&s, CiphertextPolicy) != nil
	}
	g := must(span.AnyLevel([]span.Group{{Size: 2, Need: 2}, {Size: 3, Need: 3}}))
	good := encodeFormula(over(g, leaf("A"), "B"))
	if !reads(good) {
		t.Fatal("a good gate is refused")
	}
	for name, description := range map[string][]byte{"another width": {1, 0, 2, 2, 4, 3}, "unknown kind": {9, 0, 2, 2, 3, 3}, "need above width": {1, 0, 2, 2, 3, 200}} {
		if reads(bytes.Replace(good, g.Bytes(), description, 1)) {
			t.Errorf("%s is read", name)
		}
	}
}

// over returns g with the given first argument, and new leaves for the others.
func over(g *span.Gate, first *lsss.Policy, name string) *lsss.Policy {
	p := &lsss.Policy{Gate: g, Args: []*lsss.Policy{first}}
	for len(p.Args) < g.Width() {
		p.Args = append(p.Args, leaf(fmt.Sprint(name, len(p.Args))))
	}
	return p
}

// How large a gate is as a formula is no part of the format, so it may stop a
// file from being described but never from being opened.
func TestGatesOfAHugeMeaning(t *testing.T) {
	g, p := must(span.AnyLevel([]span.Group{{Size: 2, Need: 1}, {Size: 1, Need: 2}})), leaf("A")
	for i := range 70 { // each doubles the formula of its first argument
		p = over(g, p, fmt.Sprint("B", i, "_"))
	}
	file := encryptStored("A", p)
	if got, err := decrypt(file, issueFor(attrsOf("", "A"), lang.Bits)); got != message {
		t.Errorf("got %q, %v", got, err)
	}
	stranger := issueFor(attrsOf("", "C"), lang.Bits)
	size := allocated(func() {
		if _, err := decrypt(file, stranger); !is[*DeniedError](err) {
			t.Errorf("got %v", err)
		}
		if info := must(Inspect(bytes.NewReader(file)))[0]; info.Source != "" || !strings.HasSuffix(info.Circuit, " …") {
			t.Errorf("got the source %q and a circuit of %d bytes", info.Source, len(info.Circuit))
		}
	})
	if size > 16<<20 {
		t.Errorf("describing it allocated %d MiB", size>>20)
	}
}

// Writing out one of these gates tries 1,024 sets, and allocates 90 kB.
func TestCostlyGatesAreNotWrittenOut(t *testing.T) {
	g, root := must(span.Pattern(1023, slices.Repeat([]uint16{1023}, span.MaxPattern))), gate(1)
	for i := range 1000 {
		root.Args = append(root.Args, over(g, leaf("A"), fmt.Sprint("B", i, "_")))
	}
	hostile, key := forge(cpMaster.PublicKey(), stanza{policy: &storedPolicy{lang.Bits, "A", root}}), issueFor(attrsOf("", "C"), lang.Bits)
	var err error
	if size := allocated(func() { _, err = key.WithLimit(100).Unwrap(hostile) }); size > 24<<20 || !errors.Is(err, ErrLimit) {
		t.Errorf("got %v after allocating %d MiB", err, size>>20)
	}
	if c, _ := circuitOf(root, proofSteps/100); c != nil {
		t.Error("the gates were written out beyond the budget")
	}
}

func goldenV2(name string) []byte { return must(os.ReadFile("testdata/v2/" + name)) }

// The golden files of version 2 have one gate of each kind under an AND, so a
// change to any matrix stops them from opening.
func TestGoldenFilesWithGates(t *testing.T) {
	key := must(ReadKey(bytes.NewReader(goldenV2("gates.key"))))
	if !bytes.Equal(key.Bytes(), goldenV2("gates.key")) {
		t.Error("the key is written differently")
	}
	for file, key := range map[string]*Key{"allowed.age": key, "gates.age": must(ReadKey(bytes.NewReader(goldenV2("reader.key"))))} {
		if got, err := decrypt(goldenV2(file), key); err != nil || got != "golden\n" {
			t.Errorf("%s: got %q, %v", file, got, err)
		}
	}
	if _, err := decrypt(golden("allowed.age"), key); !is[*DeniedError](err) {
		t.Errorf("got %v", err)
	}
	if _, err := decrypt(goldenV2("gates.age"), goldenAttributeKey()); !is[*DeniedError](err) {
		t.Errorf("got %v", err)
	}
	var kinds []byte
	for _, arg := range key.policy.formula.Args {
		kinds = append(kinds, arg.Gate.Bytes()[0])
	}
	if !bytes.Equal(kinds, []byte{1, 2, 3, 4, 5}) {
		t.Errorf("the key has gates of the kinds %v", kinds)
	}
}

package native

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"filippo.io/age"
	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/backend/native/internal/lsss/lssstest"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

var cpMaster = must(SetupMode(CiphertextPolicy))

// issueFor returns an attribute key that has been through its file format.
func issueFor(attrs lang.Attrs, encoding lang.Encoding) *Key {
	return must(ReadKey(bytes.NewReader(must(cpMaster.AttributeKey(attrs, encoding)).Bytes())))
}

func encryptFor(policy *compiler.Result) []byte {
	return encryptTo(message, must(cpMaster.PublicKey().PolicyRecipient(policy)))
}

// encryptStored encrypts faithfully to a formula, under any text.
func encryptStored(source string, formula *lsss.Policy) []byte {
	return encryptTo(message, must(cpMaster.PublicKey().recipient(stanza{policy: &storedPolicy{lang.Bits, source, formula}})))
}

func goldenAttributeKey() *Key { return must(ReadKey(bytes.NewReader(golden("cp/reader.key")))) }

var leaf, gate = lssstest.Leaf, lssstest.Gate

func TestAttributeKeysOpenExactlyWhenTheEvaluatorAllows(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(36) {
		c := langtest.Random(seed)
		opts := compiler.Options{
			Encoding:  []lang.Encoding{lang.Bits, lang.Prefix, CiphertextPolicy.DefaultEncoding()}[seed%3],
			Heuristic: []compiler.Heuristic{compiler.Auto, compiler.Auto, compiler.Auto, compiler.None}[seed%4],
			Effort:    compiler.EffortFast,
		}
		policy, err := compiler.Compile(t.Context(), lang.Source{Text: c.Source}, opts)
		if err != nil && !slices.Contains(c.Allows, true) {
			continue // nothing satisfies it
		}
		file := encryptFor(must(policy, err))
		tried := map[bool]int{}
		for i, list := range c.Lists {
			allowed := c.Allows[i]
			if list == "" || tried[allowed] == 2 {
				continue
			}
			tried[allowed]++
			verdicts[allowed]++
			got, err := decrypt(file, issueFor(attrsOf(c.Source, list), opts.Encoding))
			if allowed && got != message || !allowed && (!is[*DeniedError](err) || !strings.Contains(err.Error(), "; the key has ")) {
				t.Errorf("%s\nwith %s: allowed is %v, but got %q, %v", c.Source, list, allowed, got, err)
			}
		}
	}
	if verdicts[true] < 40 || verdicts[false] < 40 {
		t.Errorf("too few cases: %v", verdicts)
	}
}

func TestAttributeKeyRefusals(t *testing.T) {
	for _, tc := range []struct {
		policy, schema, list string
		encoding             lang.Encoding
		want                 error
	}{
		{declarations + "Month in 2..5", declarations, "Month=7", lang.Bits, &DeniedError{[]string{"needs Month in 2..5; the key has Month=7"}}},
		{declarations + "Month in 2..5", "", "Month=3", lang.Bits, &MismatchError{[]string{"schema mismatch: Month is 1..12 in the file, but uint32 in the key"}}},
		{"Age > 5", "", "Age=7", lang.Prefix, &MismatchError{[]string{`encoding mismatch: Age is encoded as "bits" in the file, but as "prefix" in the key`}}},
		{
			"attr Dept: enum(cardio, neuro)\nDept != neuro", "attr Dept: enum(onco, cardio)", "Dept=onco", lang.Bits,
			&DeniedError{[]string{"the key has Dept=onco, a value that the file does not know"}},
		},
	} {
		_, err := decrypt(encryptFor(compile(t, tc.policy, compiler.Options{})), issueFor(attrsOf(tc.schema, tc.list), tc.encoding))
		if diff := cmp.Diff(tc.want, err); diff != "" {
			t.Errorf("%s with %s (-want +got):\n%s", tc.policy, tc.list, diff)
		}
	}
	foreign := must(must(SetupMode(CiphertextPolicy)).AttributeKey(attrsOf("", "A"), lang.Bits))
	if _, err := decrypt(encryptFor(compile(t, "A", compiler.Options{})), foreign); !is[*AuthorityError](err) {
		t.Errorf("another authority: got %v", err)
	}
}

func TestOneRecipientEncryptsManyFilesAtOnce(t *testing.T) {
	r := must(cpMaster.PublicKey().PolicyRecipient(compile(t, "2 of (A, B, C)", compiler.Options{})))
	key := issueFor(attrsOf("", "A|C"), lang.Bits)
	var all sync.WaitGroup
	c0 := make([]string, 4)
	for i := range c0 {
		all.Go(func() {
			file := encryptTo(fmt.Sprint(i), r)
			if got, err := decrypt(file, key); got != fmt.Sprint(i) {
				t.Errorf("file %d: got %q, %v", i, got, err)
			}
			c0[i] = string(must(parseStanza(stanzaOf(file))).points.G2[0])
		})
	}
	all.Wait()
	if slices.Sort(c0); len(slices.Compact(c0)) != len(c0) {
		t.Error("two files have the same exponent")
	}
}

func TestPitfallModesStayApart(t *testing.T) {
	policy, attrs := compile(t, "A", compiler.Options{}), attrsOf("", "A")
	second := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"KeyGen":          second(cpMaster.KeyGen(policy, "")),
		"Recipient":       second(cpMaster.PublicKey().Recipient(attrs, "")),
		"AttributeKey":    second(master.AttributeKey(attrs, lang.Bits)),
		"PolicyRecipient": second(master.PublicKey().PolicyRecipient(policy)),
		"policy key":      second(decrypt(encryptFor(policy), issue(policy, ""))),
		"attribute key":   second(decrypt(encrypt(attrs, ""), issueFor(attrs, lang.Bits))),
	} {
		if !is[*ModeError](err) || errors.Is(err, age.ErrIncorrectIdentity) != strings.HasSuffix(name, " key") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := SetupMode("both"); err == nil {
		t.Error("an unknown mode was accepted")
	}

	// Even one α gives two authorities, and H differs: a key-policy file is a
	// power of H(u) and of g₂, and so would otherwise be most of an attribute key.
	twin := newMasterKey(KeyPolicy, cpMaster.alpha.get())
	if twin.public.authority == cpMaster.public.authority || bytes.Equal(twin.Bytes(), cpMaster.Bytes()) {
		t.Error("the modes share a key file")
	}
	file, key := must(parseStanza(stanzaOf(encrypt(attrs, "")))).points, issueFor(attrs, lang.Bits).cp.get().Points
	p, q := make([]group.G1, 2), make([]group.G2, 2)
	must(0, group.DecodeAll(q, [][]byte{key.G2[0], file.G2[0]}, p, [][]byte{file.G1[0], key.G1[1]}))
	if p[0].Neg(); group.PairProduct([]*group.G1{&p[0], &p[1]}, []*group.G2{&q[0], &q[1]}).IsIdentity() {
		t.Error("the modes hash an attribute to one point")
	}
}

// A later optimiser compiles the text differently, so decryption must take the
// circuit from the file, and the transform must bind both.
func TestPitfallEveryByteIsBound(t *testing.T) {
	key := issueFor(attrsOf("", "A|B"), lang.Bits)
	file := encryptStored("A and B or C", gate(1, gate(2, leaf("B"), leaf("A"), leaf("C")), leaf("C")))
	if got, err := decrypt(file, key); got != message {
		t.Fatalf("got %q, %v", got, err)
	}
	if info := must(Inspect(bytes.NewReader(file)))[0]; info.Source == "" {
		t.Error("another circuit for the same text was not proved")
	}
	original := stanzaOf(file)
	for i := range unsummed(original.Body) {
		body := unsummed(original.Body)
		body[i] ^= 1 << (i % 8)
		if _, err := key.Unwrap(stanzas{{Type: original.Type, Args: original.Args, Body: withChecksum(body)}}); err == nil {
			t.Fatalf("a change to byte %d was accepted", i)
		}
	}
}

func TestPitfallTextThatLiesIsNotShown(t *testing.T) {
	month := must(formulaOf(compile(t, declarations+"Month >= 3", compiler.Options{}), CiphertextPolicy))
	intern, visitor := issueFor(attrsOf("", "Intern"), lang.Bits), issueFor(attrsOf("", "Visitor"), lang.Bits)
	open := gate(1, leaf("Board"), leaf("Intern"))
	for source, formula := range map[string]*lsss.Policy{
		"Board":                        open,
		"Board and Intern":             open,
		"Board or Intern or Auditor":   open,
		"Board ( only":                 open,
		"attr Board: uint8":            open,
		"import \"board.abe\"\nBoard":  open,
		declarations + "Month >= 4":    month,
		"attr Month: 0..15\nMonth > 2": month,

		`attr S: set of string  S has all {} and "a" in S`: leaf("$1/S/stringset/present"),
		`attr s: string  s == "a" or s == "b" and Board`:   gate(1, leaf("$1/s/string/a"), leaf("$1/s/string/b")),
		`attr n: uint8 as ladder  n >= 16 and n <= 47`:     leaf("$1/n/u8/l16/1ge1"),
		`attr D: enum(a, b)  D == a or (D == b and Board)`: gate(1, leaf("$1/D/enum/a"), leaf("$1/D/enum/b")),
	} {
		if formula != open {
			must(lang.Parse(lang.Source{Text: source})) // so that only the proof can tell
		}
		file := encryptStored(source, formula)
		if info := must(Inspect(bytes.NewReader(file)))[0]; info.Source != "" || info.Circuit != formatFormula(formula) {
			t.Errorf("%q: Inspect gave %+v", source, info)
		}
		if _, err := decrypt(file, visitor); !is[*DeniedError](err) || strings.Contains(err.Error(), "needs") {
			t.Errorf("%q: got %v", source, err)
		}
		if _, err := decrypt(file, intern); (err == nil) != (formula == open) {
			t.Errorf("%q: the text decided: %v", source, err)
		}
	}
	info := must(Inspect(bytes.NewReader(encryptStored("// Board only\nlet secret = Board\npolicy p = Intern or Board", open))))[0]
	if info.Source != "policy p = Intern or Board\n" || info.Circuit != `("Board" or "Intern")` {
		t.Errorf("what the proof does not cover is shown: %+v", info)
	}
}

func TestPitfallCircuitIsBounded(t *testing.T) {
	most := formulaBounds[CiphertextPolicy]
	distinct := func(n int) (leaves []*lsss.Policy) {
		for _, name := range numbered("%x", n) {
			leaves = append(leaves, leaf(name))
		}
		return leaves
	}
	for name, build := range map[string]func(extra int) *lsss.Policy{
		"shares":    func(extra int) *lsss.Policy { return gate(1, distinct(most.shares+extra)...) },
		"slots":     func(extra int) *lsss.Policy { return gate(1, slices.Repeat(distinct(1), most.slots+extra)...) },
		"threshold": func(extra int) *lsss.Policy { return gate(2, distinct(most.threshold+extra)...) },
		"depth": func(extra int) *lsss.Policy {
			root := leaf("A")
			for i, other := range distinct(most.depth + extra) {
				root = gate(1+i%2, root, other)
			}
			return root
		},
	} {
		for extra := range 2 {
			formula := build(extra)
			st := stanza{policy: &storedPolicy{encoding: lang.Bits, formula: formula}}
			raw := forge(cpMaster.PublicKey(), st)[0]
			if _, err := parseStanza(raw); errors.Is(err, ErrDamaged) != (extra == 1) || len(raw.Body) > maxStanzaSize {
				t.Errorf("%d more %s than the bound: got %v", extra, name, err)
			}

			root, names := circuitOf(formula, proofSteps)
			r := &compiler.Result{Circuit: root}
			for _, name := range names {
				r.Attributes = append(r.Attributes, compiler.Attribute{Name: name})
			}
			if _, err := formulaOf(r, CiphertextPolicy); errors.Is(err, ErrLimit) != (extra == 1) {
				t.Errorf("%d more %s than the bound: the writer gave %v", extra, name, err)
			}
		}
	}
	if text := formatFormula(gate(1, slices.Repeat([]*lsss.Policy{leaf(strings.Repeat("x", maxNameSize))}, most.slots)...)); len(text) > 100<<10 {
		t.Errorf("a circuit is shown in %d bytes", len(text))
	}
}

// The optimiser takes it that two values cannot occur: with the bits of both 1
// and 2, a key would also be one for 0 and for 3.
func TestPitfallOneValueInAKey(t *testing.T) {
	const schema = "attr n: 0..3\nattr Dept: enum(a, b)"
	for _, lists := range [][2]string{{"n=1", "n=2"}, {"Dept=a", "Dept=b"}} {
		both := lang.Attrs{Values: append(attrsOf(schema, lists[0]).Values, attrsOf(schema, lists[1]).Values...)}
		if _, err := cpMaster.AttributeKey(both, lang.Bits); err == nil {
			t.Errorf("a key was issued for %v", lists)
		}
	}
	if both, err := lang.ParseAttrs(lang.Source{Text: "n=1|n=2", Dialect: lang.OpenABE}, nil); err == nil {
		if _, err := cpMaster.AttributeKey(both, lang.Bits); err == nil {
			t.Error("a key was issued for a list of OpenABE's with two values")
		}
	}
	for name, try := range map[string]func() (*Key, error){
		"no attribute": func() (*Key, error) { return cpMaster.AttributeKey(lang.Attrs{}, lang.Bits) },
		"no encoding":  func() (*Key, error) { return cpMaster.AttributeKey(attrsOf("", "A"), "") },
	} {
		if _, err := try(); err == nil {
			t.Errorf("a key was issued with %s", name)
		}
	}
}

// A caller can change a Result, and no reader would take these names.
func TestNamesThatCannotBeReadAreNotWritten(t *testing.T) {
	for _, name := range []string{"", "\xff"} {
		r := compile(t, "A", compiler.Options{})
		r.Attributes[0].Name = name
		_, file := cpMaster.PublicKey().PolicyRecipient(r)
		if _, key := master.KeyGen(r, ""); file == nil || key == nil {
			t.Errorf("%q: got %v and %v", name, file, key)
		}
	}
}

func TestAttributeKeyWithABadPoint(t *testing.T) {
	file := unsummed(issueFor(attrsOf("", "A|B"), lang.Bits).Bytes())
	copy(file[len(file)-group.G1Size:], append([]byte{0x80}, make([]byte, group.G1Size-1)...)) // of order 3
	file = withChecksum(file)
	_, inspected := Inspect(bytes.NewReader(file))
	_, used := decrypt(encryptFor(compile(t, "B", compiler.Options{})), must(ReadKey(bytes.NewReader(file))))
	for _, err := range []error{inspected, used} {
		if !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "attribute key") {
			t.Errorf("got %v", err)
		}
	}
}

func TestGoldenPolicyFiles(t *testing.T) {
	old := must(ReadMasterKey(bytes.NewReader(golden("cp/master.key"))))
	if !bytes.Equal(old.PublicKey().Bytes(), golden("cp/public.key")) {
		t.Error("the master key gives another public key")
	}
	key, file := must(Inspect(bytes.NewReader(golden("cp/reader.key"))))[0], must(Inspect(bytes.NewReader(golden("cp/allowed.age"))))[0]
	if key.Attributes == "" || file.Source == "" {
		t.Fatalf("a text is no longer confirmed: %+v, %+v", key, file)
	}

	// Old and new keys open old and new files.
	fresh := encryptTo("golden\n", must(old.PublicKey().PolicyRecipient(compile(t, file.Source, compiler.Options{Encoding: file.Encoding}))))
	for i, key := range []*Key{goldenAttributeKey(), must(old.AttributeKey(attrsOf(file.Source, key.Attributes), key.Encoding))} {
		for _, file := range [][]byte{golden("cp/allowed.age"), fresh} {
			if got, err := decrypt(file, key); err != nil || got != "golden\n" {
				t.Errorf("key %d: got %q, %v", i, got, err)
			}
		}
		const want = "denied: needs Month in 6..8; the key has Month=3"
		if _, err := decrypt(golden("cp/denied.age"), key); err == nil || err.Error() != want {
			t.Errorf("key %d: got %v, want %s", i, err, want)
		}
	}
}

// OpenABE's file for the running example has 23,434 bytes.
func TestRunningExampleFitsAPacket(t *testing.T) {
	policy := compile(t, string(must(os.ReadFile("../../inputs/archive.abe"))), compiler.Options{Encoding: CiphertextPolicy.DefaultEncoding(), Gates: true})
	if size := len(encryptTo("hello", must(cpMaster.PublicKey().PolicyRecipient(policy)))); size > 1500 {
		t.Errorf("the file for 5 bytes has %d", size)
	}
}

func TestGoldenLadderFiles(t *testing.T) {
	key := must(ReadKey(bytes.NewReader(golden("cp/ladder.key"))))
	if got, err := decrypt(golden("cp/ladder.age"), key); got != "golden\n" {
		t.Errorf("got %q, %v", got, err)
	}
	for _, name := range []string{"cp/ladder.key", "cp/ladder.age"} {
		if info := must(Inspect(bytes.NewReader(golden(name))))[0]; info.Source == "" || info.Encoding != lang.Ladder {
			t.Errorf("%s: its text is no longer confirmed: %+v", name, info)
		}
	}
}

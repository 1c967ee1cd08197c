package native

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// stanzas is a recipient that writes just those.
type stanzas []*age.Stanza

func (s stanzas) Wrap([]byte) ([]*age.Stanza, error) { return s, nil }

// forge returns a well-formed stanza whose points are the generators, as anyone
// can write at no cost.
func forge(public *PublicKey, st stanza) stanzas {
	st.mode, st.authority = public.mode, public.authority
	st.encodeHead()
	one := group.SmallScalar(1)
	g2, g1 := st.shape()
	st.points = fo.Points{
		G2: slices.Repeat([][]byte{group.G2Generator().Mul(&one).BytesCompressed()}, g2),
		G1: slices.Repeat([][]byte{group.G1Generator().Mul(&one).BytesCompressed()}, g1),
	}
	return stanzas{st.encode()}
}

// allocated returns all the bytes that run allocates, which bounds its peak.
func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAgesLimits(t *testing.T) {
	key := issue(compile(t, "A", compiler.Options{}), "")
	good := must(master.PublicKey().Recipient(attrsOf("", "A"), ""))
	large := must(master.PublicKey().Recipient(lang.Attrs{Tags: numbered("t%03d"+strings.Repeat("x", 4000), 110)}, ""))
	others := func(n int) []age.Recipient {
		return append(slices.Repeat([]age.Recipient{stanzas{{Type: "other"}}}, n), good)
	}
	for reason, recipients := range map[string][]age.Recipient{"exceeds 2 MiB": {large, large, good}, "more than 1024": others(1024)} {
		var file bytes.Buffer
		_, early := EncryptTo(&file, recipients...)
		unreadable := encryptTo(message, recipients...)
		_, late := decrypt(unreadable, key)
		_, inspected := Inspect(bytes.NewReader(unreadable))
		for _, err := range []error{early, late, inspected} {
			if !errors.Is(err, ErrLimit) || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), reason) || file.Len() > 0 {
				t.Errorf("got %v after %d bytes, want %q", err, file.Len(), reason)
			}
		}
	}

	var file bytes.Buffer
	w := must(EncryptTo(&file, others(1023)...))
	must(io.WriteString(w, message))
	must(0, w.Close())
	if got, err := decrypt(file.Bytes(), key); got != message {
		t.Errorf("1,024 stanzas: got %q, %v", got, err)
	}
}

func TestOrderOfStanzasDoesNotMatter(t *testing.T) {
	for folder, key := range map[string]*Key{"": goldenKey(), "cp/": goldenAttributeKey()} {
		good := stanzaOf(golden(folder + "allowed.age"))
		malformed, tampered := *good, *good
		malformed.Body = withChecksum(append(unsummed(good.Body), 0))
		tampered.Body = unsummed(good.Body)
		tampered.Body[len(tampered.Body)-1] ^= 1
		tampered.Body = withChecksum(tampered.Body)
		for other, want := range map[*age.Stanza]error{&malformed: ErrDamaged, &tampered: nil} {
			for _, both := range []stanzas{{good, other}, {other, good}} {
				if _, err := key.Unwrap(both); !errors.Is(err, want) {
					t.Errorf("%v: got %v, want %v", key, err, want)
				}
			}
		}
	}
}

func TestInspectBesideALaterStanza(t *testing.T) {
	later := stanzas{{Type: "abec", Args: []string{"v99", "more"}}}
	infos, err := Inspect(bytes.NewReader(encryptTo(message, later, stanzas{stanzaOf(golden("allowed.age"))})))
	if err != nil || len(infos) != 2 || infos[0].Version != 99 || infos[1].Version != 1 || infos[1].Attributes == "" {
		t.Errorf("got %+v, %v", infos, err)
	}
	if _, err := Inspect(bytes.NewReader(encryptTo(message, later))); !errors.Is(err, ErrVersion) {
		t.Errorf("alone: got %v", err)
	}
}

func TestLaterAgeVersion(t *testing.T) {
	file := bytes.Replace(golden("allowed.age"), []byte("org/v1"), []byte("org/v2"), 1)
	_, decrypted := decrypt(file, goldenKey())
	_, inspected := Inspect(bytes.NewReader(file))
	if !errors.Is(decrypted, ErrVersion) || !errors.Is(inspected, ErrVersion) {
		t.Errorf("got %v and %v", decrypted, inspected)
	}
}

func TestArmour(t *testing.T) {
	var out bytes.Buffer
	w := armor.NewWriter(&out)
	must(w.Write(golden("allowed.age")))
	must(0, w.Close())
	for _, file := range []string{out.String(), "\n" + strings.ReplaceAll(out.String(), "\n", "\r\n")} {
		if got, err := decrypt([]byte(file), goldenKey()); got != "golden\n" || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
		if infos, err := Inspect(strings.NewReader(file)); err != nil || infos[0].Attributes == "" {
			t.Errorf("got %+v, %v", infos, err)
		}
		for _, n := range []int{40, len(file) / 2, len(file) - 10} {
			if _, err := decrypt([]byte(file[:n]), goldenKey()); !errors.Is(err, ErrDamaged) {
				t.Errorf("cut to %d bytes: got %v", n, err)
			}
		}
	}
}

func TestStrictFields(t *testing.T) {
	key := issue(compile(t, "A", compiler.Options{}), "")
	for name, list := range map[string]storedList{
		"no encoding":            {"", "", "B", []string{"B"}},
		"encoding not UTF-8":     {"\xff", "", "B", []string{"B"}},
		"declarations not UTF-8": {"bits", "\xff", "B", []string{"B"}},
		"list not UTF-8":         {"bits", "", "\xff", []string{"B"}},
		"name not UTF-8":         {"bits", "", "B", []string{"\xff"}},
		"empty name":             {"bits", "", "B", []string{"", "B"}},
	} {
		if _, err := key.Unwrap(forge(master.PublicKey(), stanza{list: &list})); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}

	// The page allows any encoding, so that a later one needs no new version.
	future := must(master.PublicKey().recipient(stanza{list: &storedList{"future", "", "A", []string{"A"}}}))
	if _, err := decrypt(encryptTo(message, future), key); err != nil {
		t.Errorf("an unknown encoding: %v", err)
	}
}

func TestLimit(t *testing.T) {
	names := append([]string{"A"}, numbered("t%05d", 17_999)...)
	key := issue(compile(t, "A", compiler.Options{}), "")
	hostile := forge(master.PublicKey(), stanza{list: &storedList{encoding: lang.Bits, names: names}})
	if _, err := key.WithLimit(1000).Unwrap(hostile); !errors.Is(err, ErrLimit) {
		t.Errorf("18,000 names: got %v", err)
	}

	// The limit is on all the stanzas for the authority together.
	two := must(master.PublicKey().Recipient(attrsOf("", "A|B"), ""))
	policy := must(cpMaster.PublicKey().PolicyRecipient(compile(t, "A or B", compiler.Options{})))
	file := encryptTo(message, two, two, policy, policy)
	for _, key := range []*Key{key, issueFor(attrsOf("", "A"), lang.Bits)} {
		for limit, want := range map[int]error{3: ErrLimit, 4: nil, 0: nil} {
			if _, err := decrypt(file, key.WithLimit(limit)); !errors.Is(err, want) {
				t.Errorf("%v with the limit %d: got %v", key, limit, err)
			}
		}
	}
}

func TestInspectWithLimit(t *testing.T) {
	policy, attrs := compile(t, "A or B", compiler.Options{}), attrsOf("", "A|B")
	kp, cp := must(master.PublicKey().Recipient(attrs, "")), must(cpMaster.PublicKey().PolicyRecipient(policy))
	for name, tc := range map[string]struct {
		file []byte
		size int
	}{
		"header":        {encryptTo(message, kp, cp, kp), 6},
		"policy key":    {issue(policy, "").Bytes(), 2},
		"attribute key": {issueFor(attrs, lang.Bits).Bytes(), 2},
		"recipient":     {must(RecipientBytes(cp)), 2},
	} {
		for limit, want := range map[int]error{tc.size - 1: ErrLimit, tc.size: nil} {
			if _, err := InspectWithLimit(bytes.NewReader(tc.file), limit); !errors.Is(err, want) {
				t.Errorf("%s with the limit %d: got %v", name, limit, err)
			}
		}
	}

	// The limit comes before any point is decoded, even an earlier stanza's.
	bad := must(parseStanza(stanzaOf(encryptTo(message, kp))))
	bad.points = blankPoints(bad.shape())
	file := encryptTo(message, stanzas{bad.encode()}, cp)
	for limit, want := range map[int]error{3: ErrLimit, 4: ErrDamaged} {
		if _, err := InspectWithLimit(bytes.NewReader(file), limit); !errors.Is(err, want) {
			t.Errorf("bad points with the limit %d: got %v", limit, err)
		}
	}
}

func TestOtherRecipientsTakeNoneOfAProofsBudget(t *testing.T) {
	r := must(cpMaster.PublicKey().PolicyRecipient(compile(t, "Age > 30 and Grade < 5", compiler.Options{})))
	file := encryptTo(message, r, slices.Repeat(stanzas{{Type: "other"}}, 1000))
	if info := must(Inspect(bytes.NewReader(file)))[0]; info.Source == "" {
		t.Error("the policy was not proved")
	}
}

func TestHugeListIsRefusedEarly(t *testing.T) {
	list := attrsOf("", strings.Join(numbered("a%04d"+strings.Repeat("x", 4000)+"=1#64", 2000), "|"))
	for mode, try := range map[Mode]func() error{
		KeyPolicy:        func() error { _, err := master.PublicKey().Recipient(list, ""); return err },
		CiphertextPolicy: func() error { _, err := cpMaster.AttributeKey(list, lang.Bits); return err },
	} {
		var err error
		if size := allocated(func() { err = try() }); size > 48<<20 || !errors.Is(err, ErrLimit) {
			t.Errorf("%s: got %v after allocating %d MiB", mode, err, size>>20)
		}
	}
}

func TestHostileTextTakesLittleMemory(t *testing.T) {
	long := strings.Repeat("x", 4000)
	doubling := "let a0 = B or C\n"
	for i := range 60 {
		doubling += fmt.Sprintf("let a%d = a%d and (a%[2]d or D)\n", i+1, i)
	}
	texts := map[string]string{
		"many tokens":  strings.Repeat("B or ", 200_000) + "B",
		"most tokens":  strings.Repeat("B or ", 9_900) + "B",
		"many values":  "attr L: ordered(" + strings.Join(numbered("v%d", 100_000), ",") + ")\nL > v5",
		"most values":  "attr L: ordered(" + strings.Join(numbered("v%d", 19_900), ",") + ")\nL > v5",
		"many items":   strings.Repeat("B|", 500_000) + "B",
		"most items":   strings.Join(numbered("v%d", 19_900), "|"),
		"long numbers": strings.Join(numbered("a%d"+long+"=1#64", 250), "|"),
		"wide set":     "attr a" + long + ": uint64\na" + long + " in {" + strings.Join(numbered("%d12345678901234", 3000)[1:], ",") + "}",
		"wide fields":  strings.Join(numbered("a%d>1#64", 6000), " or "),
		"doubling":     doubling + "policy p = a60",
	}
	policyKey, attributeKey := issue(compile(t, "A", compiler.Options{}), ""), issueFor(attrsOf("", "A"), lang.Bits)
	formula := must(formulaOf(compile(t, "B", compiler.Options{}), CiphertextPolicy))
	for name, text := range texts {
		for place, tc := range map[string]struct {
			key *Key
			st  stanzas
		}{
			"declarations": {policyKey, forge(master.PublicKey(), stanza{list: &storedList{lang.Bits, text, "C", []string{"B"}}})},
			"list":         {policyKey, forge(master.PublicKey(), stanza{list: &storedList{lang.Ladder, "", text, []string{"B"}}})},
			"policy":       {attributeKey, forge(cpMaster.PublicKey(), stanza{policy: &storedPolicy{lang.Ladder, text, formula}})},
		} {
			file := encryptTo(message, tc.st)
			var denied, inspected error
			size := max(
				allocated(func() { _, denied = decrypt(file, tc.key) }),
				allocated(func() { _, inspected = Inspect(bytes.NewReader(file)) }))
			if size > 80<<20 || !is[*DeniedError](denied) || inspected != nil {
				t.Errorf("%s in the %s: got %v and %v after allocating %d MiB", name, place, denied, inspected, size>>20)
			}
		}
	}
}

package native

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
)

// golden returns a file that a release wrote. Never regenerate these:
// they stand for the keys and ciphertexts that people already have.
func golden(name string) []byte { return must(os.ReadFile("testdata/v1/" + name)) }

func goldenKey() *Key { return must(ReadKey(bytes.NewReader(golden("fabeo.key")))) }

func rewrite[K interface{ Bytes() []byte }](read func(io.Reader) (K, error)) func([]byte) ([]byte, error) {
	return func(file []byte) ([]byte, error) {
		key, err := read(bytes.NewReader(file))
		if err != nil {
			return nil, err
		}
		return key.Bytes(), nil
	}
}

func rewriteRecipient(file []byte) ([]byte, error) {
	r, err := ReadRecipient(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	return RecipientBytes(r)
}

// keyFormats reads each kind of key file and writes it again.
var keyFormats = map[string]func([]byte) ([]byte, error){
	"public.key":    rewrite(ReadPublicKey),
	"master.key":    rewrite(ReadMasterKey),
	"fabeo.key":     rewrite(ReadKey),
	"gpsw.key":      rewrite(ReadKey),
	"cp/public.key": rewrite(ReadPublicKey),
	"cp/master.key": rewrite(ReadMasterKey),
	"recipient":     rewriteRecipient,
	"cp/recipient":  rewriteRecipient,
	"cp/reader.key": rewrite(ReadKey),
}

func stanzaOf(file []byte) *age.Stanza { return must(readStanzas(bytes.NewReader(file)))[0] }

func unsummed(b []byte) []byte { return slices.Clone(b[:len(b)-checksumSize]) }

func TestGoldenFiles(t *testing.T) {
	for name, rewrite := range keyFormats {
		if got, err := rewrite(golden(name)); err != nil || !bytes.Equal(got, golden(name)) {
			t.Errorf("%s is not written as it was read: %v", name, err)
		}
	}
	old := must(ReadMasterKey(bytes.NewReader(golden("master.key"))))
	if !bytes.Equal(old.PublicKey().Bytes(), golden("public.key")) {
		t.Error("the master key gives another public key")
	}

	// Old and new keys open old and new files.
	source := goldenKey().policy.source
	keys := []*Key{goldenKey(), must(ReadKey(bytes.NewReader(golden("gpsw.key")))), must(old.KeyGen(compile(t, source, compiler.Options{}), ""))}
	fresh := encryptTo("golden\n", must(old.PublicKey().Recipient(attrsOf(source, "Auditor|Dept=cardio|Level=internal|Year=2155|Month=5"), "")))
	for i, key := range keys {
		for _, file := range [][]byte{golden("allowed.age"), fresh} {
			if got, err := decrypt(file, key); err != nil || got != "golden\n" {
				t.Errorf("key %d: got %q, %v", i, got, err)
			}
		}
		const want = "denied: needs Month in 2..5; the file has Month=7"
		if _, err := decrypt(golden("denied.age"), key); err == nil || err.Error() != want {
			t.Errorf("key %d: got %v, want %s", i, err, want)
		}
	}
}

// changes yields file with each byte changed, cut at each length, and extended.
func changes(file []byte, visit func(at int, changed []byte)) {
	for i := range file {
		for _, bit := range []byte{1, 2 << (i % 7)} {
			changed := slices.Clone(file)
			changed[i] ^= bit
			visit(i, changed)
		}
		visit(i, file[:i])
	}
	visit(len(file), append(slices.Clone(file), 0))
}

func TestAnyChangeToAKeyIsDamage(t *testing.T) {
	for name, rewrite := range keyFormats {
		magicEnd := bytes.IndexByte(golden(name), '/')
		changes(golden(name), func(at int, changed []byte) {
			if _, err := rewrite(changed); !errors.Is(err, ErrDamaged) && (at > magicEnd || !is[*KindError](err)) {
				t.Fatalf("%s at byte %d: got %v", name, at, err)
			}
		})
	}
}

func TestAnyChangeToACiphertextFails(t *testing.T) {
	key := issue(compile(t, "A", compiler.Options{}), "")
	file := encrypt(attrsOf("attr n: 0..1", "A|n=1"), "")
	body := len("age-encryption.org/v1\n-> abec v1\n")
	changes(file, func(at int, changed []byte) {
		got, err := decrypt(changed, key)
		// Before the body, a change may make it another kind or version of file.
		if err == nil || is[*DeniedError](err) || at >= body && !errors.Is(err, ErrDamaged) {
			t.Fatalf("at byte %d: got %q, %v", at, got, err)
		}
	})
}

func TestTruncationAtAChunkBoundaryFails(t *testing.T) {
	const chunk, tag = 64 << 10, 16
	key := issue(compile(t, "A", compiler.Options{}), "")
	file := encryptTo(strings.Repeat("x", 2*chunk), must(master.PublicKey().Recipient(attrsOf("", "A"), "")))
	if _, err := decrypt(file[:len(file)-chunk-tag], key); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

// An attacker can repair the checksum, and Unwrap runs before age checks its MAC.
func TestAnyChangeToAStanzaFailsWithoutTheChecksum(t *testing.T) {
	key := issue(compile(t, "A", compiler.Options{}), "")
	original := stanzaOf(encrypt(attrsOf("attr n: 0..1", "A|n=1"), ""))
	if _, err := key.Unwrap([]*age.Stanza{original}); err != nil {
		t.Fatal(err)
	}
	for i := range unsummed(original.Body) {
		body := unsummed(original.Body)
		body[i] ^= 1 << (i % 8)
		if _, err := key.Unwrap([]*age.Stanza{{Type: original.Type, Args: original.Args, Body: withChecksum(body)}}); err == nil {
			t.Fatalf("a change to byte %d was accepted", i)
		}
	}
}

func TestMalformedKeysWithGoodChecksums(t *testing.T) {
	good := must(master.KeyGen(compile(t, "A and B", compiler.Options{Heuristic: compiler.None}), "")).Bytes()
	const names, gate, leaves = "\x00\x00\x01A\x00\x00\x01B", "\x00\x00\x02\x00\x00\x02", "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01"
	lastPoint := string(unsummed(good)[len(good)-checksumSize-group.G1Size:])
	for name, edit := range map[string][2]string{
		"scheme":             {"\x01\x00\x00\x04bits", "\x03\x00\x00\x04bits"},
		"no encoding":        {"\x01\x00\x00\x04bits", "\x01\x00\x00\x00"},
		"encoding not UTF-8": {"\x04bits", "\x04bit\xff"},
		"source not UTF-8":   {"A and B", "A \xffnd B"},
		"name not UTF-8":     {names, "\x00\x00\x01A\x00\x00\x01\xff"},
		"empty name":         {"\x08" + names, "\x07\x00\x00\x01A\x00\x00\x00"},
		"too few slots":      {"\x01\x00\x00\x04bits", "\x02\x00\x00\x04bits"},
		"repeated name":      {names, "\x00\x00\x01A\x00\x00\x01A"},
		"names out of use":   {gate + leaves, gate + leaves[6:] + leaves[:6]},
		"unknown name":       {gate + leaves, gate + leaves[:11] + "\x02"},
		"needs none":         {names + gate, names + "\x00\x00\x02\x00\x00\x00"},
		"needs too many":     {names + gate, names + "\x00\x00\x02\x00\x00\x03"},
		"gate of one":        {names + gate, names + "\x00\x00\x01\x00\x00\x01" + gate},
		"vast gate":          {names + gate, names + "\xff\xff\xff\x00\x00\x01"},
		"endless nesting":    {names + gate, names + strings.Repeat(gate, 1<<20)},
		"identity as share":  {lastPoint, "\xc0" + strings.Repeat("\x00", group.G1Size-1)},
		"share of low order": {lastPoint, "\x80" + strings.Repeat("\x00", group.G1Size-1)},
		"trailing byte":      {lastPoint, lastPoint + "\x00"},
	} {
		edited := bytes.Replace(unsummed(good), []byte(edit[0]), []byte(edit[1]), 1)
		if _, err := ReadKey(bytes.NewReader(withChecksum(edited))); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLaterStanzasAreSkipped(t *testing.T) {
	later, known := &age.Stanza{Type: "abec", Args: []string{"v2", "more"}}, stanzaOf(golden("allowed.age"))
	if _, err := goldenKey().Unwrap([]*age.Stanza{later, known}); err != nil {
		t.Errorf("beside a stanza that opens: got %v", err)
	}
	for _, stanzas := range [][]*age.Stanza{{later}, {stanzaOf(golden("denied.age")), later}} {
		if _, err := goldenKey().Unwrap(stanzas); !errors.Is(err, ErrVersion) || !errors.Is(err, age.ErrIncorrectIdentity) {
			t.Errorf("got %v, want an ErrVersion that lets age try other identities", err)
		}
	}
}

func TestLaterVersions(t *testing.T) {
	for name, rewrite := range keyFormats {
		if _, err := rewrite(withChecksum(bytes.Replace(unsummed(golden(name)), []byte("/v1"), []byte("/v3"), 1))); !errors.Is(err, ErrVersion) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := decrypt(bytes.Replace(golden("allowed.age"), []byte("abec v1"), []byte("abec v2"), 1), goldenKey()); !errors.Is(err, ErrVersion) {
		t.Errorf("ciphertext: got %v", err)
	}
}

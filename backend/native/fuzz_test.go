package native

import (
	"bytes"
	"slices"
	"testing"

	"filippo.io/age"
)

// fuzzKeyFile checks that whatever is accepted is canonical. It supplies the
// checksum, which the fuzzer would never get past.
func fuzzKeyFile(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(unsummed(golden(name)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file := withChecksum(slices.Clone(data))
		if again, err := keyFormats[names[0]](file); err == nil && !bytes.Equal(again, file) {
			t.Errorf("read %x, wrote %x", file, again)
		}
	})
}

func FuzzReadPublicKey(f *testing.F) { fuzzKeyFile(f, "public.key", "cp/public.key") }
func FuzzReadMasterKey(f *testing.F) { fuzzKeyFile(f, "master.key", "cp/master.key") }
func FuzzReadRecipient(f *testing.F) { fuzzKeyFile(f, "recipient", "cp/recipient") }
func FuzzReadKey(f *testing.F) {
	fuzzKeyFile(f, "fabeo.key", "gpsw.key", "cp/reader.key", "../v2/gates.key")
}

func FuzzUnwrap(f *testing.F) { fuzzUnwrap(f, "fabeo.key", "allowed.age", "denied.age") }

func FuzzUnwrapPolicy(f *testing.F) {
	fuzzUnwrap(f, "cp/reader.key", "cp/allowed.age", "cp/denied.age")
}

func FuzzUnwrapGates(f *testing.F) {
	fuzzUnwrap(f, "../v2/reader.key", "../v2/gates.age", "cp/denied.age")
}

func fuzzUnwrap(f *testing.F, keyFile, allowed, denied string) {
	key, first := must(ReadKey(bytes.NewReader(golden(keyFile)))), stanzaOf(golden(allowed))
	genuine := first.Body
	f.Add(unsummed(genuine))
	f.Add(unsummed(stanzaOf(golden(denied)).Body))
	f.Fuzz(func(t *testing.T, data []byte) {
		raw := &age.Stanza{Type: first.Type, Args: first.Args, Body: withChecksum(slices.Clone(data))}
		if st, err := parseStanza(raw); err == nil {
			if st.encodeHead(); !bytes.Equal(st.encode().Body, raw.Body) {
				t.Error("the stanza is not canonical")
			}
		}
		if _, err := key.Unwrap([]*age.Stanza{raw}); (err == nil) != bytes.Equal(raw.Body, genuine) {
			t.Errorf("got %v", err)
		}
	})
}

func FuzzDecrypt(f *testing.F) {
	key, genuine := goldenKey(), golden("allowed.age")
	f.Add(genuine)
	f.Add(golden("denied.age"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := decrypt(file, key); (err == nil) != bytes.Equal(file, genuine) {
			t.Errorf("got %v", err)
		}
	})
}

func FuzzInspect(f *testing.F) {
	for _, name := range []string{"public.key", "master.key", "fabeo.key", "allowed.age", "cp/reader.key", "cp/allowed.age", "../v2/gates.age"} {
		f.Add(golden(name))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if infos, err := Inspect(bytes.NewReader(file)); (err == nil) != (len(infos) > 0) {
			t.Errorf("got %v, %v", infos, err)
		}
	})
}

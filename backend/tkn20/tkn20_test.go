package tkn20_test

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	circl "github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend/tkn20"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

var authority = sync.OnceValues(func() (circl.PublicKey, circl.SystemSecretKey) {
	public, master, err := circl.Setup(rand.Reader)
	if err != nil {
		panic(err)
	}
	return public, master
})

const message = "attack at dawn"

func encrypt(t *testing.T, src lang.Source, opts compiler.Options) []byte {
	t.Helper()
	policy, _, err := tkn20.Compile(t.Context(), src, opts)
	if err != nil {
		t.Fatal(err)
	}
	public, _ := authority()
	ciphertext, err := public.Encrypt(rand.Reader, policy, []byte(message))
	if err != nil {
		t.Fatal(err)
	}
	return ciphertext
}

// opens makes a real key for list, stores and reloads it, and decrypts with it.
func opens(t *testing.T, ciphertext []byte, list lang.Attrs, encoding lang.Encoding) bool {
	t.Helper()
	attrs, err := tkn20.Attributes(list, encoding)
	if err != nil {
		t.Fatal(err)
	}
	_, master := authority()
	key, err := master.KeyGen(rand.Reader, attrs)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := key.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	var loaded circl.AttributeKey
	if err := loaded.UnmarshalBinary(stored); err != nil {
		t.Fatal(err)
	}
	plain, err := loaded.Decrypt(ciphertext)
	return err == nil && string(plain) == message
}

func TestRoundTripsOfTheExamples(t *testing.T) {
	for _, name := range []string{"archive.abe", "clearance.abe"} {
		for _, encoding := range lang.Encodings() {
			t.Run(name+"/"+string(encoding), func(t *testing.T) {
				t.Parallel()
				text, err := os.ReadFile(filepath.Join("../../inputs", name))
				if err != nil {
					t.Fatal(err)
				}
				src := lang.Source{Text: string(text), FS: os.DirFS("../../inputs")}
				file, err := lang.Parse(src)
				if err != nil || len(file.Tests) == 0 {
					t.Fatalf("no tests to run: %v", err)
				}
				ciphertext := encrypt(t, src, compiler.Options{Encoding: encoding})
				for _, test := range file.Tests {
					if got := opens(t, ciphertext, test.Attrs, encoding); got != test.Allows {
						t.Errorf("%s: decrypted = %v", test.Attrs, got)
					}
				}
			})
		}
	}
}

// longTags returns n distinct tags whose lengths add up to total.
func longTags(n, total int) []string {
	tags := make([]string, n)
	for i := range tags {
		tags[i] = fmt.Sprintf("t%0*d", (total+i)/n-1, i)
	}
	return tags
}

// TestSizeLimitsAreExact shows that the largest policy and list that abec accepts
// work, and that circl does fail on a policy one byte larger.
func TestSizeLimitsAreExact(t *testing.T) {
	t.Parallel()
	const n = 128
	policyTags := longTags(n, 65535+1-52*n)
	largest := strings.Join(policyTags, " or ")
	list := lang.Attrs{Tags: policyTags[:1]}
	if !opens(t, encrypt(t, lang.Source{Text: largest}, compiler.Options{}), list, "") {
		t.Error("the largest policy does not decrypt")
	}
	if _, _, err := tkn20.Compile(t.Context(), lang.Source{Text: largest + "x"}, compiler.Options{}); err == nil {
		t.Error("a policy one byte larger was accepted")
	}
	var raw circl.Policy
	if err := raw.FromString(strings.Join(policyTags, ": true or ") + "x: true"); err != nil {
		t.Fatal(err)
	}
	public, _ := authority()
	if ciphertext, err := public.Encrypt(rand.Reader, raw, []byte(message)); err == nil && opens(t, ciphertext, list, "") {
		t.Error("circl takes a larger policy than abec allows")
	}

	list = lang.Attrs{Tags: longTags(n, 65535-76-35*n)}
	slices.Sort(list.Tags)
	if !opens(t, encrypt(t, lang.Source{Text: list.Tags[0]}, compiler.Options{}), list, "") {
		t.Error("the largest list does not decrypt")
	}
	list.Tags[n-1] += "x"
	if _, err := tkn20.Attributes(list, ""); err == nil {
		t.Error("a list one byte larger was accepted")
	}
}

func TestNestingLimit(t *testing.T) {
	nested := func(ors int) lang.Source {
		text := "z"
		for i := range ors {
			text = fmt.Sprintf("a%d and (b%[1]d or %s)", i, text)
		}
		return lang.Source{Text: text}
	}
	for _, src := range []lang.Source{nested(63), {Text: "attr id: uint64\nid > 12297829382473034410"}} {
		if _, _, err := tkn20.Compile(t.Context(), src, compiler.Options{Effort: compiler.EffortFast}); err != nil {
			t.Error(err)
		}
	}
	if _, _, err := tkn20.Compile(t.Context(), nested(64), compiler.Options{}); err == nil || !strings.Contains(err.Error(), "nests 65 deep") {
		t.Errorf("got %v, want a refusal of the nesting", err)
	}
}

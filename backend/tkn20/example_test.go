package tkn20_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log"

	circl "github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend/tkn20"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	public, master, err := circl.Setup(rand.Reader)
	check(err)

	src := lang.Source{Text: "attr Age: 0..127\nAge >= 18 and 2 of (Member, Resident, Donor)"}
	policy, result, err := tkn20.Compile(context.Background(), src, compiler.Options{})
	check(err)
	ciphertext, err := public.Encrypt(rand.Reader, policy, []byte("polls open at 8"))
	check(err)

	list, err := lang.ParseAttrs(lang.Source{Text: "Age=34|Member|Donor"}, result.File.Schema)
	check(err)
	attrs, err := tkn20.Attributes(list, lang.Bits)
	check(err)
	key, err := master.KeyGen(rand.Reader, attrs)
	check(err)

	plaintext, err := key.Decrypt(ciphertext)
	check(err)
	fmt.Println(string(plaintext))
	// Output: polls open at 8
}

func ExampleCompileLabels() {
	src := lang.Source{Dialect: lang.TKN20, Text: "(country: US and not tier: free) or (country: CA and not tier: free)"}
	policy, result, err := tkn20.CompileLabels(context.Background(), src, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var attrs circl.Attributes // those of a key that was issued without abec
	attrs.FromMap(map[string]string{"country": "CA", "tier": "gold"})
	fmt.Println(result.Before, result.After, policy.Satisfaction(attrs))
	// Output: 4 3 true
}

package native_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}

	// The authority issues a key.
	master := native.Setup()
	source := lang.Source{Text: "attr Month: 1..12\nDoctor and Month in 2..5"}
	policy, err := compiler.Compile(context.Background(), source, compiler.Options{})
	check(err)
	key, err := master.KeyGen(policy, native.FABEO)
	check(err)

	for _, list := range []string{"Doctor|Month=3", "Doctor|Month=7"} {
		// A sender needs the public key and the same declarations.
		attrs, err := lang.ParseAttrs(lang.Source{Text: list}, policy.File.Schema)
		check(err)
		var file bytes.Buffer
		w, err := native.Encrypt(&file, master.PublicKey(), attrs, lang.Bits)
		check(err)
		_, err = io.WriteString(w, "the results\n")
		check(err)
		check(w.Close())

		r, err := native.Decrypt(&file, key)
		if denied, ok := errors.AsType[*native.DeniedError](err); ok {
			fmt.Println(denied)
			continue
		}
		check(err)
		_, err = io.Copy(os.Stdout, r)
		check(err)
	}
	// Output:
	// the results
	// denied: needs Month in 2..5; the file has Month=7
}

func Example_ciphertextPolicy() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	master, err := native.SetupMode(native.CiphertextPolicy)
	check(err)

	// A sender compiles once, for any number of files.
	source := lang.Source{Text: "attr Grade: 1..9\nCardiologist and Grade >= 3"}
	policy, err := compiler.Compile(context.Background(), source, compiler.Options{Encoding: master.Mode().DefaultEncoding()})
	check(err)
	recipient, err := master.PublicKey().PolicyRecipient(policy)
	check(err)
	var file bytes.Buffer
	w, err := native.EncryptTo(&file, recipient)
	check(err)
	_, err = io.WriteString(w, "the results\n")
	check(err)
	check(w.Close())

	for _, list := range []string{"Cardiologist|Grade=4", "Cardiologist|Grade=2"} {
		// The authority needs the same declarations and encoding.
		attrs, err := lang.ParseAttrs(lang.Source{Text: list}, policy.File.Schema)
		check(err)
		key, err := master.AttributeKey(attrs, policy.Encoding)
		check(err)

		r, err := native.Decrypt(bytes.NewReader(file.Bytes()), key)
		if denied, ok := errors.AsType[*native.DeniedError](err); ok {
			fmt.Println(denied)
			continue
		}
		check(err)
		_, err = io.Copy(os.Stdout, r)
		check(err)
	}
	// Output:
	// the results
	// denied: needs Grade >= 3; the key has Grade=2
}

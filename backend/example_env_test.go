package backend_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
)

// A service issues a key for a policy, and encrypts records under their attributes.
func ExampleEnv() {
	env, err := backend.NewEnv(backend.Config{Schema: `
		attr Dept: enum(cardio, neuro)
		attr Year: 1900..2155`})
	if err != nil {
		log.Fatal(err)
	}
	master := native.Setup()

	policy, err := env.Parse("Dept == cardio and Year >= 2020")
	if err != nil {
		log.Fatal(err)
	}
	key, _, err := env.KeyGen(context.Background(), master, policy)
	if err != nil {
		log.Fatal(err)
	}

	type record struct {
		Dept string
		Year int
	}
	for _, r := range []record{{"cardio", 2021}, {"neuro", 2021}} {
		attrs, err := env.Attrs(r)
		if err != nil {
			log.Fatal(err)
		}
		file, err := env.Encrypt(master.PublicKey(), attrs, []byte("notes"))
		if err != nil {
			log.Fatal(err)
		}
		plaintext, err := env.Decrypt(key, file)
		if denied, ok := errors.AsType[*native.DeniedError](err); ok {
			fmt.Println(denied)
		} else if err != nil {
			log.Fatal(err)
		} else {
			fmt.Printf("%s\n", plaintext)
		}
	}
	// Output:
	// notes
	// denied: needs Dept == cardio; the file has Dept=neuro
}

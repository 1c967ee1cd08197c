package backend_test

import (
	"errors"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/lang"
)

func TestEnvEncryptsToAPolicy(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	master, err := native.SetupMode(native.CiphertextPolicy)
	check(err)
	for configured, want := range map[lang.Encoding]lang.Encoding{"": native.CiphertextPolicy.DefaultEncoding(), lang.Prefix: lang.Prefix} {
		env, err := backend.NewEnv(backend.Config{Schema: "attr Grade: 1..9", Encoding: configured})
		check(err)
		policy, err := env.Parse("Grade >= 3")
		check(err)
		recipient, compiled, err := env.PolicyRecipient(t.Context(), master.PublicKey(), policy)
		check(err)
		if compiled.Encoding != want {
			t.Errorf("compiled with %s, want %s", compiled.Encoding, want)
		}
		file, err := env.EncryptTo([]byte("hello"), recipient)
		check(err)

		for _, grade := range []int{2, 3} {
			list, err := env.Attrs(map[string]int{"Grade": grade})
			check(err)
			key, err := env.AttributeKey(master, list)
			check(err)
			got, err := env.Decrypt(key, file)
			if _, denied := errors.AsType[*native.DeniedError](err); denied != (grade < 3) || !denied && string(got) != "hello" {
				t.Errorf("%s, grade %d: got %q, %v", want, grade, got, err)
			}
		}
		if _, err := env.AttributeKey(master, lang.Attrs{Tags: []string{"Grade:3"}}); err == nil {
			t.Error("a key was issued for a tag that the schema lacks")
		}
	}
}

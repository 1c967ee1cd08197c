package backend_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/lang"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// One rule file, parsed once, gives each user a key of their own.
func ExamplePolicy_Given() {
	type User struct {
		ID        string    `json:"id"`
		Regions   []string  `json:"regions"`
		Clearance string    `json:"clearance,omitempty"`
		Until     time.Time `json:"until,omitzero"`
	}
	type Claim struct {
		Holder    string    `json:"holder"`
		Region    string    `json:"region"`
		Clearance string    `json:"clearance"`
		Filed     time.Time `json:"filed"`
	}
	env, err := backend.NewEnv(backend.Config{FS: os.DirFS("../inputs"), SchemaFile: "claims.abe"})
	check(err)
	read, err := env.Load("claims.abe", "read")
	check(err)
	master := native.Setup()

	filed := time.Date(2026, time.March, 1, 9, 30, 0, 0, time.UTC)
	claim, err := env.Attrs(map[string]Claim{"claim": {"0010023", "north", "normal", filed}})
	check(err)
	file, err := env.Encrypt(master.PublicKey(), claim, []byte("a burst pipe"))
	check(err)

	for _, u := range []User{{ID: "0010023"}, {ID: "10023"}, {"D4", []string{"north"}, "sensitive", filed.AddDate(1, 0, 0)}} {
		user, err := env.Attrs(map[string]User{"user": u})
		check(err)
		rest, err := read.Given(user)
		if lang.HasCode(err, lang.CodeNever) {
			continue // this user may read nothing, and so gets no key
		}
		check(err)
		key, _, err := env.KeyGen(context.Background(), master, rest)
		check(err)
		plaintext, err := env.Decrypt(key, file)
		fmt.Printf("%s: %q, %v\n", u.ID, plaintext, err)
	}
	// Output:
	// 0010023: "a burst pipe", <nil>
	// 10023: "", denied: needs claim.holder == "10023"; the file has claim.holder="0010023"
	// D4: "a burst pipe", <nil>
}

package backend_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

const wardSchema = "attr Dept: enum(cardio, neuro)\nattr Patient: 0..999\ntag Doctor\n"

func TestEnvRefusesWhatWouldLockAReaderOut(t *testing.T) {
	env := must(backend.NewEnv(backend.Config{Schema: wardSchema}))(t)
	public := native.Setup().PublicKey()
	policy := must(env.Parse("Doctor"))(t)
	for _, text := range []string{"Dept == cardio or neuro", "Age >= 18", "Nurse", "attr Age: 0..120\nAge >= 18", `import "other.abe" Doctor`} {
		if _, err := env.Parse(text); codeOf(err) == "" {
			t.Errorf("policy %s: got %v", text, err)
		}
	}
	for _, value := range []any{
		map[string]int{"Patinet": 7}, map[string]bool{"Dept:cardio": true}, struct{ Patient float64 }{1.5}, struct{ Dept []string }{},
		map[string]string{"Dept": "cardio\xff"}, "Doctor", []string{"Doctor"}, nil, func() {},
	} {
		if list, err := env.Attrs(value); err == nil {
			t.Errorf("%#v became the list %s", value, list)
		}
	}
	for _, text := range []string{"Patient=7", "Dept:cardio", "Patient"} {
		list := must(lang.ParseAttrs(lang.Source{Text: text}, nil))(t)
		_, encrypting := env.Encrypt(public, list, nil)
		_, spelling := env.Spell(list)
		if _, _, judging := env.Eval(policy, list); encrypting == nil || spelling == nil || judging == nil {
			t.Errorf("%s, read without the schema: got %v, %v and %v", text, encrypting, spelling, judging)
		}
	}
	foreign := backend.Policy{File: must(lang.Parse(lang.Source{Text: "Patient == 7"}))(t)}
	for _, p := range []backend.Policy{foreign, {}} {
		if _, err := env.Compile(t.Context(), p); err == nil {
			t.Error("a policy that was read without the schema compiled")
		}
	}
	for _, config := range []backend.Config{{}, {SchemaFile: "a.abe"}, {Schema: "attr"}, {Schema: wardSchema, Target: "x"}, {Schema: wardSchema, Encoding: "x"}} {
		if _, err := backend.NewEnv(config); err == nil {
			t.Errorf("%+v was accepted", config)
		}
	}
}

func TestEnvRefusesNilKeys(t *testing.T) {
	env := must(backend.NewEnv(backend.Config{Schema: wardSchema}))(t)
	policy, list := must(env.Parse("Doctor"))(t), must(env.ParseAttrs("Doctor"))(t)
	var errs [6]error
	_, _, errs[0] = env.KeyGen(t.Context(), nil, policy)
	_, _, errs[1] = env.PolicyRecipient(t.Context(), nil, policy)
	_, errs[2] = env.AttributeKey(nil, list)
	_, errs[3] = env.Encrypt(nil, list, nil)
	_, errs[4] = env.EncryptTo(nil, nil)
	_, errs[5] = env.Decrypt(nil, nil)
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "is nil") {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}

func TestLenientEnvWarns(t *testing.T) {
	env := must(backend.NewEnv(backend.Config{Schema: "attr Dept: enum(cardio, neuro)\nattr Patient: 0..999", Lenient: true}))(t)
	if list := must(env.Attrs(map[string]int{"Patinet": 7}))(t); len(list.Warnings) != 1 || !strings.Contains(list.Warnings[0].Hint, "Patient") {
		t.Errorf("got the warnings %v", list.Warnings)
	}
	if w := must(env.Compile(t.Context(), must(env.Parse("Dept == cardio or neuro"))(t)))(t).Result.Warnings; len(w) != 1 || w[0].Code != lang.CodeLookalike {
		t.Errorf("got the warnings %v", w)
	}
}

func TestEnvServesBothSidesAtOnce(t *testing.T) {
	files := fstest.MapFS{
		"schema.abe":     {Data: []byte(wardSchema)},
		"rules/ward.abe": {Data: []byte("import \"../schema.abe\"\npolicy low = Patient < 4\npolicy high = Patient >= 4")},
	}
	master := native.Setup()
	for _, encoding := range lang.Encodings() {
		env := must(backend.NewEnv(backend.Config{FS: files, SchemaFile: "schema.abe", Encoding: encoding, Target: backend.OpenABEBits}))(t)
		policy := must(env.Load("rules/ward.abe", "high"))(t)
		key, _, err := env.KeyGen(t.Context(), master, policy)
		must(key, err)(t)
		var workers sync.WaitGroup
		for patient := 2; patient < 6; patient++ {
			workers.Go(func() {
				list := must(env.ParseAttrs(fmt.Sprint("Patient=", patient)))(t)
				plaintext, _ := env.Decrypt(key, must(env.Encrypt(master.PublicKey(), list, []byte("x")))(t))
				allowed, _, _ := env.Eval(policy, list)
				emitted := readers[backend.OpenABEBits](t, must(env.Compile(t.Context(), policy))(t).Text)(must(env.Spell(list))(t))
				if want := patient >= 4; (string(plaintext) == "x") != want || allowed != want || emitted != want {
					t.Errorf("%s under %s: decrypted %q, evaluated %v, emitted %v", list, encoding, plaintext, allowed, emitted)
				}
			})
		}
		workers.Wait()
	}
}

// Each of these inputs is within the language's limits, and lowers to gigabytes.
func TestLoweredSizeIsLimited(t *testing.T) {
	long := strings.Repeat("n", 4090)
	var values, numbers, names []string
	for i := range uint64(3000) {
		values = append(values, fmt.Sprint(i*0x9e3779b97f4a7c15))
	}
	source := fmt.Sprintf("attr %s: uint64\n%[1]s in {%s}", long, strings.Join(values, ", "))
	if _, err := backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABEBits, compiler.Options{Heuristic: compiler.None}); codeOf(err) != "limit" {
		t.Errorf("a long name with many values: got %.200v", err)
	}
	for i := range 100_000 {
		numbers = append(numbers, fmt.Sprint("n", i, "=1"))
	}
	for i := range 2000 {
		names = append(names, fmt.Sprint(long, i, "=1"))
	}
	for _, items := range [][]string{numbers, names} {
		list := must(lang.ParseAttrs(lang.Source{Text: strings.Join(items, "|")}, nil))(t)
		if _, err := backend.Attrs(list, nil, backend.JSON, ""); err == nil || !strings.Contains(err.Error(), "32 MiB") {
			t.Errorf("a list of %d numbers: got %v", len(items), err)
		}
	}
}

func TestDeepJSONIsNotIndented(t *testing.T) {
	var source strings.Builder
	source.WriteString("let d0 = a\n")
	for i := range 12 {
		fmt.Fprintf(&source, "let d%d = 2 of (d%d, d%[2]d, b%[2]d)\n", i+1, i)
	}
	source.WriteString(strings.Repeat("x and (y or (", 200) + "d12" + strings.Repeat("))", 200))
	out := must(backend.Compile(t.Context(), lang.Source{Text: source.String()}, backend.JSON, compiler.Options{Heuristic: compiler.None}))(t)
	if perShare := len(out.Text) / out.Result.After; perShare > 100 {
		t.Errorf("%d bytes for each share", perShare)
	}
}

package native

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"filippo.io/age"
	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

var master = Setup()

const (
	message        = "the results"
	declarations   = "attr Year: 1900..2155\nattr Month: 1..12\n"
	runningExample = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"
)

// must is for steps that only set a test up.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func compile(tb testing.TB, source string, opts compiler.Options) *compiler.Result {
	return must(compiler.Compile(tb.Context(), lang.Source{Text: source}, opts))
}

// issue returns a key that has been through its file format.
func issue(policy *compiler.Result, scheme Scheme) *Key {
	return must(ReadKey(bytes.NewReader(must(master.KeyGen(policy, scheme)).Bytes())))
}

func attrsOf(source, list string) lang.Attrs {
	var schema *lang.Schema
	if source != "" {
		schema = must(lang.Parse(lang.Source{Text: source})).Schema
	}
	return must(lang.ParseAttrs(lang.Source{Text: list}, schema))
}

func encryptTo(plaintext string, recipients ...age.Recipient) []byte {
	return must(io.ReadAll(must(age.EncryptReader(strings.NewReader(plaintext), recipients...))))
}

func encrypt(attrs lang.Attrs, encoding lang.Encoding) []byte {
	return encryptTo(message, must(master.PublicKey().Recipient(attrs, encoding)))
}

func decrypt(file []byte, key *Key) (string, error) {
	r, err := Decrypt(bytes.NewReader(file), key)
	if err != nil {
		return "", err
	}
	plaintext, err := io.ReadAll(r)
	return string(plaintext), err
}

func numbered(format string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprintf(format, i)
	}
	return names
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// checkAgreement fails unless key opens a file with attrs exactly when the
// reference evaluator allows, and otherwise explains its denial.
func checkAgreement(t *testing.T, policy *compiler.Result, key *Key, attrs lang.Attrs) (allowed bool) {
	t.Helper()
	allowed = lang.Eval(policy.Policy.Expr, attrs)
	got, err := decrypt(encrypt(attrs, policy.Encoding), key)
	if allowed && (err != nil || got != message) || !allowed && (!is[*DeniedError](err) || !strings.Contains(err.Error(), "; the file has ")) {
		t.Errorf("%s\nwith %s: allowed is %v, but got %q, %v", policy.File.Text, attrs, allowed, got, err)
	}
	return allowed
}

func TestDecryptsExactlyWhenTheEvaluatorAllows(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(36) {
		c := langtest.Random(seed)
		opts := compiler.Options{
			Encoding:  lang.Encodings()[seed%3],
			Heuristic: []compiler.Heuristic{compiler.Auto, compiler.Auto, compiler.None}[seed%3],
			Effort:    compiler.EffortFast,
		}
		policy, err := compiler.Compile(t.Context(), lang.Source{Text: c.Source}, opts)
		if err != nil && !slices.Contains(c.Allows, true) {
			continue // nothing satisfies it
		}
		key := issue(must(policy, err), []Scheme{FABEO, GPSW}[seed/2%2])
		tried := map[bool]int{}
		for i, list := range c.Lists {
			if list != "" && tried[c.Allows[i]] < 2 {
				tried[c.Allows[i]]++
				verdicts[checkAgreement(t, policy, key, attrsOf(c.Source, list))]++
			}
		}
	}
	if verdicts[true] < 40 || verdicts[false] < 40 {
		t.Errorf("too few cases: %v", verdicts)
	}
}

func TestShapes(t *testing.T) {
	wide := numbered("t%d", 200)
	for source, lists := range map[string][]string{
		"A":                                 {"A", "B", "a"},
		"(X or A) and (A or Y)":             {"X", "Y", "A", "X|Y"},
		"A and A and (A or B)":              {"A", "B"},
		"2 of (A, A, B)":                    {"A", "B"},
		"2 of (A, 2 of (A, B, C), C and D)": {"A", "A|B", "B|C", "B|C|D", "A|D"},
		strings.Join(wide, " and "):         {strings.Join(wide, "|"), strings.Join(wide[1:], "|"), strings.Join(wide[:199], "|")},
	} {
		policy := compile(t, source, compiler.Options{Heuristic: compiler.None})
		for _, scheme := range []Scheme{FABEO, GPSW} {
			key := issue(policy, scheme)
			for _, list := range lists {
				checkAgreement(t, policy, key, attrsOf("", list))
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	const enum = "attr Dept: enum(cardio, neuro)\n"
	const grown = "attr Dept: enum(onco, neuro, cardio)\n"
	for _, tc := range []struct {
		policy, schema, list string
		encoding             lang.Encoding
		want                 error
	}{
		{declarations + "Month in 2..5", declarations, "Month=7", "", &DeniedError{[]string{"needs Month in 2..5; the file has Month=7"}}},
		{declarations + "Month in 2..5", "", "Year=2021", "", &DeniedError{[]string{"needs Month in 2..5; the file has no Month"}}},
		{declarations + "Month in 2..5", "", "Month=3", "", &MismatchError{[]string{"schema mismatch: Month is 1..12 in the key, but uint32 in the file"}}},
		{declarations + "Month in 2..5 or Admin", "", "Month=3|Admin", "", nil},
		{"Age > 5#8", "", "Age=7", "", &MismatchError{[]string{"schema mismatch: Age is uint8 in the key, but uint32 in the file"}}},
		{"Age > 5", "", "Age=7", lang.Prefix, &MismatchError{[]string{`encoding mismatch: Age is encoded as "bits" in the key, but as "prefix" in the file`}}},
		{"attr Age: uint8 as ladder(2)\nAge > 5", "attr Age: uint8", "Age=7", lang.Ladder, nil},
		{"attr Age: uint8 as ladder(2)\nAge > 9", "attr Age: uint8", "Age=7", lang.Ladder, &DeniedError{[]string{"needs Age > 9; the file has Age=7"}}},
		{"attr Age: uint8 as ladder(3)\nAge > 5", "attr Age: uint8", "Age=7", lang.Ladder, &MismatchError{[]string{`encoding mismatch: Age is encoded as "ladder(3)" in the key, but as "ladder" in the file`}}},
		{"attr Age: uint8 as prefix\nAge > 5", "attr Age: uint8", "Age=7", lang.Prefix, nil},
		{
			"attr L: ordered(lo, hi)\nL == hi", "attr L: ordered(lo, hi, top)", "L=hi", "",
			&MismatchError{[]string{"schema mismatch: L is ordered(lo, hi) in the key, but ordered(lo, hi, top) in the file"}},
		},
		{enum + "Dept == cardio", grown, "Dept=cardio", lang.Prefix, nil},
		{enum + "Dept == cardio", grown, "Dept=neuro", lang.Prefix, &DeniedError{[]string{"needs Dept == cardio; the file has Dept=neuro"}}},
		{enum + "Dept != neuro", grown, "Dept=onco", "", &DeniedError{[]string{"the file has Dept=onco, a value that the key does not know"}}},
		{
			enum + "Dept == cardio", grown, "Dept=onco", "",
			&DeniedError{[]string{"needs Dept == cardio; the file has Dept=onco", "the file has Dept=onco, a value that the key does not know"}},
		},
	} {
		key := issue(compile(t, tc.policy, compiler.Options{}), "")
		_, err := decrypt(encrypt(attrsOf(tc.schema, tc.list), tc.encoding), key)
		if diff := cmp.Diff(tc.want, err); diff != "" {
			t.Errorf("%s with %s (-want +got):\n%s", tc.policy, tc.list, diff)
		}
	}
}

func TestTextDecidesNothing(t *testing.T) {
	key := issue(compile(t, "Doctor", compiler.Options{}), "")
	doctor, nurse := attrsOf("", "Doctor"), attrsOf("", "Nurse")
	for _, key.policy.source = range []string{"Nurse", "no longer ( parses"} {
		if _, err := decrypt(encrypt(doctor, ""), key); err != nil {
			t.Errorf("source %q: %v", key.policy.source, err)
		}
		if _, err := decrypt(encrypt(nurse, ""), key); !is[*DeniedError](err) {
			t.Errorf("source %q: got %v, want a denial", key.policy.source, err)
		}
	}

	liar := must(master.PublicKey().Recipient(doctor, "")).(*recipient)
	liar.blank.list.names = []string{"Nurse"}
	liar.blank.encodeHead()
	file := encryptTo(message, liar)
	if _, err := decrypt(file, key); !is[*DeniedError](err) {
		t.Errorf("false label: got %v, want a denial", err)
	}
	if info := must(Inspect(bytes.NewReader(file)))[0]; info.Attributes != "" || !slices.Equal(info.Lowered, liar.blank.list.names) {
		t.Errorf("Inspect repeats a false label: %+v", info)
	}
}

func TestAmongOtherRecipients(t *testing.T) {
	key, other := issue(compile(t, "Doctor", compiler.Options{}), ""), must(age.GenerateX25519Identity())
	doctor := must(master.PublicKey().Recipient(attrsOf("", "Doctor"), ""))
	nurse := must(master.PublicKey().Recipient(attrsOf("", "Nurse"), ""))
	foreign := must(Setup().PublicKey().Recipient(attrsOf("", "Doctor"), ""))
	all := []age.Recipient{other.Recipient(), foreign, nurse, doctor}
	for i, want := range []func(error) bool{is[*KindError], is[*AuthorityError], is[*DeniedError], func(err error) bool { return err == nil }} {
		file := encryptTo(message, all[:i+1]...)
		if _, err := decrypt(file, key); !want(err) || err != nil && !errors.Is(err, age.ErrIncorrectIdentity) {
			t.Errorf("%d recipients: got %v", i+1, err)
		}
		if infos := must(Inspect(bytes.NewReader(file))); len(infos) != i+1 || infos[0].Kind != KindOtherAge {
			t.Errorf("%d recipients: Inspect gave %+v", i+1, infos)
		}
	}
	if _, err := age.Decrypt(bytes.NewReader(encryptTo(message, doctor)), other, key); err != nil {
		t.Error(err)
	}
}

func TestKeyGenRefuses(t *testing.T) {
	huge := circuit.Leaf(0)
	for range 60 {
		huge = circuit.Or(circuit.And(huge, huge), huge)
	}
	for want, change := range map[string]func(*compiler.Result){
		"always true":   func(r *compiler.Result) { r.Circuit = circuit.Const(true) },
		"never true":    func(r *compiler.Result) { r.Circuit = circuit.Const(false) },
		"shares":        func(r *compiler.Result) { r.Circuit = huge },
		"OpenABE":       func(r *compiler.Result) { r.Form = compiler.Comparisons },
		"longer than 1": func(r *compiler.Result) { r.Attributes[0].Name = strings.Repeat("a", maxNameSize+1) },
	} {
		policy := compile(t, "A", compiler.Options{})
		change(policy)
		if _, err := master.KeyGen(policy, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, err := master.KeyGen(compile(t, "A", compiler.Options{}), "waters"); err == nil {
		t.Error("an unknown scheme was accepted")
	}
}

func TestLargestHeaderIsReadable(t *testing.T) {
	tags := numbered("t%03d"+strings.Repeat("x", 4000), 135)
	n := len(tags)
	for ; ; n-- {
		if _, err := master.PublicKey().Recipient(lang.Attrs{Tags: tags[:n]}, ""); err == nil {
			break
		}
	}
	r := must(master.PublicKey().Recipient(lang.Attrs{Tags: tags[:n]}, "")).(*recipient)
	size := len(must(r.Wrap(make([]byte, 16)))[0].Body)
	if size != r.blank.size() || size < maxStanzaSize-10_000 || n == len(tags) {
		t.Errorf("%d tags take %d bytes, reckoned as %d", n, size, r.blank.size())
	}
	if _, err := decrypt(encryptTo(message, r), issue(compile(t, tags[0], compiler.Options{}), "")); err != nil {
		t.Error(err)
	}
}

func TestReadErrorsAreNotDamage(t *testing.T) {
	key, file := issue(compile(t, "A", compiler.Options{}), ""), encrypt(attrsOf("", "A"), "")
	failure := errors.New("disk on fire")
	for _, n := range []int{0, 100, len(file) - 40, len(file) - 1} {
		r, err := Decrypt(io.MultiReader(bytes.NewReader(file[:n]), iotest.ErrReader(failure)), key)
		if err == nil {
			_, err = io.ReadAll(r)
		}
		if !errors.Is(err, failure) {
			t.Errorf("after %d bytes: got %v", n, err)
		}
	}
}

// fmt calls no String method below an unexported field, and follows a pointer
// there when it complains of a verb.
func TestPrintingHidesSecrets(t *testing.T) {
	policyKey, attributeKey := issue(compile(t, "A", compiler.Options{}), ""), issueFor(attrsOf("", "A"), lang.Bits)
	reader := must(Decrypt(bytes.NewReader(encrypt(attrsOf("", "A"), "")), policyKey))
	must(reader.Read(make([]byte, 1)))
	writer := must(Encrypt(io.Discard, master.PublicKey(), attrsOf("", "A"), ""))
	must(io.WriteString(writer, message))

	type bare group.Scalar // without its String method
	var secrets []string
	for _, verb := range []string{"%d", "%x"} {
		for _, v := range []any{bare(*master.alpha.get()), policyKey.kp.get().D[0], attributeKey.cp.get().Points.G1[0][1:], []byte(message[1:])} {
			printed := fmt.Sprintf(verb, v)
			if _, isPoint := v.(group.G1); !isPoint || verb == "%d" {
				secrets = append(secrets, printed[strings.IndexAny(printed, "123456789"):][:12])
			}
		}
	}
	type nested struct {
		m    MasterKey
		p    *MasterKey
		keys []Key
		by   map[int]*Key
		r    io.Reader
		w    io.Writer
	}
	inside := nested{*master, master, []Key{*policyKey, *attributeKey}, map[int]*Key{1: policyKey, 2: attributeKey}, reader, writer}
	values := []any{master, *master, policyKey, *policyKey, attributeKey, *attributeKey, reader, writer, struct{ m MasterKey }{*master}, inside, &inside}
	for _, verb := range "vsdxXqptTcbeUw" {
		for _, flag := range []string{"", "+", "#"} {
			printed := fmt.Sprintf(strings.Repeat("%"+flag+string(verb), len(values)), values...)
			if slices.ContainsFunc(secrets, func(secret string) bool { return strings.Contains(printed, secret) }) {
				t.Errorf("%%%s%c prints a secret", flag, verb)
			}
		}
	}
}

// OpenABE's key for the running example has 23,213 bytes.
func TestKeyIsATenthOfOpenABEs(t *testing.T) {
	if size := len(issue(compile(t, declarations+runningExample, compiler.Options{}), "").Bytes()); size > 23_213/10 {
		t.Errorf("the key has %d bytes", size)
	}
}

package cost_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/cost"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

const example = "((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)"

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

// made issues a real key and encrypts a real file, and measures them.
func made(t *testing.T, source, list string, mode native.Mode, config backend.Config) (size cost.Size) {
	t.Helper()
	config.Lenient = true
	env, master := must(backend.NewEnv(config))(t), must(native.SetupMode(mode))(t)
	policy := must(env.Parse(source))(t)
	attrs := must(lang.ParseAttrs(lang.Source{Text: list}, policy.File.Schema))(t)
	var (
		key       *native.Key
		recipient age.Recipient
		compiled  *compiler.Result
		err       error
	)
	if mode == native.KeyPolicy {
		key, compiled, err = env.KeyGen(t.Context(), master, policy)
		recipient = must(env.Recipient(master.PublicKey(), attrs))(t)
	} else {
		recipient, compiled, err = env.PolicyRecipient(t.Context(), master.PublicKey(), policy)
		key = must(env.AttributeKey(master, attrs))(t)
	}
	file := must(env.EncryptTo([]byte("hello"), must(recipient, err)(t)))(t)
	last := bytes.Index(file, []byte("\n--- ")) + 1
	header := last + bytes.IndexByte(file[last:], '\n') + 1
	if len(file) != header+32+len("hello") {
		t.Errorf("a file of %d bytes has a header of %d", len(file), header)
	}
	return cost.Size{Shares: compiled.After, Attributes: len(must(compiler.Lower(attrs, compiled.Encoding))(t)), Key: len(key.Bytes()), Header: header}
}

// redeclared edits a source as a person who follows the advice would.
func redeclared(source string, declare []string) string {
	lines := strings.Split(source, "\n")
	for _, declaration := range declare {
		head := declaration[:strings.LastIndex(declaration, ": ")+2]
		lines = append([]string{declaration}, slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, head) })...)
	}
	return strings.Join(lines, "\n")
}

// check compares each figure of a report with a real key and a real file.
func check(t *testing.T, source string, opts cost.Options) *cost.Report {
	t.Helper()
	file := must(lang.Parse(lang.Source{Text: source}))(t)
	r, err := cost.Measure(t.Context(), file, opts)
	if refusal, ok := errors.AsType[lang.Diagnostics](err); ok && refusal[0].Code == "never-satisfiable" {
		return nil
	}
	if must(r, err)(t); len(r.Rows) != 2*len(lang.Encodings()) {
		t.Fatalf("%s: %d rows", source, len(r.Rows))
	}
	if list := must(lang.ParseAttrs(lang.Source{Text: r.List}, file.Schema))(t); r.ListOrigin == cost.Example && !lang.Eval(file.Policies[0].Expr, list) {
		t.Errorf("%s denies its example, %s", source, r.List)
	}
	config, weights := backend.Config{Scheme: opts.Scheme, NoGates: opts.NoGates, Options: opts.Compile}, map[native.Mode]int{}
	for _, row := range r.Rows {
		config.Encoding = row.Encoding
		want := made(t, source, r.List, row.Mode, config)
		if row.Size == nil || *row.Size != want {
			t.Errorf("%s\non %s, %s as %s: got %+v %s, want %+v", source, r.List, row.Mode, row.Encoding, row.Size, row.Refusal, want)
		}
		if row.InUse {
			weights[row.Mode] = want.Key + r.Files*want.Header
		}
	}
	for _, advice := range r.Advice {
		config.Encoding = opts.Compile.Encoding
		want := made(t, redeclared(source, advice.Declare), r.List, advice.Mode, config)
		if saved := int64(weights[advice.Mode] - want.Key - r.Files*want.Header); advice.Size != want || advice.Saved != saved || saved <= 0 {
			t.Errorf("%s\non %s: got %+v, want %+v and %d saved", source, r.List, advice, want, saved)
		}
	}
	return r
}

func TestFiguresAreThoseOfRealKeysAndFiles(t *testing.T) {
	const gated = "2 of (a, b, c) or 3 of (a, b, c, d, e, f, g)"
	with, without := check(t, gated, cost.Options{}), check(t, gated, cost.Options{NoGates: true, Scheme: native.GPSW})
	if with.Rows[0].Shares >= without.Rows[0].Shares || len(with.Advice) > 0 {
		t.Errorf("with gates %+v, and without %+v", with, without)
	}
	check(t, "attr At: time\nattr Who: string\nattr Roles: set of enum(a, b)\nAt >= 2024-01-31T12:00:00Z and Who == \"x\" and Roles has any {a}", cost.Options{})
	measured := 0
	for seed := range uint64(8) {
		opts := cost.Options{Compile: compiler.Options{Effort: compiler.EffortFast}, Files: []int{1, 100}[seed%2]}
		if check(t, langtest.Random(seed).Source, opts) != nil {
			measured++
		}
	}
	if measured < 5 {
		t.Errorf("only %d random policies were measured", measured)
	}
}

func TestAdvice(t *testing.T) {
	for _, tc := range []struct {
		source string
		opts   cost.Options
		// want is in the advice for the mode cp.
		want string
	}{
		{example, cost.Options{Files: 1}, "attr Month: uint4"},
		{example + "\ntest denies \"Year=2021|Month=200\"", cost.Options{Files: 1}, "attr Month: uint8"},
		{"attr Year: 1900..2155\nYear <= 1990", cost.Options{Files: 100_000}, "attr Year: 1900..2155 as ladder(1)"},
		{"attr Year: 1900..2155\nYear in 2001..2022", cost.Options{Compile: compiler.Options{Encoding: lang.Bits}}, "attr Year: 1900..2155 as "},
	} {
		r := check(t, tc.source, tc.opts)
		i := slices.IndexFunc(r.Advice, func(a cost.Advice) bool { return a.Mode == native.CiphertextPolicy })
		if i < 0 || !strings.Contains(fmt.Sprint(r.Advice[i].Declare), tc.want) {
			t.Errorf("%s: got %+v, want %s", tc.source, r.Advice, tc.want)
		}
	}
}

func TestARefusalTakesOnlyItsRow(t *testing.T) {
	var items []string
	for i := range 130 { // each gives 128 attributes as a ladder, which a header cannot hold
		items = append(items, fmt.Sprintf("n%d=1431655765", i))
	}
	list := must(lang.ParseAttrs(lang.Source{Text: "a|" + strings.Join(items, "|")}, nil))(t)
	r := must(cost.Measure(t.Context(), must(lang.Parse(lang.Source{Text: "a"}))(t), cost.Options{List: &list}))(t)
	for _, row := range r.Rows {
		if refused := row.Mode == native.KeyPolicy && row.Encoding == lang.Ladder; (row.Size == nil) != refused || (row.Refusal != "") != refused {
			t.Errorf("got %+v", row)
		}
	}
}

func TestAnEndedContextStillGivesFigures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := must(cost.Measure(ctx, must(lang.Parse(lang.Source{Text: example}))(t), cost.Options{}))(t)
	if cmp.Or(r.Rows[0].Size, &cost.Size{}).Key == 0 || !strings.Contains(fmt.Sprint(r.Notes), "cut short") {
		t.Errorf("got %+v", r)
	}
}

// TestExampleOfLargePolicy has too many shares as written for a search of its boundary.
func TestExampleOfLargePolicy(t *testing.T) {
	const levels = 12
	source := "let g0 = a0 and b0\n"
	for i := range levels {
		source += fmt.Sprintf("let g%d = (g%d and a%[1]d) or (g%[2]d and b%[1]d)\n", i+1, i)
	}
	file := must(lang.Parse(lang.Source{Text: source + fmt.Sprint("g", levels)}))(t)
	r := must(cost.Measure(t.Context(), file, cost.Options{}))(t)
	if list := must(lang.ParseAttrs(lang.Source{Text: r.List}, file.Schema))(t); !lang.Eval(file.Policies[0].Expr, list) || list.Len() != levels+2 {
		t.Errorf("the example is %s, want an allowed list of %d tags", r.List, levels+2)
	}
}

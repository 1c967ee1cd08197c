package tkn20_test

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	mathrand "math/rand/v2"
	"slices"
	"strings"
	"testing"

	circl "github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/tkn20"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// The names are those that abec's own syntax would read otherwise.
var (
	labelNames = []string{"in", "1st", "Not"}
	valueNames = []string{"in", "007", "Not"}
	fast       = compiler.Options{Effort: compiler.EffortFast}
)

const (
	unnamed = "never named"
	enums   = `attr "in": enum("in", "007", "Not"); attr "1st": enum("Not", "007", "in"); attr "Not": ordered("007", "in", "Not")` + "\n"
)

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func pick(r *mathrand.Rand, from ...string) string { return from[r.IntN(len(from))] }

func randomPolicy(r *mathrand.Rand, leaves int) string {
	not := pick(r, "", "", "", "", "not ", "not ", "not not ")
	if leaves == 1 {
		return not + fmt.Sprintf(pick(r, "%s: %s", "%s:%s", "(%s : %s)"), pick(r, labelNames...), pick(r, valueNames...))
	}
	left := 1 + r.IntN(leaves-1)
	return fmt.Sprintf(pick(r, "%s%s %s %s", "%s(%s %s\t%s)"), not, randomPolicy(r, left), pick(r, "and", "or"), randomPolicy(r, leaves-left))
}

// A key is one set of labels, as circl and as abec read it.
type key struct {
	labels map[string]string
	attrs  circl.Attributes
	text   string
}

// allKeys gives each label each value, one that no policy names, and none.
func allKeys() (keys []key) {
	all := []map[string]string{{}}
	for _, label := range labelNames {
		for _, labels := range all {
			for _, value := range append(valueNames, unnamed) {
				all = append(all, maps.Clone(labels))
				all[len(all)-1][label] = value
			}
		}
	}
	for _, labels := range all {
		text, _ := json.Marshal(labels)
		k := key{labels: labels, text: string(text)}
		k.attrs.FromMap(labels)
		keys = append(keys, k)
	}
	return keys
}

func (k key) declared() bool { return !strings.Contains(k.text, unnamed) }

func (k key) list(t *testing.T, schema *lang.Schema) lang.Attrs {
	t.Helper()
	return must(lang.ParseAttrs(lang.Source{Text: k.text, Dialect: lang.TKN20}, schema))(t)
}

// verdicts returns what circl says of a policy, for each key.
func verdicts(t *testing.T, text string, keys []key) []bool {
	t.Helper()
	var policy circl.Policy
	if err := policy.FromString(text); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	out := make([]bool, len(keys))
	for i, k := range keys {
		out[i] = policy.Satisfaction(k.attrs)
	}
	return out
}

func source(text string, schema *lang.File) lang.Source {
	return lang.Source{Text: text, Dialect: lang.TKN20, Schema: schema}
}

// eachPolicy visits random policies, every other one with enums declared.
func eachPolicy(t *testing.T, n uint64, visit func(src lang.Source, file *lang.File, keys []key, want []bool)) {
	t.Parallel()
	keys, schemas := allKeys(), []*lang.File{nil, must(lang.Parse(lang.Source{Text: enums}))(t)}
	for seed := range n {
		r := mathrand.New(mathrand.NewPCG(seed, 20))
		src := source(randomPolicy(r, 1+r.IntN(9)), schemas[seed%2])
		visit(src, must(lang.Parse(src))(t), keys, verdicts(t, src.Text, keys))
	}
}

func TestDialectAndTargetAgreeWithCircl(t *testing.T) {
	before, after := 0, 0
	eachPolicy(t, 200, func(src lang.Source, file *lang.File, keys []key, want []bool) {
		out, err := backend.CompileFile(t.Context(), file, backend.TKN20Labels, fast)
		if lang.HasCode(err, lang.CodeNever) && !slices.Contains(want, true) {
			return
		}
		r := must(out, err)(t).Result
		if !slices.Equal(verdicts(t, out.Text, keys), want) || !r.Proved {
			t.Fatalf("%s\nis not\n%s", src.Text, out.Text)
		}
		if r.Before != strings.Count(src.Text, ":") || r.After != strings.Count(out.Text, ":") || r.LowerBound > r.After || r.After > r.Before {
			t.Fatalf("%s\nas %s: shares %d -> %d, at least %d", src.Text, out.Text, r.Before, r.After, r.LowerBound)
		}
		before, after = before+r.Before, after+r.After
		for i, k := range keys {
			if src.Schema != nil && !k.declared() {
				continue
			}
			list := k.list(t, file.Schema)
			explained := strings.HasPrefix(lang.Explain(file.Policies[0].Expr, list)[0], "meets")
			if lang.Eval(file.Policies[0].Expr, list) != want[i] || must(r.Allows(list))(t) != want[i] || explained != want[i] {
				t.Fatalf("%s on %s: circl says %v", src.Text, k.text, want[i])
			}
		}
	})
	if after == 0 || after >= before {
		t.Errorf("shares: %d -> %d", before, after)
	}
}

// The other targets are exact, or refuse a negated label that is no enum.
func TestOtherTargetsAndFormat(t *testing.T) {
	compared, refused := 0, 0
	eachPolicy(t, 120, func(src lang.Source, file *lang.File, keys []key, want []bool) {
		out, err := backend.CompileFile(t.Context(), file, backend.TKN20, fast)
		converted, formatErr := lang.Format(src)
		if lang.HasCode(err, "target-unsupported") {
			if refused++; src.Schema != nil || formatErr == nil || !strings.Contains(src.Text, "not") {
				t.Fatalf("%s: %v; fmt: %v", src.Text, err, formatErr)
			}
			return
		}
		again := must(lang.Parse(lang.Source{Text: must(converted, formatErr)(t), Schema: src.Schema}))(t)
		if kept, err := backend.CompileFile(t.Context(), again, backend.TKN20Labels, fast); err == nil != slices.Contains(want, true) ||
			err == nil && !slices.Equal(verdicts(t, kept.Text, keys), want) {
			t.Fatalf("%s\nis not\n%s%v", src.Text, converted, err)
		}
		if lang.HasCode(err, lang.CodeNever) {
			return
		}
		var lowered []key
		var expected []bool
		for i, k := range keys {
			if src.Schema == nil || k.declared() {
				lowered = append(lowered, key{attrs: must(tkn20.Attributes(k.list(t, file.Schema), ""))(t)})
				expected = append(expected, want[i])
			}
		}
		if compared++; !slices.Equal(verdicts(t, must(out, err)(t).Text, lowered), expected) {
			t.Fatalf("%s\nis not\n%s", src.Text, out.Text)
		}
	})
	if compared < 40 || refused < 20 {
		t.Errorf("%d compared, %d refused", compared, refused)
	}
}

func TestDiffAgreesWithCircl(t *testing.T) {
	type version struct {
		file *lang.File
		want []bool
	}
	last := map[*lang.File]version{}
	eachPolicy(t, 160, func(src lang.Source, file *lang.File, keys []key, want []bool) {
		old, now := last[src.Schema], version{file, want}
		if last[src.Schema] = now; old.file == nil {
			return
		}
		report := must(compiler.Diff(t.Context(), old.file, file, compiler.DiffOptions{}))(t)
		check := func(w *compiler.Witness, allows, denies version) {
			exists := false
			for i := range keys {
				exists = exists || allows.want[i] && !denies.want[i]
			}
			if exists != (w != nil) || len(report.Breaks) > 0 {
				t.Fatalf("%s\nover %s: witness %v, breaks %v", allows.file.Text, denies.file.Text, w, report.Breaks)
			}
			if w != nil {
				k := []key{{attrs: must(tkn20.Labels(w.Attrs))(t)}}
				if !verdicts(t, allows.file.Text, k)[0] || verdicts(t, denies.file.Text, k)[0] || w.Refusal != "" {
					t.Fatalf("%s\nover %s: false witness %v", allows.file.Text, denies.file.Text, w)
				}
			}
		}
		check(report.Policies[0].Gained, now, old)
		check(report.Policies[0].Lost, old, now)
	})
}

func TestLintFixesKeepCirclsMeaning(t *testing.T) {
	applied := 0
	eachPolicy(t, 120, func(src lang.Source, _ *lang.File, keys []key, want []bool) {
		fixed := must(lint.Apply(t.Context(), src, lint.Options{}))(t)
		if applied += fixed.Applied; !slices.Equal(verdicts(t, fixed.Text, keys), want) {
			t.Fatalf("%s\nis not\n%s", src.Text, fixed.Text)
		}
	})
	if applied < 20 {
		t.Errorf("only %d fixes were made", applied)
	}
}

func TestGivenLabels(t *testing.T) {
	folded := 0
	eachPolicy(t, 80, func(src lang.Source, file *lang.File, keys []key, want []bool) {
		given := keys[1+len(src.Text)%len(valueNames)]
		rest, err := compiler.Given(file, "", given.list(t, file.Schema))
		if lang.HasCode(err, lang.CodeNever) || lang.HasCode(err, lang.CodeAlways) {
			return
		}
		out := must(backend.CompileFile(t.Context(), must(rest, err)(t), backend.TKN20Labels, fast))(t)
		for i, got := range verdicts(t, out.Text, keys) {
			if keys[i].labels[labelNames[0]] == given.labels[labelNames[0]] && got != want[i] {
				t.Fatalf("%s given %s\nis not %s", src.Text, given.text, out.Text)
			}
		}
		folded++
	})
	if folded < 20 {
		t.Errorf("only %d were folded", folded)
	}
}

// abec takes a text exactly where circl takes all of it.
func TestSyntaxAgreesWithCircl(t *testing.T) {
	t.Parallel()
	texts := []string{"", "a: b\u00A0or c: d", "a: b\f", "a: é", "a:\r\nb"}
	for depth := 62; depth <= 64; depth++ {
		open, closing := strings.Repeat("(", depth), strings.Repeat(")", depth)
		texts = append(texts, open+"a: b"+closing, open+"not a: b"+closing, strings.Repeat("not ", depth)+"a: b")
	}
	r := mathrand.New(mathrand.NewPCG(1, 20))
	for range 3000 {
		text := randomPolicy(r, 1+r.IntN(3))
		at := r.IntN(len(text) + 1)
		texts = append(texts, text[:at]+pick(r, "", "(", ")", ":", " ", " not ", " and ", " OR ", " (a: b)", "-", `"`, "_")+text[min(len(text), at+r.IntN(3)):])
	}
	valid, trailing := 0, 0
	for _, text := range texts {
		var policy circl.Policy
		takes := policy.FromString(text) == nil
		// Within parentheses circl can drop nothing, if they are balanced.
		depth, balanced := 0, true
		for _, c := range text {
			depth += map[rune]int{'(': 1, ')': -1}[c]
			balanced = balanced && depth >= 0
		}
		whole := takes && balanced && (len(text) > 120 || policy.FromString("("+text+")") == nil)
		if _, err := lang.Parse(source(text, nil)); (err == nil) != whole {
			t.Fatalf("%q: circl takes all of it: %v; abec: %v", text, whole, err)
		} else if whole {
			valid++
		} else if takes {
			trailing++
		}
	}
	if valid < 200 || trailing < 50 {
		t.Errorf("%d valid texts, %d with trailing text", valid, trailing)
	}
}

// Each abec source means just what the tkn20 policy beside it does, for any key.
func TestUndeclaredValues(t *testing.T) {
	t.Parallel()
	keys := allKeys()
	for text, want := range map[string]string{
		`"in" in {"in", "007"}`:                            "in: in or in: 007",
		`"in" != "Not"`:                                    "not in: Not",
		`"in" not in {"in", "007"}`:                        "not in: in and not in: 007",
		`"in" in {"in", "007", "Not"}`:                     "in: in or in: 007 or in: Not",
		`"in" != "in" or "in" != "007"`:                    "in: in or not in: in",
		`"in" != "in" and "in" == "007"`:                   "in: 007",
		`"in" == "007" or "in" == "Not" or "in" != "in"`:   "not in: in",
		`"in" not in {"in", "007", "Not"}`:                 "not in: in and not in: 007 and not in: Not",
		`"Not" >= "in"`:                                    "Not: in or Not: Not",
		`not "Not" < "in"`:                                 "Not: in or Not: Not",
		`"Not" not in "007".."in"`:                         "Not: Not",
		`2 of ("in" != "in", "1st" == "in", "Not" > "in")`: "not in: in and (1st: in or Not: Not) or 1st: in and Not: Not",
	} {
		out := must(backend.Compile(t.Context(), lang.Source{Text: enums + text}, backend.TKN20Labels, fast))(t)
		if !slices.Equal(verdicts(t, out.Text, keys), verdicts(t, want, keys)) || out.Result.After != strings.Count(want, ":") {
			t.Errorf("%s: got %s, want %s", text, out.Text, want)
		}
		if noted := len(out.Result.Notes) > 0; noted != strings.Contains(want, "not ") {
			t.Errorf("%s: notes %q", text, out.Result.Notes)
		}
	}
}

// A not is one more level to circl.
func TestNestingLimitOfLabels(t *testing.T) {
	t.Parallel()
	for last, fits := range map[string]bool{"z == a": true, "z != a": false} {
		schema, text := "attr z: enum(a, b)\n", last
		for i := range 63 {
			schema += fmt.Sprintf("attr p%d: string; attr q%[1]d: string\n", i)
			text = fmt.Sprintf(`p%d == "x" and (q%[1]d == "x" or %s)`, i, text)
		}
		_, _, err := tkn20.CompileLabels(t.Context(), lang.Source{Text: schema + text}, compiler.Options{Heuristic: compiler.None})
		if (err == nil) != fits || !fits && !strings.Contains(err.Error(), "nests 65 deep") {
			t.Errorf("%s: %v", last, err)
		}
	}
}

// Keys that abec had no part in open just what the source policy lets them.
func TestKeysAlreadyIssued(t *testing.T) {
	t.Parallel()
	public, master := authority()
	r := mathrand.New(mathrand.NewPCG(2, 20))
	keys := allKeys()
	r.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	keys = keys[:5]
	issued := make([]circl.AttributeKey, len(keys))
	for i, k := range keys {
		issued[i] = must(master.KeyGen(rand.Reader, k.attrs))(t)
	}
	for encrypted := 0; encrypted < 4; {
		text := randomPolicy(r, 6)
		want := verdicts(t, text, keys)
		if !slices.Contains(want, true) || !slices.Contains(want, false) {
			continue
		}
		policy, _, err := tkn20.CompileLabels(t.Context(), source(text, nil), fast)
		ciphertext := must(public.Encrypt(rand.Reader, must(policy, err)(t), []byte(message)))(t)
		for i := range issued {
			if plain, err := issued[i].Decrypt(ciphertext); (err == nil && string(plain) == message) != want[i] {
				t.Errorf("%s with %s: %v", text, keys[i].text, err)
			}
		}
		encrypted++
	}
}

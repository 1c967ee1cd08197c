package openabe

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

var policies = flag.Int("policies", 10, "how many recorded, and how many random, policies to try on OpenABE")

// variant is a way to compile for OpenABE.
type variant struct {
	name     string
	target   backend.Target
	encoding lang.Encoding
}

var variants = []variant{
	{"openabe", backend.OpenABE, lang.Bits},
	{"bits", backend.OpenABEBits, lang.Bits},
	{"prefix", backend.OpenABEBits, lang.Prefix},
}

func (v variant) compile(tb testing.TB, src lang.Source, policy string) (*backend.Output, error) {
	return backend.Compile(tb.Context(), src, v.target, compiler.Options{Encoding: v.encoding, Policy: policy})
}

// spell turns a list, as the source's author would write it, into the variant's.
func (v variant) spell(tb testing.TB, out *backend.Output, list string) string {
	file := out.Result.File
	attrs := sure(lang.ParseAttrs(lang.Source{Text: list, Dialect: file.Dialect}, file.Schema))(tb)
	return sure(backend.Attrs(attrs, file.Schema, v.target, v.encoding))(tb)
}

func hasCode(err error, code string) bool {
	diagnostics, ok := errors.AsType[lang.Diagnostics](err)
	return ok && diagnostics[0].Code == code
}

// record is what a stock OpenABE once said of a policy.
type record struct {
	Policy      string
	Leaves      int // 0 if it refused the policy
	Allow, Deny []string
}

func readRecords(t *testing.T, name string) (records []record) {
	for line := range strings.Lines(string(sure(os.ReadFile("../../lang/testdata/openabe/" + name))(t))) {
		var r record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return records
}

func TestLibraryAnswersAsRecorded(t *testing.T) {
	lib := need(t)
	for _, r := range slices.Concat(readRecords(t, "syntax.jsonl"), readRecords(t, "verdicts.jsonl")) {
		if leaves, err := lib.Leaves(r.Policy); leaves != r.Leaves || (err != nil) != (r.Leaves == 0) {
			t.Errorf("%q: got %d leaves and %v, want %d", r.Policy, leaves, err, r.Leaves)
		}
		for i, list := range slices.Concat(r.Allow, r.Deny) {
			if got := sure(lib.Satisfies(r.Policy, list))(t); got != (i < len(r.Allow)) {
				t.Errorf("%s on %s: got %v", r.Policy, list, got)
			}
		}
	}
}

// TestCompiledKeysGiveRecordedVerdicts decrypts with real keys. For the openabe
// target, the recorded lists go to OpenABE untouched.
func TestCompiledKeysGiveRecordedVerdicts(t *testing.T) {
	lib := need(t)
	records := readRecords(t, "verdicts.jsonl")
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) {
			var total tally
			before := 0
			for _, r := range records[:min(len(records), *policies)] {
				out, err := v.compile(t, lang.Source{Text: r.Policy, Dialect: lang.OpenABE}, "")
				if hasCode(err, "never-satisfiable") && len(r.Allow) == 0 {
					total.unsatisfiable++
					continue
				}
				if sure(out, err)(t); v.target == backend.OpenABE && out.Result.After > r.Leaves {
					t.Errorf("%s grew from %d to %d leaves", r.Policy, r.Leaves, out.Result.After)
				}
				var cases []trial
				for i, list := range slices.Concat(r.Allow, r.Deny) {
					c := trial{source: list, spelled: list, allowed: i < len(r.Allow)}
					if v.target != backend.OpenABE {
						c.spelled = v.spell(t, out, list)
					}
					cases = append(cases, c)
				}
				report, err := lib.confirm(t.Context(), out, cases)
				total.add(t, out, report, err)
				before += r.Leaves
			}
			total.log(t)
			t.Logf("%d leaves as written", before)
		})
	}
}

func TestCompiledKeysOnSeveralValues(t *testing.T) {
	lib := need(t)
	var total tally
	records := readRecords(t, "two-values.jsonl")
	for _, r := range records[:min(len(records), *policies)] {
		out := sure(variants[0].compile(t, lang.Source{Text: r.Policy, Dialect: lang.OpenABE}, ""))(t)
		var cases []trial
		for i, list := range slices.Concat(r.Allow, r.Deny) {
			cases = append(cases, trial{source: list, spelled: list, allowed: i < len(r.Allow)})
		}
		report, err := lib.confirm(t.Context(), out, cases)
		total.add(t, out, report, err)
	}
	total.log(t)
}

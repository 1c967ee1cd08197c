package openabe

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// tally sums the reports of many policies.
type tally struct {
	Report
	verified, unsatisfiable, unsupported int
}

func (s *tally) add(t *testing.T, out *backend.Output, r Report, err error) {
	t.Helper()
	if err == nil && r.Leaves != out.Result.After {
		err = fmt.Errorf("%d leaves, reported as %d", r.Leaves, out.Result.After)
	}
	if err != nil {
		t.Errorf("%s\ncompiled to %s\n%v", out.Result.File.Text, out.Text, err)
		return
	}
	s.verified++
	s.Report = Report{s.Leaves + r.Leaves, s.Allowed + r.Allowed, s.Denied + r.Denied, s.Skipped + r.Skipped}
}

// verify compiles and verifies one policy, unless the compiler rightly refuses it.
func (s *tally) verify(t *testing.T, v variant, src lang.Source, policy string) {
	t.Helper()
	switch out, err := v.compile(t, src, policy); {
	case hasCode(err, "never-satisfiable"):
		s.unsatisfiable++
	case hasCode(err, "target-unsupported") && v.target == backend.OpenABE, hasCode(err, lang.CodeUnresolved):
		s.unsupported++
	default:
		report, err := need(t).Verify(t.Context(), sure(out, err)(t), v.target)
		s.add(t, out, report, err)
	}
}

func (s *tally) log(t *testing.T) {
	t.Helper()
	t.Logf("%d policies verified: %+v; refused: %d unsatisfiable, %d unsupported", s.verified, s.Report, s.unsatisfiable, s.unsupported)
	if s.Allowed == 0 || s.Denied == 0 {
		t.Error("too little was tried")
	}
}

func TestInputsVerify(t *testing.T) {
	need(t)
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) {
			var total tally
			for _, path := range sure(filepath.Glob("../../inputs/*.abe"))(t) {
				src := lang.Source{Name: filepath.Base(path), Text: string(sure(os.ReadFile(path))(t)), FS: os.DirFS("../../inputs")}
				for _, policy := range sure(lang.Parse(src))(t).Policies {
					total.verify(t, v, src, policy.Name)
				}
			}
			total.log(t)
		})
	}
}

func TestRandomPoliciesVerify(t *testing.T) {
	need(t)
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) {
			var total tally
			for seed := uint64(0); total.verified < *policies && !t.Failed(); seed++ {
				// One generator covers the language, the other what OpenABE can spell.
				generate := [...]func(uint64) langtest.Case{langtest.Random, langtest.OpenABE}[seed%2]
				total.verify(t, v, lang.Source{Text: generate(seed).Source}, "")
			}
			total.log(t)
		})
	}
}

func TestVerifyCatchesAWrongPolicy(t *testing.T) {
	lib := need(t)
	for wrong, want := range map[string]string{
		"a or x >= 9#4":  "the policy denies",
		"b and x >= 9#4": "the policy allows",
		"a and x >= 7#4": `the policy denies "a|x=8#4"`,
		"a and x >= 9":   "33 leaves",
	} {
		out := sure(variants[0].compile(t, lang.Source{Text: "a and x >= 9#4"}, ""))(t)
		out.Text = wrong
		if _, err := lib.Verify(t.Context(), out, backend.OpenABE); !errors.Is(err, ErrDisagrees) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", wrong, err, want)
		}
	}
}

func TestVerifyStops(t *testing.T) {
	lib := need(t)
	out := sure(variants[0].compile(t, lang.Source{Text: "a and b"}, ""))(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lib.Verify(ctx, out, backend.OpenABE); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

// These refusals come before any call to OpenABE, so they need none.
func TestVerifyRefusesToCheckNothing(t *testing.T) {
	var lib Library
	out := sure(variants[1].compile(t, lang.Source{Text: `"a b" and "c d"`}, ""))(t)
	for target, want := range map[backend.Target]string{backend.OpenABE: "nothing was verified", backend.DOT: "only the targets"} {
		if _, err := lib.Verify(t.Context(), out, target); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", target, err, want)
		}
	}
}

func TestVerifyNeedsAnAllowedList(t *testing.T) {
	var lib Library
	out := sure(backend.Compile(t.Context(), lang.Source{Text: "x == 0"}, backend.OpenABE, compiler.Options{AssumeOneValue: true}))(t)
	if _, err := lib.Verify(t.Context(), out, backend.OpenABE); err == nil || !strings.Contains(err.Error(), "none that it allows") {
		t.Errorf("got %v, though only denied lists can be spelled", err)
	}
}

func TestVerifyTriesSeveralValues(t *testing.T) {
	lib := need(t)
	src := lang.Source{Text: "Ward == 4 or Ward == 5"}
	out := sure(variants[0].compile(t, src, ""))(t)
	merged := sure(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{AssumeOneValue: true}))(t)
	sure(lib.Verify(t.Context(), merged, backend.OpenABE))(t)
	out.Text, out.Result.After = merged.Text, merged.Result.After
	if _, err := lib.Verify(t.Context(), out, backend.OpenABE); !errors.Is(err, ErrDisagrees) {
		t.Errorf("%s passed for %s: %v", merged.Text, src.Text, err)
	}
}

func TestOnlyUnspellableListsAreSkipped(t *testing.T) {
	for _, tc := range []struct {
		source  string
		v       variant
		skipped int
		denied  string
	}{
		{"x >= 1", variants[0], 1, "unrelated"}, // x=0
		{"x >= 1", variants[1], 0, "unrelated"},
		{"unrelated", variants[0], 0, "unrelated_"},
	} {
		out := sure(tc.v.compile(t, lang.Source{Text: tc.source}, ""))(t)
		cases, skipped, err := boundaryCases(t.Context(), out, tc.v.target)
		found := false
		for _, c := range cases {
			found = found || c.spelled == tc.denied && !c.allowed
		}
		if err != nil || skipped != tc.skipped || !found {
			t.Errorf("%s for %s: got %+v, %d skipped, %v", tc.source, tc.v.name, cases, skipped, err)
		}
	}
}

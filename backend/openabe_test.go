package backend_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// recorded is what the real OpenABE said of one policy.
type recorded struct {
	Policy      string
	Leaves      int
	Allow, Deny []string
}

func readRecorded(t *testing.T, name string) (all []recorded) {
	for line := range strings.Lines(string(must(os.ReadFile("../lang/testdata/openabe/" + name))(t))) {
		all = append(all, decode[recorded](t, line))
	}
	return all
}

// stockLeaves returns OpenABE's leaf count for a policy string, and false if
// nothing satisfies the policy.
func stockLeaves(t *testing.T, policy string) (int, bool) {
	r, err := compiler.Compile(t.Context(), lang.Source{Text: policy, Dialect: lang.OpenABE}, compiler.Options{Heuristic: compiler.None, Form: compiler.Comparisons})
	if codeOf(err) == "never-satisfiable" {
		return 0, false
	}
	return must(r, err)(t).Stock, true
}

func TestLeafCountsAreOpenABEs(t *testing.T) {
	for _, rec := range slices.Concat(readRecorded(t, "syntax.jsonl"), readRecorded(t, "verdicts.jsonl")) {
		if rec.Leaves == 0 {
			continue // rejected
		}
		if got, ok := stockLeaves(t, rec.Policy); ok && got != rec.Leaves {
			t.Errorf("%s: %d leaves, recorded %d", rec.Policy, got, rec.Leaves)
		}
	}
}

func TestRecordedVerdicts(t *testing.T) {
	for _, tc := range []struct {
		target   backend.Target
		encoding lang.Encoding
	}{{backend.OpenABE, ""}, {backend.OpenABEBits, lang.Bits}, {backend.OpenABEBits, lang.Prefix}, {backend.OpenABEBits, lang.Ladder}} {
		t.Run(string(tc.target)+"/"+string(tc.encoding), func(t *testing.T) {
			t.Parallel()
			for _, rec := range readRecorded(t, "verdicts.jsonl") {
				src := lang.Source{Text: rec.Policy, Dialect: lang.OpenABE}
				out, err := backend.Compile(t.Context(), src, tc.target, compiler.Options{Encoding: tc.encoding, Effort: compiler.EffortFast})
				if codeOf(err) == "never-satisfiable" && len(rec.Allow) == 0 {
					continue
				}
				allows := readers[tc.target](t, must(out, err)(t).Text)
				if leaves, _ := stockLeaves(t, out.Text); leaves != out.Result.After || tc.target == backend.OpenABE && leaves > rec.Leaves {
					t.Errorf("%s (%d leaves) became %s (%d, reported as %d)", rec.Policy, rec.Leaves, out.Text, leaves, out.Result.After)
				}
				for i, text := range slices.Concat(rec.Allow, rec.Deny) {
					if tc.target != backend.OpenABE {
						list := must(lang.ParseAttrs(lang.Source{Text: text, Dialect: lang.OpenABE}, nil))(t)
						text = must(backend.Attrs(list, nil, tc.target, tc.encoding))(t)
					}
					if allows(text) != (i < len(rec.Allow)) {
						t.Errorf("%s became %s, which is wrong on %s", rec.Policy, out.Text, text)
					}
				}
			}
		})
	}
}

func TestOpenABERewrites(t *testing.T) {
	for source, want := range map[string]string{
		"x == 0":                              "x < 1",
		"x > 0":                               "x >= 1",
		"x == 4294967295":                     "x > 4294967294",
		"x >= 0":                              "x <= 2147483647 or x >= 2147483648",
		"x != 5":                              "x <= 4 or x >= 6",
		"attr x: uint4\nx >= 0":               "x <= 15#4",
		"attr x: uint8\nx == 255":             "x == 255#8",
		"x in (2-4)":                          "x > 2 and x < 4",
		"x > 5 and x > 7":                     "x > 7",
		"attr Year: 1900..2155\nYear >= 1900": "Year >= 1900", // a list may hold 1899
		"attr x: 1..12\nx <= 11 or x == 12":   "x <= 12",
		"d == 2016-05-01":                     "d = May 1, 2016",
		"d == 1970-01-01":                     "d = Jan 1, 1970",
		"d != 2018-08-25":                     "d < Aug 25, 2018 or d > Aug 25, 2018",
		"d >= 1970-01-01":                     "d <= Oct 22, 7711 or d >= Oct 23, 7711",
		"attr d: enum(a, b, c)\nd != b":       "d:a or d:c",
		"attr l: ordered(a, b, c)\nl >= b":    "l:b or l:c",
		`a or (a and "b c")`:                  "a",
	} {
		out, err := backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABE, compiler.Options{})
		if got := must(out, err)(t).Text; got != want {
			t.Errorf("%q: got %q, want %q", source, got, want)
		}
	}
}

// Nothing keeps one of OpenABE's lists from having two values of an enum.
func TestTwoExcludedValuesDoNotAddUp(t *testing.T) {
	for source, want := range map[string]string{
		"d not in {a, b}":                   "d:c",
		"not (d == a or d == b)":            "d:c",
		"d != a and (X and d != b)":         "d:c and X",
		"let m = d != a and X; m and d < c": "d:b and X",
		"2 of (d == a, d == b, d >= b)":     "d:b",
		"X or (d == a and d == b)":          "X",
	} {
		for _, h := range []compiler.Heuristic{compiler.Auto, compiler.None} {
			src := lang.Source{Text: "attr d: ordered(a, b, c)\n" + strings.ReplaceAll(source, "; ", "\n")}
			if got := must(backend.Compile(t.Context(), src, backend.OpenABE, compiler.Options{Heuristic: h}))(t).Text; got != want {
				t.Errorf("%q under %s: got %q, want %q", source, h, got, want)
			}
		}
	}
}

func TestWhatOnlyOpenABEBitsCanSpell(t *testing.T) {
	for _, source := range []string{
		`"a+b"`, `"a b"`, `myexpint`, `"a::b"`, `"a:"`, `"and"`, `"3rd"`, `é`, `(a or b) and (a or c) or "a%1"`,
		"time >= 2016-05-01", "year >= 2016-05-01", `"D:time" > 5`, `"x y" > 5`,
		"attr t: -5..5\nt < 0", "attr n: uint64\nn > 5", "d < 1969-01-01", "d > 1970-01-01",
		"d < 1970-01-01", "a and not d >= 1970-01-01", "(d < 1970-01-01 or x > 5) and x < 3",
		"attr d: enum(a, b)\nd == a and \"d:a\" > 5",
		"attr d: enum(a, b)\nd == b and d:a", "attr d: enum(\"a b\", c)\nd != c",
	} {
		_, err := backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABE, compiler.Options{})
		if codeOf(err) != "target-unsupported" || !strings.Contains(err.Error(), "openabe-bits") {
			t.Errorf("%q: got %v, want a pointer to openabe-bits", source, err)
		}
		must(backend.Compile(t.Context(), lang.Source{Text: source}, backend.OpenABEBits, compiler.Options{}))(t)
	}

	schema := must(lang.Parse(lang.Source{Text: "attr d: enum(a, b)\nattr n: uint64\nattr t: -5..5"}))(t).Schema
	for _, text := range []string{"x=0", "x=4294967295", "t=-1", "n=5", "d:a", `"a b"`, "time=2016-05-01", "born=1970-01-01"} {
		list := must(lang.ParseAttrs(lang.Source{Text: text}, schema))(t)
		if _, err := backend.Attrs(list, schema, backend.OpenABE, ""); err == nil || !strings.Contains(err.Error(), "openabe-bits") {
			t.Errorf("list %q: got %v, want a pointer to openabe-bits", text, err)
		}
		must(backend.Attrs(list, schema, backend.OpenABEBits, ""))(t)
	}
}

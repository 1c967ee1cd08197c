package compiler_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// TestLoweredNamesNeverChange pins the names that users have in their keys. Each
// paragraph of the golden file is a declaration, a list, and the list's names
// with each encoding. Add paragraphs; never edit one.
func TestLoweredNamesNeverChange(t *testing.T) {
	checkNames(t, "testdata/names-v1.golden", lang.Bits, lang.Prefix)
	checkNames(t, "testdata/names-v1-ladder.golden", lang.Ladder)
	checkNames(t, "testdata/names-v1-texts.golden", lang.Bits)
}

func checkNames(t *testing.T, path string, encodings ...lang.Encoding) {
	t.Helper()
	golden, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(string(golden)), "\n\n") {
		want := strings.Split(paragraph, "\n")
		list := mustLists(t, mustParse(t, want[0]).Schema, want[1])[0]
		got := []string{want[0], want[1]}
		for _, encoding := range encodings {
			lowered, err := compiler.Lower(list, encoding)
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, fmt.Sprint(encoding, " ", lowered))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("(-stored +now)\n%s", diff)
		}
	}
}

func TestDisagreementFailsClosed(t *testing.T) {
	for _, tc := range []struct {
		policy, otherSchema, list string
		allowed                   bool
	}{
		{"attr x: 0..9\nx <= 9", "attr x: 0..10", "x=1", false},
		{"attr x: 1..9\nx <= 9", "attr x: 0..9", "x=1", false},
		{"attr x: -1..9\nx <= 9", "attr x: 1..9", "x=1", false},
		{"attr x: 0..9\nx <= 9", "attr x: 0..9 as prefix", "x=1", false},
		{"attr x: 0..99 as ladder\nx <= 9", "attr x: 0..99 as ladder(2)", "x=1", false},
		{"attr x: 0..99 as ladder(1)\nx == 1", "attr x: 0..99 as ladder(2)", "x=1", false},
		{"attr x: uint8 as ladder\nx <= 9", "attr x: uint8 as ladder(2)", "x=1", true},
		{"attr x: 0..1\nx <= 1", "attr x: ordered(a, b)", "x=a", false},
		{"attr x: 0..1\nx <= 1", "attr x: 1970-01-01..1970-01-02", "x=1970-01-01", false},
		{"attr x: ordered(a, b)\nx >= a", "attr x: ordered(b, a)", "x=a", false},
		{"attr x: ordered(a, bc)\nx >= a", "attr x: ordered(ab, c)", "x=c", false},
		{"attr x: string\nx == \"a\"", "attr x: enum(a)", "x=a", false},
		{"attr x: string\nx == \"a\"", "attr x: set of string", "x=a|x=b", false},
		{"attr x: set of string\nx has all {}", "attr x: string", "x=present", false},
		{"attr x: set of enum(a, b)\na in x", "attr x: set of enum(c, a)", "x=a|x=c", true},
		{"attr x: 0..1\nx <= 1", "attr x: 1970-01-01T00:00:00Z..1970-01-01T00:00:01Z", "x=1970-01-01T00:00:00Z", false},
		{"attr x: enum(a, b)\nx == a", "attr x: enum(c, b, a)", "x=a", true},
		{"attr x: enum(a, b)\nx != a", "attr x: enum(a, b, c)", "x=c", false},
		{"attr x: enum(a, b)\nx == a", "attr y: 0..1", `"$1/x/enum/a"|x:a`, false},
		{`"$1/x/enum/a"`, "attr x: enum(a, b)", "x=a", false},
		{"attr x: enum(\"a/enum/b\", c)\nx != c", `attr "x/enum/a": enum(b, c)`, `"x/enum/a"=b`, false},
	} {
		r := agree(t, mustParse(t, tc.policy), compiler.Options{}, nil)
		got, err := r.Allows(mustLists(t, mustParse(t, tc.otherSchema).Schema, tc.list)[0])
		if err != nil || got != tc.allowed {
			t.Errorf("%q on %s under %q: got %v, %v", tc.policy, tc.list, tc.otherSchema, got, err)
		}
	}
}

func TestLowerChecksHandMadeLists(t *testing.T) {
	list := mustLists(t, mustParse(t, "attr x: 1..12").Schema, "x=3")[0]
	list.Values = append(list.Values, list.Values[0])
	if _, err := compiler.Lower(list, lang.Bits); err == nil {
		t.Error("two values of one attribute were lowered")
	}
}

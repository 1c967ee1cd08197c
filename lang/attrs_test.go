package lang_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// Any text is one name, in a policy, in a declaration and in a list.
func TestNamesRoundTrip(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"a", "and", "not", "test", "attr", "May", "1", "é", "\u0338", " ", "\u00A0", "\u202E", "\n", "\x00", "\uFEFF", "\uFFFD",
		"|", "=", "!", "&", `"`, "'", "“", "’", `\`, "{", "[", "]", "(", ":", ".", "/", "-", "#", ",", ";", "@",
	})
	names := rapid.SliceOfN(rapid.OneOf(pieces, pieces, rapid.StringN(1, 2, -1)), 1, 4)
	for seed := range 2000 {
		name := norm.NFC.String(strings.Join(names.Example(seed), ""))
		if err := roundTripName(name); err != nil {
			t.Fatalf("%q: %v", name, err)
		}
	}
}

func roundTripName(name string) error {
	quoted := lang.Quote(name)
	for source, attrs := range map[string]func(*lang.Schema) lang.Attrs{
		"tag " + quoted + "\n" + quoted: func(*lang.Schema) lang.Attrs { return lang.Attrs{Tags: []string{name}} },
		fmt.Sprintf("attr %[1]s: enum(%[1]s)\n%[1]s == %[1]s", quoted): func(s *lang.Schema) lang.Attrs {
			return lang.Attrs{Values: []lang.Value{{Attr: s.Attribute(name), N: new(big.Int)}}}
		},
	} {
		f, err := lang.Parse(lang.Source{Text: source})
		if err != nil {
			return err
		}
		want := attrs(f.Schema)
		if err := want.Check(); err != nil {
			return err
		}
		got, err := lang.ParseAttrs(lang.Source{Text: want.String()}, f.Schema)
		if err != nil {
			return err
		}
		if !sameAttrs(got, want) || !lang.Eval(f.Policies[0].Expr, got) {
			return fmt.Errorf("%s reads back as %s", want, got)
		}
	}
	return nil
}

func sameAttrs(a, b lang.Attrs) bool {
	return slices.Equal(a.Tags, b.Tags) && slices.EqualFunc(a.Values, b.Values, func(v, w lang.Value) bool {
		return v.Attr.Name == w.Attr.Name && v.Attr.Type.Equal(w.Attr.Type) && v.N.Cmp(w.N) == 0
	})
}

func TestListsRoundTrip(t *testing.T) {
	for seed := range uint64(200) {
		c := langtest.Random(seed)
		f := parse(t, lang.Abec, c.Source)
		for _, list := range c.Lists {
			attrs := parseList(t, f, list)
			if err := attrs.Check(); err != nil {
				t.Fatalf("%s: %v", list, err)
			}
			if !sameAttrs(attrs, parseList(t, f, attrs.String())) {
				t.Fatalf("%s does not read back from %s", list, attrs)
			}
		}
	}
}

func TestCheck(t *testing.T) {
	x := parse(t, lang.Abec, "attr x: 1..5").Schema.Attributes[0]
	one, two := big.NewInt(1), big.NewInt(2)
	typed := func(t lang.Type) lang.Attrs {
		return lang.Attrs{Values: []lang.Value{{Attr: &lang.Attribute{Name: "y", Type: t}, N: one}}}
	}
	for name, attrs := range map[string]lang.Attrs{
		"unsorted tags":   {Tags: []string{"b", "a"}},
		"repeated tag":    {Tags: []string{"a", "a"}},
		"empty tag":       {Tags: []string{""}},
		"not NFC":         {Tags: []string{"e\u0301"}},
		"not UTF-8":       {Tags: []string{"\xe9"}},
		"long tag":        {Tags: []string{strings.Repeat("a", 4097)}},
		"no attribute":    {Values: []lang.Value{{N: one}}},
		"no number":       {Values: []lang.Value{{Attr: x}}},
		"out of range":    {Values: []lang.Value{{Attr: x, N: big.NewInt(6)}}},
		"two values":      {Values: []lang.Value{{Attr: x, N: one}, {Attr: x, N: two}}},
		"tag and value":   {Tags: []string{"x"}, Values: []lang.Value{{Attr: x, N: one}}},
		"odd encoding":    {Values: []lang.Value{{Attr: &lang.Attribute{Name: "y", Type: x.Type, Encoding: "tree"}, N: one}}},
		"no type":         typed(lang.Type{}),
		"no kind":         typed(lang.Type{Min: one, Max: two}),
		"wrong width":     typed(lang.Type{Kind: lang.Number, Min: one, Max: two, Width: 8}),
		"too many values": typed(lang.Type{Kind: lang.Number, Min: one, Max: new(big.Int).Lsh(one, 65)}),
		"far date":        typed(lang.Type{Kind: lang.Date, Min: one, Max: big.NewInt(1e9)}),
		"short enum":      typed(lang.Type{Kind: lang.Enum, Min: new(big.Int), Max: one, Values: []string{"a"}}),
		"repeated value":  typed(lang.Type{Kind: lang.Enum, Min: new(big.Int), Max: one, Values: []string{"a", "a"}}),
	} {
		if attrs.Check() == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

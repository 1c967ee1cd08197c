package langtest_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// The generators and package lang work out verdicts separately, so this tests both.
func TestVerdictsAgreeWithEval(t *testing.T) {
	for name, tt := range map[string]struct {
		generate func(uint64) langtest.Case
		dialect  lang.Dialect
		cases    uint64
	}{
		"Random":          {langtest.Random, lang.Abec, 1000},
		"Small":           {langtest.Small, lang.Abec, 150},
		"OpenABE":         {langtest.OpenABE, lang.OpenABE, 300},
		"OpenABE as abec": {langtest.OpenABE, lang.Abec, 300},
	} {
		t.Run(name, func(t *testing.T) {
			var both uint64
			for seed := range tt.cases {
				c := tt.generate(seed)
				checkCase(t, c, tt.dialect)
				if slices.Contains(c.Allows, true) && slices.Contains(c.Allows, false) {
					both++
				}
			}
			if both < tt.cases*3/4 {
				t.Errorf("only %d of %d cases have both verdicts", both, tt.cases)
			}
			if !reflect.DeepEqual(tt.generate(7), tt.generate(7)) {
				t.Error("one seed gave two cases")
			}
		})
	}
}

func checkCase(t *testing.T, c langtest.Case, dialect lang.Dialect) {
	t.Helper()
	f, err := lang.Parse(lang.Source{Text: c.Source, Dialect: dialect})
	if err != nil {
		t.Fatalf("%s\n%v", c.Source, err)
	}
	for i, list := range c.Lists {
		attrs, err := lang.ParseAttrs(lang.Source{Text: list, Dialect: dialect}, f.Schema)
		if err != nil {
			t.Fatalf("%s\n%v", c.Source, err)
		}
		if got := lang.Eval(f.Policies[0].Expr, attrs); got != c.Allows[i] {
			t.Fatalf("%s\nwith %s: Eval gives %v", c.Source, list, got)
		}
	}
}

func TestSmallListsEveryList(t *testing.T) {
	for seed := range uint64(50) {
		c := langtest.Small(seed)
		f, err := lang.Parse(lang.Source{Text: c.Source})
		if err != nil {
			t.Fatal(err)
		}
		tags := map[string]bool{}
		for _, list := range c.Lists {
			attrs, err := lang.ParseAttrs(lang.Source{Text: list}, f.Schema)
			if err != nil {
				t.Fatal(err)
			}
			for _, tag := range attrs.Tags {
				tags[tag] = true
			}
		}
		want := int64(1) << len(tags)
		for _, a := range f.Schema.Attributes {
			want *= a.Type.Max.Int64() - a.Type.Min.Int64() + 2
		}
		if got := len(slices.Compact(slices.Sorted(slices.Values(c.Lists)))); int64(got) != want {
			t.Errorf("%s\nhas %d lists, want %d", c.Source, got, want)
		}
	}
}

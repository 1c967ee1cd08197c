package native

import (
	"testing"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func TestExcerpt(t *testing.T) {
	for source, want := range map[string]string{
		"attr Year: 1900..2155 as prefix // private\nattr Pay: uint32\ntag Doctor, Spy\nlet recent = Year > 2020\nlet rich = Pay > 9\n" +
			"policy p = Doctor and // private\n recent\npolicy q = Spy or rich\ntest p denies \"Spy\"": "attr Year: 1900..2155 as prefix\nlet recent = Year > 2020\npolicy p = Doctor and recent\n",
		"let a = Age > 5\npolicy q = Age < 9#8\npolicy p = a":         "let a = Age > 5#8\npolicy p = a\n",
		"let a = B\nlet b = \"a\" or \"p\" or a_\npolicy p = a and b": "let a__ = B\nlet b = a or p or a_\npolicy p_ = a__ and b\n",
	} {
		if got := excerpt(must(must(lang.Parse(lang.Source{Text: source})).Policy("p"))); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestDeclarationsHideOtherEnumValues(t *testing.T) {
	got := declarationsOf(attrsOf("attr Dept: enum(cardio, spies)\nattr Pay: uint8", "Dept=cardio|Year=2021"))
	if want := "attr Dept: enum(cardio)\nattr Year: uint32\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStoredTextKeepsItsMeaning(t *testing.T) {
	for seed := range uint64(200) {
		c := langtest.Random(seed)
		stored := excerpt(must(lang.Parse(lang.Source{Text: c.Source})).Policies[0])
		policy := must(lang.Parse(lang.Source{Text: stored})).Policies[0]
		for i, list := range c.Lists[:min(len(c.Lists), 8)] {
			if list == "" {
				continue
			}
			attrs := attrsOf(c.Source, list)
			st := must(newStoredList(attrs, lang.Bits, maxStanzaSize))
			if read, ok := st.attrs(); !ok || lang.Eval(policy.Expr, read) != c.Allows[i] {
				t.Fatalf("seed %d: %s\nwith %s: label read: %v, want verdict %v", seed, stored, list, ok, c.Allows[i])
			}
		}
	}
}

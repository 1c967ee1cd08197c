package lang_test

import (
	"testing"

	"github.com/abec/abec/lang"
)

func TestOnlyALaddersOwnParenthesisHoldsDigits(t *testing.T) {
	for text, want := range map[string]struct {
		encoding lang.Encoding
		policies int
	}{
		"attr x: uint8 AS Ladder ( 03 )":           {"ladder(3)", 0},
		"attr x: uint8 as ladder(3)\n(a or b)":     {"ladder(3)", 1},
		"attr x: uint8 as ladder; (a or b)":        {lang.Ladder, 1},
		"attr x: uint8 as ladder\n(2 of (a,b))":    {lang.Ladder, 1},
		"attr x: uint8 as prefix\n(a or ladder)":   {lang.Prefix, 1},
		"attr x: enum(as, ladder) ladder or (b)":   {"", 1},
		"attr x: 0..4095 as ladder(1)\nx > 1 or a": {"ladder(1)", 1},
	} {
		file, err := lang.Parse(lang.Source{Text: text})
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := file.Schema.Attribute("x").Encoding; got != want.encoding || len(file.Policies) != want.policies {
			t.Errorf("%s: got %q and %d policies", text, got, len(file.Policies))
		}
	}
}

func TestHandMadeEncodingsAreChecked(t *testing.T) {
	list, err := lang.ParseAttrs(lang.Source{Text: "x=1"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for encoding, ok := range map[lang.Encoding]bool{
		lang.Ladder: true, lang.LadderOf(4): true, lang.LadderOf(32): true,
		lang.LadderOf(2): false, lang.LadderOf(33): false, lang.LadderOf(0): false, "ladder(04)": false, "ladder4": false, "bits(4)": false, "4": false,
	} {
		if list.Values[0].Attr.Encoding = encoding; (list.Check() == nil) != ok {
			t.Errorf("%s: got %v", encoding, list.Check())
		}
	}
}

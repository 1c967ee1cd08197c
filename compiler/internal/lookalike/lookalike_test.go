package lookalike

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestPairs(t *testing.T) {
	for want, pairs := range map[Difference][][2]string{
		Homoglyph:   {{"Admin", "\u0410dmin"}, {"Ward_10", "Ward_1O"}, {"Admin", "Ad\u200bmin"}, {"file", "\ufb01le"}, {"on-call", "on\u2010call"}},
		Case:        {{"Doctor", "doctor"}, {"Straße", "STRASSE"}, {"Dept:ICU", "Dept:icu"}},
		Punctuation: {{"on_call", "OnCall"}, {"on_call", "on-call"}, {"Café", "Cafe"}, {"Ward7", "Ward_7"}, {"Doctor", "Doctor "}},
		Edit: {
			{"Doctor", "Docter"}, {"Doctor", "Doctr"}, {"Doctor", "Dcotor"}, {"Doctor", "Doctors"}, {"Ward", "Wadr"},
			{"Dept:cardio", "Dept:cardoi"}, {"Admin", "Admn"}, {"Auditor", "audittor"}, {"Хирург", "Хирупг"},
		},
	} {
		for _, p := range pairs {
			for _, names := range [][]string{{p[0], p[1]}, {p[1], p[0]}} {
				if diff := cmp.Diff([]Pair{{0, 1, want}}, Pairs(names)); diff != "" {
					t.Errorf("%q: %s", names, diff)
				}
			}
		}
	}
}

func TestFamiliesAreNoPairs(t *testing.T) {
	for _, names := range [][]string{
		{"Ward_7", "Ward_8", "Ward_78"}, {"Year:2021", "Year:2022", "Year:2012"}, {"a", "b", "ab", "ba"},
		{"Ward_A", "Ward_B", "Ward"}, {"WardA", "WardB"}, {"groupa", "groupb"}, {"zonek", "zonel", "zonem", "zone"},
		{"Site:NE", "Site:NW"}, {"Reader", "Leader"}, {"Employee", "Employer"}, {"Sync", "Async"}, {"Iran", "Iraq"},
		{"Phase_VII", "Phase_VIII"}, {"v1.12", "v11.2"}, {"C", "C++", "C#"}, {"内科医師長", "内科技師長"}, {"t:1", "t:-1"},
	} {
		if got := Pairs(names); got != nil {
			t.Errorf("%q: got %v", names, got)
		}
	}
}

func TestDisguised(t *testing.T) {
	for _, tt := range []struct {
		name    string
		foreign bool
		want    string
	}{
		{"\u0410dmin", true, "Admin"},
		{"D\u03bfctor", false, "Doctor"},
		{"\uff21dmin", false, "Admin"},
		{"\u0421\u0415\u041e", false, "CEO"},
		{"\u0421\u0415\u041e", true, ""},
		{"Dept:Хирург", false, ""},
		{"Médecin", false, ""},
		{"5μm", false, ""},
		{"nº1", false, ""},
	} {
		_, reads, found := Disguised(tt.name, tt.foreign)
		if found != (tt.want != "") || found && reads != tt.want {
			t.Errorf("Disguised(%q, %v) = %q, %v; want %q", tt.name, tt.foreign, reads, found, tt.want)
		}
	}
}

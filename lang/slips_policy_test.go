package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func TestTagsThatImitateAPolicy(t *testing.T) {
	const other = "policy ward = Nurse"
	schema := mustParse(t, lang.Source{Name: "other.abe", Text: other})
	for text, want := range map[string]string{
		"ward or Admin":              "not as the policy in other.abe",
		`'(A or B) and C'`:           "the quotes make this whole policy one tag",
		`policy p = "Age >= 18"`:     "the quotes",
		`"2 of (a, b, c)"`:           "the quotes",
		`"ward" or Admin`:            "",
		"tag ward\nward":             "",
		`A; test denies "ward"`:      "",
		`"Research and Sales" or A`:  "",
		`tag "A and B"; "A and B"`:   "",
		`"kim+sales@example.org or"`: "",
	} {
		for _, src := range []lang.Source{
			{Text: text, Schema: schema},
			{Text: "import \"other.abe\"\n" + text, FS: folder("other.abe", other)},
		} {
			got := mustParse(t, src).Warnings
			if want == "" && got != nil || want != "" && (len(got) != 1 || got[0].Code != lang.CodeLookalike || !strings.Contains(got[0].Message, want)) {
				t.Errorf("%s: got %v, want %q", src.Text, got, want)
			}
		}
	}
	_, err := lang.Parse(lang.Source{Text: "ward", Schema: schema, Strict: true})
	if !strings.Contains(diagnostics(t, "ward", err).Error(), "not as the policy") {
		t.Errorf("strict: %v", err)
	}
}

func TestTagGivenTheValueTrue(t *testing.T) {
	for _, list := range []string{"Doctor=true", `{"Doctor": "true"}`} {
		_, err := lang.ParseAttrs(lang.Source{Text: list}, nil)
		if !strings.Contains(diagnostics(t, list, err).Error(), "if Doctor is a tag, write its name alone") {
			t.Errorf("%s: %v", list, err)
		}
	}
}

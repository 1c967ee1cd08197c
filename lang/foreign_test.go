package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func TestForeignPolicies(t *testing.T) {
	goldenErrors(t, "foreign", policyReader(lang.Abec, ""),
		// cpabe and libbswabe
		"A B 2of2", "foo bar fim 2of3 baf 1of2", "policy p = role:admin kim+lab@example.org 1of2", "A B C 2of2", "a b and c or", "a\nb or",
		"2of(A, B, C)", "2of3(A, B, C)", "2 of 3 (A, B, C)", "sysadmin & (a | b)", "R&D or HR", "level = high_1 and 3rd_floor",
		// prefix notation
		"and a or d b", "AND(a, OR(b, c), d)", "(and (or a b) c)", "let l = or 1 2", "or x",
		// Cosmian CoverCrypt
		"Dept::HR && Level::High", "Security Level::Top Secret && (Department::R&D || a)", "*",
		// circl
		"(country: US or region: EU) and not (tier: free)", "not age: 5", "country: *", `dept: "R and D"`,
		// rabe
		`{"name":"and","children":[{"name":"A"},{"name":"or","children":[{"name":"B"},{"name":"c d"}]}]}`,
		`{"OR": [{"ATT": "A"}, {"AND": [{"ATT": "B"}, {"ATT": "C"}]}]}`, `{"name":"and","children":[…]}`,
		`{"name":"or","k":2,"children":[{"name":"A"},{"name":"B"}]}`, `["A", "B"]`,
		// Charm and GoFE
		"(0 AND 1) OR 2", "ONE@AUTH1 and 2@AUTH2", "(a or b) (c or d)", "a ∧ ¬b", "a xor b",
		// names that need quotes, and wildcards
		"issuer:https://as.example.org", "(issuer:https://as.example.org/?a=b or c) and d", `email:"kim+lab@example.org"`, "kim+lab@example.org",
		"dept:(eng)", "dept:(eng or ops)", "place--org.example--phone", "urn:x::y", "/srv/data or c++", "O'Brien", "10.0.0.1", "age:>18", "Dept:", "Year: 1900..2155",
		"country:*", "host:*.example.org", "eng* or a", "Dept == *", "```abe\na and b\n```",
	)
}

func TestForeignLists(t *testing.T) {
	for _, d := range []lang.Dialect{lang.Abec, lang.OpenABE} {
		read := func(text string) error {
			_, err := lang.ParseAttrs(lang.Source{Name: "list", Text: text, Dialect: d}, nil)
			return err
		}
		// Each dialect takes JSON, and so must say the same.
		goldenErrors(t, "foreign-list", read,
			"```json\n{\"Doctor\": true}\n```", "// Kim\n{\n  \"Doctor\": true\n}", `export default {"Doctor": true}`,
			"{\"Doctor\": true} // Kim", "{\"Doctor\": true}\n```",
		)
	}
}

func TestOpenABELimitsThatAbecShares(t *testing.T) {
	goldenErrors(t, "openabe-limits", policyReader(lang.OpenABE, ""),
		"D = January 0-10, 1970", "D = January 1-4294967295, 1970", "D > May 1, 0", "x > 4294967296")
}

// What a hint says to write must parse, and mean what the input did.
func TestHintsShowTheSamePolicy(t *testing.T) {
	for input, want := range map[string]string{
		"A B 2of2":                       "2 of (A, B)",
		"a b or 7 c 2of3 d 1of2":         `1 of (2 of (a or b, "7", c), d)`,
		"and a or d b":                   "a and (d or b)",
		"or and a b and c d":             "(a and b) or (c and d)",
		"OR(AND(a, b), 2of3(c, d, e))":   "(a and b) or 2 of (c, d, e)",
		"(or a (and b c d))":             "a or (b and c and d)",
		`{"name":"in"}`:                  `"in"`,
		"issuer:https://as.example.org":  `"issuer:https://as.example.org"`,
		`email:"kim+lab@example.org"`:    `"email:kim+lab@example.org"`,
		"dept:(eng)":                     `"dept:(eng)"`,
		"place--org.example--phone or a": `"place--org.example--phone"`,
		`CORP\kim`:                       `"CORP\\kim"`,
	} {
		_, err := lang.Parse(lang.Source{Text: input})
		if ds := diagnostics(t, input, err); len(ds) != 1 || !strings.HasSuffix(ds[0].Hint, " "+want) {
			t.Errorf("%s gives\n%v\nwant one error whose hint ends in %s", input, err, want)
		}
		parse(t, lang.Abec, want)
	}
}

// These touch a name with a sign, as the foreign forms do, but are abec.
func TestTightTextIsNotForeign(t *testing.T) {
	for _, src := range []string{
		"attr x:-5..5 x>1", "attr\nx:-5..5", "a&&b||c", "x in a..b", "x in {a--5}", "tag'a'", "a// note", `x in {"a"}`, "a:b/c.d@e-f",
	} {
		if _, err := lang.Format(lang.Source{Text: src}); err != nil {
			t.Errorf("%q: %v", src, err)
		}
	}
}

func TestLongForeignPoliciesGiveShortHints(t *testing.T) {
	for _, input := range []string{
		"a" + strings.Repeat(" b and", 20000), strings.Repeat("and a ", 20000) + "b", strings.Repeat("a ", 20000) + "b::c" + strings.Repeat(" d", 20000),
		strings.Repeat(`{"and":[`, 20000), "a:" + strings.Repeat("+", 20000),
	} {
		_, err := lang.Parse(lang.Source{Text: input})
		for _, d := range diagnostics(t, input, err) {
			if len(d.Hint) > 1000 {
				t.Errorf("%.40s... has a hint of %d bytes", input, len(d.Hint))
			}
		}
	}
}

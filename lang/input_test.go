package lang_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"

	"github.com/abec/abec/lang"
)

func toUTF16(order binary.AppendByteOrder, mark string) func(string) string {
	return func(s string) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune(mark + s)) {
			out = order.AppendUint16(out, unit)
		}
		return string(out)
	}
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func curlQuotes(open, closing string) func(string) string {
	return func(s string) string {
		for strings.Contains(s, `"`) {
			s = strings.Replace(strings.Replace(s, `"`, open, 1), `"`, closing, 1)
		}
		return s
	}
}

// savedAs holds the ways in which editors and people change a clean text.
var savedAs = map[string]func(string) string{
	"byte-order mark":         func(s string) string { return "\uFEFF" + s },
	"UTF-16LE":                toUTF16(binary.LittleEndian, "\uFEFF"),
	"UTF-16BE":                toUTF16(binary.BigEndian, "\uFEFF"),
	"UTF-16LE without a mark": toUTF16(binary.LittleEndian, ""),
	"UTF-16BE without a mark": toUTF16(binary.BigEndian, ""),
	"CRLF":                    replacing("\n", "\r\n"),
	"CR":                      replacing("\n", "\r"),
	"tabs":                    replacing(" and ", "\tand\t", "\n", "\t\n\t"),
	"no-break spaces":         replacing(" ", "\u00A0"),
	"blank lines":             func(s string) string { return "\n \n" + strings.ReplaceAll(s, "\n", "\n\n") },
	"no final newline":        strings.TrimSpace,
	"signs":                   replacing("<=", "≤", ">=", "≥", "!=", "≠"),
	"decomposed":              func(s string) string { return norm.NFD.String(strings.ReplaceAll(s, "!=", "≠")) },
	"C's connectives":         replacing(" and ", " && ", " or ", " || "),
	"curly quotes":            curlQuotes("“", "”"),
	"German quotes":           curlQuotes("„", "“"),
	"single quotes":           curlQuotes("‘", "’"),
	"en dashes":               replacing("2-5", "2–5"),
}

func TestRealSources(t *testing.T) {
	for dialect, clean := range map[lang.Dialect]string{
		lang.Abec: `// Who may read.
attr Durée: 1..12 // months
attr Dept: enum(pédiatrie, "soins intensifs")
policy accès = (Médecin or "en équipe 😀") and Durée <= 5 and Dept != pédiatrie and x in {2-5} and d >= May 1, 2016
test accès denies "Médecin|Durée=3|d=May 1, 2016"
`,
		lang.OpenABE: "(a&&b or Dept:cardio) and x >= 2#4 and y in (2-5) and d <= May 1, 2016\n",
		lang.Formula: "(a1 + é) * c\n",
	} {
		want := meaning(parse(t, dialect, clean))
		for name, change := range savedAs {
			if got := meaning(parse(t, dialect, change(clean))); got != want {
				t.Errorf("%s, %s:\ngot  %s\nwant %s", dialect, name, got, want)
			}
		}
	}
}

func TestRealLists(t *testing.T) {
	abec, openABE := parse(t, lang.Abec, `attr Dept: enum(pédiatrie)`), parse(t, lang.OpenABE, "a")
	const all = `Médecin|"a b"|Dept=pédiatrie|Year=2021|d=2016-05-01`
	for _, tt := range []struct {
		file        *lang.File
		clean, want string
	}{
		{abec, `Year = 2021 | Médecin | "a b" | Dept=pédiatrie | d=May 1, 2016` + "\n", all},
		{abec, "{\n  \"Médecin\": true, \"x\": false,\n  \"Dept\": \"pédiatrie\", \"Year\": 2021, \"d\": \"May 1, 2016\"\n}\n", strings.Replace(all, `"a b"|`, "", 1)},
		{openABE, "|a::b | Age=40#8|Date=May 1, 2016|\n", "a::b|Age=40#8|Date=2016-05-01"},
	} {
		for name, change := range savedAs {
			if got := parseList(t, tt.file, change(tt.clean)).String(); got != tt.want {
				t.Errorf("%s:\ngot  %s\nwant %s", name, got, tt.want)
			}
		}
	}
}

func TestDecode(t *testing.T) {
	if got, err := (lang.Source{Text: savedAs["UTF-16BE"]("é\r\n")}).Decode(); got != "é\r\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	_, err := lang.Source{Text: "\xe9"}.Decode()
	if code := diagnostics(t, "\xe9", err)[0].Code; code != "encoding" {
		t.Errorf("got the code %q", code)
	}
}

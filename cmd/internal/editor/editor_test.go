package editor

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

const schema = `// When it was written.
attr Year: 1900..2155
attr Dept: enum(cardio, neuro)
attr Level: ordered(low, high, "top secret")
tag Doctor, Signed:legal, "a b"
let recent = Year >= 2020
`

// workspace opens files, given as names and texts in turn, beside schema.abe. It
// returns the first, and the place of its "‸".
func workspace(files ...string) (Workspace, *Document, int) {
	files = append(files, "schema.abe", schema)
	fsys := fstest.MapFS{}
	for pair := range slices.Chunk(files, 2) {
		fsys[pair[0]] = &fstest.MapFile{Data: []byte(strings.Replace(pair[1], "‸", "", 1))}
	}
	var w Workspace
	for pair := range slices.Chunk(files, 2) {
		w.Documents = append(w.Documents, Open(lang.Source{Name: pair[0], Text: string(fsys[pair[0]].Data), FS: fsys}))
	}
	return w, w.Documents[0], strings.Index(files[1], "‸")
}

// importing opens a text whose first line imports the schema.
func importing(text string) (*Document, int) {
	_, d, cursor := workspace("main.abe", "import \"schema.abe\"\n"+text)
	return d, cursor
}

func show(l Location) string {
	return fmt.Sprintf("%s:%d:%s", l.Text.Name, l.Text.Position(l.Start).Line+1, l.Text.excerpt(l.Range))
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestPositionsCountUTF16(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "≥", "😀", "\n", "\r\n", "\r\t"})).Draw(t, "pieces")
		content := strings.Join(pieces, "")
		text, want, units := NewText("", content), Position{}, 0
		for offset, r := range content + "$" {
			if text.Units(offset) != units || text.FromUnits(units) != offset {
				t.Fatalf("offset %d and unit %d do not convert", offset, units)
			}
			n := len(utf16.Encode([]rune{r}))
			if units += n; r == '\n' && strings.HasSuffix(content[:offset], "\r") {
				continue
			}
			if text.Position(offset) != want || text.Offset(want) != offset {
				t.Fatalf("offset %d is %v, and %v is %d", offset, text.Position(offset), want, text.Offset(want))
			}
			if want.Character += n; r == '\n' || r == '\r' {
				want = Position{Line: want.Line + 1}
			}
		}
	})
	text := NewText("", "a😀\r\nb")
	for p, want := range map[Position]int{{0, 2}: 1, {0, 99}: 5, {9, 0}: 8, {-1, 3}: 0, {1, -4}: 7, {1, 1<<63 - 1}: 8} {
		expect(t, fmt.Sprint(p), text.Offset(p), want)
	}
}

func classes(d *Document) string {
	var words []string
	for _, h := range d.Highlights()[2:] {
		if word := d.Text.excerpt(h.Range) + "/" + string(h.Class); h.Defines {
			words = append(words, word+"!")
		} else if h.Class != Keyword && h.Class != Operator {
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

func TestHighlights(t *testing.T) {
	for text, want := range map[string]string{
		`policy p = recent and "recent" // why`:       `p/policy! recent/let "recent"/tag // why/comment`,
		`low < Level <= "top secret"`:                 `low/value Level/attribute "top secret"/value`,
		`Dept not in {cardio, neuro} or not Age > 5`:  `Dept/attribute cardio/value neuro/value Age/attribute 5/constant`,
		"let low = Level == low\n2 of (low, test)":    `low/let! Level/attribute low/value 2/constant low/let test/tag`,
		"attr D: date as bits\ntag A, B\nA or B":      `D/attribute! date/type bits/type A/tag! B/tag! A/tag B/tag`,
		`test p allows "Dept=neuro|Year=2020|Doctor"`: `p/policy "/string Dept/attribute neuro/value Year/attribute 2020/constant Doctor/tag "/string`,
		`test allows "{\"Year\": 1}"`:                 `"{\"Year\": 1}"/string`,
		// Errors cost nothing around them.
		"let bad = Year > > (\npolicy p = bad and Dept == cardio": `bad/let! Year/attribute p/policy! bad/let Dept/attribute cardio/value`,
		"let l = " + strings.Repeat("? ", 99) + "\npolicy p = l":  `l/let! p/policy! l/let`,
	} {
		d, _ := importing(text)
		expect(t, text, classes(d), want)
	}
}

// The checker is the authority on what a name means.
func TestNamesAgreeWithTheChecker(t *testing.T) {
	var docs []*Document
	for seed := range uint64(200) {
		docs = append(docs, Open(lang.Source{Text: langtest.Random(seed).Source}))
	}
	inputs := os.DirFS("../../../inputs")
	entries, _ := os.ReadDir("../../../inputs")
	for _, entry := range entries {
		if text, err := os.ReadFile("../../../inputs/" + entry.Name()); err == nil && strings.HasSuffix(entry.Name(), ".abe") {
			docs = append(docs, Open(lang.Source{Name: entry.Name(), Text: string(text), FS: inputs}))
		}
	}
	for _, d := range docs {
		if err := d.File.Err(); err != nil {
			t.Fatal(err)
		}
		for _, def := range slices.Concat(d.File.Lets, d.File.Policies) {
			if imp, _ := d.File.Locate(def.Span); imp != nil {
				continue
			}
			lang.Walk(def.Expr, func(e lang.Expr) bool {
				var got []symbol
				for _, tok := range d.index().own.tokens {
					if r := rangeOf(e.Extent()); r.Start <= tok.Start && tok.End <= r.End && tok.isSymbol() && tok.class != Value {
						got = append(got, tok.symbol)
					}
				}
				if len(got) == 2 && len(checked(e)) == 2 && got[0] != checked(e)[0] {
					slices.Reverse(got) // as in: x in S
				}
				if want := checked(e); want != nil && !slices.Equal(got, want) {
					t.Fatalf("%s has %v, want %v, in:\n%s", d.File.Excerpt(e.Extent()), got, want, d.Text.Content)
				}
				return true
			})
		}
	}
}

// checked returns the names, other than values, that the checker found in a leaf.
func checked(e lang.Expr) []symbol {
	if tag, ok := e.(*lang.Tag); ok {
		return []symbol{{class: Tag, name: tag.Name}}
	} else if ref, ok := e.(*lang.Ref); ok {
		return []symbol{{class: Let, name: ref.Def.Name}}
	} else if _, not := e.(*lang.Not); not {
		return nil
	}
	var attrs []symbol
	for _, a := range lang.Operands(e) {
		attrs = append(attrs, symbol{class: Attribute, name: a.Name})
	}
	return attrs
}

func TestComplete(t *testing.T) {
	const conditions = `Year Dept Level Doctor Signed:legal "a b" recent`
	for text, want := range map[string]string{
		"policy p = ‸":                               "[] " + conditions + " not",
		"policy p = Doctor and (Signed:‸":            "[Signed:] " + conditions + " not",
		`policy p = 2 of (Doctor, "a‸")`:             `["a"] ` + conditions + " not",
		"let a = Odd\nlet b = re‸\nlet c = Age > 1":  "[re] " + conditions + " a Odd Age not",
		"let b = Doctor or ‸":                        "[] " + conditions + " not",
		"let bad = Year >\npolicy p = ‸":             "[] " + conditions + " bad not",
		"policy p = Dept == ‸":                       "[] cardio neuro",
		"policy p = Dept == cardio or Level >= h‸":   `[h] low high "top secret"`,
		"policy p = Dept not in {cardio, ‸}":         "[] cardio neuro",
		`policy p = Level in low.."to‸`:              `["to] low high "top secret"`,
		"policy p = Year > ‸":                        "[]",
		"policy p = 2000 < ‸":                        "[] Year Dept Level",
		"policy p = Dept ‸":                          "[] in not in",
		"policy p = Year > 2000 ‸":                   "[] and or",
		"policy p = 2 ‸":                             "[] of",
		"policy p = Doctor\n‸":                       "[] " + strings.Join(statementWords, " ") + " and or",
		"policy p = Doctor // ‸":                     "[]",
		"policy ‸":                                   "[]",
		"attr A:‸":                                   "[] " + strings.Join(typeWords, " "),
		"attr A: enum(‸":                             "[]",
		"attr A: 1..2 as ‸":                          "[] " + strings.Trim(fmt.Sprint(lang.Encodings()), "[]"),
		"policy p = Doctor\ntest ‸":                  "[] p allows denies",
		"policy p = Doctor\ntest p ‸":                "[] allows denies",
		"policy p = Doctor\ntest p allows \"‸\"":     "[] Year Dept Level Doctor Signed:legal",
		"policy p = Doctor\ntest allows \"Dept=n‸|a": "[n] cardio neuro",
	} {
		expect(t, text, choices(text), want)
	}
}

func TestStringsSetsAndRelations(t *testing.T) {
	const declarations = `attr user.id: string; attr user.teams: set of string; attr user.topics: set of enum(cardio, neuro)
attr owner: string; attr topics: set of enum(cardio); attr "lowest level": ordered(low, high, "top secret"); attr at: time
`
	for text, want := range map[string]string{
		`"owner" == user.id or user.id == owner`:                `"owner"/string user.id/attribute user.id/attribute owner/attribute`,
		`"owner" in user.teams or owner in user.teams`:          `"owner"/string user.teams/attribute owner/attribute user.teams/attribute`,
		`neuro in user.topics or Dept in user.topics`:           `neuro/value user.topics/attribute Dept/attribute user.topics/attribute`,
		`topics has any {cardio} or topics has all user.topics`: `topics/attribute cardio/value topics/attribute user.topics/attribute`,
		`Level >= "lowest level" or at < 2026-01-01T00:00:00Z`:  `Level/attribute "lowest level"/attribute at/attribute 2026-01-01T00:00:00Z/constant`,
		`Doctor; test denies "owner=7|topics=cardio"`:           `Doctor/tag "/string owner/attribute 7/string topics/attribute cardio/value "/string`,
	} {
		d, _ := importing(declarations + "policy p = " + text)
		_, got, _ := strings.Cut(classes(d), "p/policy! ")
		expect(t, fmt.Sprint(text, d.File.Err()), got, want)
	}
	for text, want := range map[string]string{
		"policy p = user.id == ‸":           "[] owner",
		"policy p = Level >= ‸":             `[] low high "top secret" "lowest level"`,
		"policy p = owner in user.‸":        "[user.] user.teams user.topics topics",
		"policy p = topics ‸":               "[] has any has all",
		"policy p = topics has a‸":          "[a] any all",
		"policy p = topics has all ‸":       "[] user.teams user.topics",
		"policy p = user.topics has any {‸": "[] cardio neuro",
		"attr more: set of ‸":               "[] enum string",
	} {
		expect(t, text, choices(declarations+text), want)
	}
	d, _ := importing(declarations + "policy p = user.id == owner")
	if cost := new(Meter).Cost(t.Context(), d, d.Policies()[0]); !strings.Contains(cost.Refusal, "given") {
		t.Errorf("a relation costs %v", cost)
	}
}

// choices returns the word at the cursor of a text, and what could replace it.
func choices(text string) string {
	d, cursor := importing(text)
	word, choices := d.Complete(cursor)
	out := "[" + d.Text.excerpt(word) + "]"
	for _, c := range choices {
		out += " " + c.Text
	}
	return out
}

func TestOfferedWordsAreTheLanguages(t *testing.T) {
	for _, word := range typeWords {
		if !slices.ContainsFunc([]string{"", "(a, b)", " string"}, func(rest string) bool {
			return lang.Analyze(lang.Source{Text: "attr A: " + word + rest}).Err() == nil
		}) {
			t.Errorf("%s starts no type", word)
		}
	}
	for _, word := range statementWords {
		expect(t, word, lang.Tokens(word + " x")[0].Kind, lang.StatementToken)
	}
}

func TestDefinition(t *testing.T) {
	for text, want := range map[string][]string{
		"policy p = recent‸":                          {"schema.abe:6:recent"},
		"policy p = (Dept == neuro‸)":                 {"schema.abe:3:neuro"},
		"policy p = Doctor\ntest ‸p denies \"\"":      {"main.abe:2:p"},
		"test allows \"‸Year=1\"":                     {"schema.abe:2:Year"},
		"tag Doctor\npolicy p = ‸Doctor":              {"schema.abe:5:Doctor", "main.abe:2:Doctor"},
		"let a = Age > 1\nlet b = ‸Age < 9":           {"main.abe:2:Age"},
		"let bad = Year >\npolicy p = ‸bad":           {"main.abe:2:bad"},
		"let bad = Year > 1\npolicy p = bad or Ye‸ar": {"schema.abe:2:Year"},
		"import \"./sche‸ma.abe\"":                    {"schema.abe:1:"},
		"policy p = Doctor a‸nd recent":               nil,
	} {
		d, cursor := importing(text)
		var got []string
		for _, l := range d.Definition(cursor) {
			got = append(got, show(l))
		}
		expect(t, text, got, want)
	}
}

func TestSymbols(t *testing.T) {
	d, _ := importing("attr E: enum(a, b)\ntag A, B\nlet bad = (\npolicy p = bad\nattr 5: enum(c)")
	var got []string
	for _, s := range d.Symbols() {
		got = append(got, fmt.Sprintf("%s %s %q %d: %s", s.Class, s.Name, s.Detail, len(s.Values), d.Text.excerpt(s.Range)))
	}
	expect(t, "symbols", got, []string{
		`attribute E "enum(a, b)" 2: attr E: enum(a, b)`, `tag A "" 0: A`, `tag B "" 0: B`, `let bad "" 0: let bad = (`, `policy p "" 0: policy p = bad`,
	})
}

func TestHover(t *testing.T) {
	const year, one = "attr Year: 1900..2155", "shares: 1 as written, 1 compiled (optimal)"
	for text, want := range map[string][]Section{
		"policy p = ‸Year >= 2028":                       {{year, "When it was written."}, {"Year >= 2028", one}},
		"policy p = Doc‸tor":                             {{"tag Doctor", ""}, {"", one}},
		"policy p = Doctor ‸or Doctor":                   {{"Doctor or Doctor", "shares: 2 as written, 1 compiled (optimal)"}},
		"let l = Doctor\npolicy p = l‸ or (":             {{"let l = Doctor", ""}, {"", one}},
		"let l = Year > 1\npolicy ‸p = l":                {{"policy p = l", ""}, {"", "no shares: it has an error, or uses a let that has"}},
		"let l = Year > 1\npolicy p = l or ‸Year > 2000": {{year, "When it was written."}},
		"policy p = Doctor\ntest ‸denies \"\"":           {{"", "needs Doctor; the list has no Doctor"}},
		"policy p = Doctor  ‸ ":                          nil,
	} {
		d, cursor := importing(text)
		h, _ := d.Hover(t.Context(), cursor, &Meter{})
		expect(t, text, h.Sections, want)
	}
	d, cursor := importing("policy p = Dept not ‸in {neuro}")
	if h, _ := d.Hover(t.Context(), cursor, &Meter{}); !strings.Contains(h.Sections[0].Code, "not") {
		t.Errorf("the negation is lost: %v", h)
	}
}

func TestMeter(t *testing.T) {
	const policy = "policy p = (l and Doctor) or (l and Signed:legal)\n"
	d, _ := importing("let l = Year > 1950\n" + policy)
	want, err := compiler.CompileFile(t.Context(), d.File, compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var m Meter
	stopped, stop := context.WithCancel(t.Context())
	stop()
	m.Cost(stopped, d, d.Policies()[0])
	if _, known := m.Known(d, d.Policies()[0]); known {
		t.Error("a search that was cut short is remembered")
	}
	got := m.Cost(t.Context(), d, d.Policies()[0])
	expect(t, "shares", [2]int{got.Written, got.Compiled}, [2]int{want.Before, want.After})
	for text, same := range map[string]bool{
		"// more\nlet l = Year > 1950\n" + policy + "policy q = (": true,
		"let l = Year > 1951\n" + policy:                           false,
	} {
		d, _ := importing(text)
		_, known := m.Known(d, d.Policies()[0])
		expect(t, text, known, same)
	}
}

func TestFindings(t *testing.T) {
	_, d, _ := workspace(
		"main.abe", "import \"schema.abe\"\nimport \"dir/a.abe\"\npolicy p = Doctor\ntest p denies \"Doctor\"\npolicy q = Year > 1",
		"dir/a.abe", `import "b.abe"`, "dir/b.abe", "\nlet l = Year > 2")
	findings, err := d.Findings(t.Context(), lint.Options{})
	var got []string
	for _, f := range findings {
		got = append(got, f.Code+" "+show(Location{d.Text, f.Range}))
		for _, r := range f.Related {
			got = append(got, show(r.Location))
		}
	}
	expect(t, fmt.Sprint(err), got, []string{
		`out-of-range main.abe:2:import "dir/a.abe"`, "dir/b.abe:2:2", `test main.abe:4:test p denies "Doctor"`, "out-of-range main.abe:5:1",
	})

	d = Open(lang.Source{Text: "é or (é and b)"})
	if findings, _ = d.Findings(t.Context(), lint.Options{}); len(findings) != 1 || !findings[0].Fix.Safe {
		t.Fatal(findings)
	}
	expect(t, "fixed", d.Text.Apply(findings[0].Fix.Edits...), "é")
}

func TestReferences(t *testing.T) {
	others := []string{
		"user.abe", "import \"schema.abe\"\npolicy p = recent and Year < 2100 and Odd > 1",
		"stranger.abe", "attr Year: 1..2\nlet recent = Odd > 1\npolicy p = recent and Year == 1",
	}
	for text, want := range map[string]string{
		"policy p = ‸recent or \"recent\"":       "main.abe:2:recent user.abe:2:recent schema.abe:6:recent",
		"test denies \"‸Year=1\"":                "main.abe:2:Year user.abe:2:Year schema.abe:2:Year schema.abe:6:Year",
		"policy p = ‸Odd > 1":                    "main.abe:2:Odd user.abe:2:Odd stranger.abe:2:Odd",
		"policy ‸p = Doctor\ntest p denies \"\"": "main.abe:2:p main.abe:3:p",
	} {
		w, d, cursor := workspace(append([]string{"main.abe", "import \"schema.abe\"\n" + text}, others...)...)
		var got []string
		for _, m := range w.References(d, cursor) {
			got = append(got, show(m.Location))
		}
		expect(t, text, strings.Join(got, " "), want)
	}
}

func TestRename(t *testing.T) {
	w, d, cursor := workspace(
		"main.abe", "import \"a.abe\"\npolicy p = lo‸w and Level == low and \"low\" or (",
		"a.abe", "import \"schema.abe\"\nlet low = Doctor",
		"twin.abe", "let low = Doctor",
		"both.abe", "import \"a.abe\"\nimport \"twin.abe\"\nlow // low",
		"stranger.abe", "low or fresh")
	changes, err := w.Rename(d, cursor, "fresh")
	got := map[string]string{}
	for _, c := range changes {
		got[c.Text.Name] = c.Text.Apply(c.Edits...)
	}
	expect(t, fmt.Sprint(err), got, map[string]string{
		"main.abe": "import \"a.abe\"\npolicy p = fresh and Level == low and \"low\" or (",
		"a.abe":    "import \"schema.abe\"\nlet fresh = Doctor",
		"twin.abe": "let fresh = Doctor",
		"both.abe": "import \"a.abe\"\nimport \"twin.abe\"\nfresh // low",
	})

	for _, c := range []struct{ text, name, want string }{
		{"‸Year > 2000", "Y", "renaming the attribute Year would cut off keys"},
		{"‸Doctor", "D", "renaming the tag Doctor would cut off keys"},
		{"Dept == ‸neuro", "n", "renaming the value neuro would cut off keys"},
		{"policy ‸p = Doctor", "q", "by its name"},
		{"‸recent", "and", "cannot name a let"},
		{"‸recent", "a b", "cannot name a let"},
		{"‸recent", "", "cannot name a let"},
		{"‸recent", "Year", "already the name of the attribute"},
		{"‸recent", "Undeclared", "already the name of the tag at user.abe:2"},
		{"‸recent or \"x or recent", "r", "may hide a use"},
		{"Doctor and\n‸recent Doctor", "tag", "would not be read as a name"},
	} {
		w, d, cursor := workspace("main.abe", "import \"schema.abe\"\n"+c.text, "user.abe", "import \"schema.abe\"\nUndeclared")
		if _, err := w.Rename(d, cursor, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s to %q: got %v, want %q", c.text, c.name, err, c.want)
		}
	}
}

func TestRenameRefusesWhereAnImportIsBroken(t *testing.T) {
	w, d, cursor := workspace("main.abe", "import \"schema.abe\"\n‸recent", "user.abe", "import \"schema.abe\" ?\npolicy p = recent")
	if _, err := w.Rename(d, cursor, "fresh"); !strings.Contains(fmt.Sprint(err), "user.abe has an import") {
		t.Error(err)
	}
}

// FuzzDocument asks everything at every place of a text, as it is typed.
func FuzzDocument(f *testing.F) {
	for _, seed := range []string{
		schema + "policy p = 2 of (recent, Dept in {cardio,}, not low < Level); test p allows “Dept=neuro|'a b'|=”",
		"import \"schema.abe\"\nattr : enum(a) tag ,; let = ; test allows \"=x\" policy \"😀\" D = May 1,\n2016 \xff",
		"\uFEFF\uFEFF{\"a\": 1}", "a\x00b\x00", "test allows \"[{\" /* x\n*/ x//y",
	} {
		for n := range len(seed) + 1 {
			f.Add(seed[:n])
		}
	}
	stopped, stop := context.WithCancel(f.Context())
	stop()
	f.Fuzz(func(t *testing.T, text string) {
		w, d, _ := workspace("main.abe", text)
		end := 0
		for _, h := range d.Highlights() {
			if h.Start < end || h.End <= h.Start || strings.ContainsAny(d.Text.excerpt(h.Range), "\r\n") {
				t.Errorf("bad highlight %v", h)
			}
			end = h.End
		}
		d.Symbols()
		d.Policies()
		for _, offset := range []int{-1, 0, len(text) / 2, len(text) - 2, len(text), len(text) + 1} {
			if word, _ := d.Complete(offset); word.Start > word.End || word.End > len(d.Text.Content) {
				t.Errorf("bad word %v", word)
			}
			d.Hover(stopped, offset, &Meter{})
			d.Definition(offset)
			w.References(d, offset)
			_, _ = w.Rename(d, offset, "other")
		}
	})
}

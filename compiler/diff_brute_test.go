package compiler

import (
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

var editable = regexp.MustCompile(`\b(\d+|and|or|enum|ordered|low|mid|high|prefix|bits|Doctor|Nurse)\b|[<>]=?|[=!]=|, `)

// editSource changes a few words of a source, in a declaration or in the policy.
func editSource(r *rand.Rand, source string) string {
	for range 1 + r.IntN(2) {
		places := editable.FindAllStringIndex(source, -1)
		if len(places) == 0 {
			break
		}
		at := places[r.IntN(1+r.IntN(len(places)))]
		word := source[at[0]:at[1]]
		choices := []string{word}
		for _, group := range [][]string{
			{"and", "or"}, {"enum", "ordered"}, {"low", "mid", "high"}, {"prefix", "bits"}, {"Doctor", "Nurse"},
			{"<", "<=", ">", ">=", "==", "!="}, {", ", ", extra, "},
		} {
			if slices.Contains(group, word) {
				choices = group
			}
		}
		if n, err := strconv.Atoi(word); err == nil {
			choices = []string{strconv.Itoa(n + 1), strconv.Itoa(max(0, n-1))}
		}
		source = source[:at[0]] + choices[r.IntN(len(choices))] + source[at[1]:]
	}
	return source
}

// listItems returns, for each tag and attribute of f, its lists of one item. It
// returns nil if there are too many lists to enumerate.
func listItems(f *lang.File) map[string][]lang.Attrs {
	items, lists := map[string][]lang.Attrs{}, 1
	addTag := func(e lang.Expr) {
		if t, ok := e.(*lang.Tag); ok {
			items[t.Name] = []lang.Attrs{{Tags: []string{t.Name}}}
		}
	}
	model.Visit(f.Policies[0].Expr, addTag)
	for _, t := range f.Schema.Tags {
		addTag(t)
	}
	for _, a := range f.Schema.Attributes {
		for n := a.Type.Min; n.Cmp(a.Type.Max) <= 0 && len(items[a.Name]) < 1000; n = new(big.Int).Add(n, big.NewInt(1)) {
			items[a.Name] = append(items[a.Name], lang.Attrs{Values: []lang.Value{{Attr: a, N: n}}})
		}
	}
	for _, choices := range items {
		if lists *= len(choices) + 1; lists > 1000 {
			return nil
		}
	}
	return items
}

// readItem returns an item as another source reads it, if it can.
func readItem(item lang.Attrs, f *lang.File) (lang.Attrs, bool) {
	read, err := lang.ParseAttrs(lang.Source{Text: item.String()}, f.Schema)
	// The number 7 and the enum value "7" are spelt alike in a list.
	if err != nil || len(item.Values) > 0 && (len(item.Values[0].Attr.Type.Values) > 0) != (len(read.Values[0].Attr.Type.Values) > 0) {
		return lang.Attrs{}, false
	}
	return read, true
}

// shortestGain enumerates the lists that a allows and b does not. It returns the
// length of the shortest, preferring those that b can read, or 0 if there is none.
func shortestGain(a, b *lang.File) (length int, readable bool) {
	type list struct {
		inA, inB lang.Attrs
		length   int
		readable bool
	}
	join := func(x, y lang.Attrs) lang.Attrs {
		sum := lang.Attrs{Tags: slices.Concat(x.Tags, y.Tags), Values: slices.Concat(x.Values, y.Values)}
		slices.Sort(sum.Tags)
		slices.SortFunc(sum.Values, func(v, w lang.Value) int { return strings.Compare(v.Attr.Name, w.Attr.Name) })
		return sum
	}
	lists := []list{{readable: true}}
	for _, choices := range listItems(a) {
		without := lists
		for _, item := range choices {
			read, ok := readItem(item, b)
			for _, l := range without {
				lists = append(lists, list{join(l.inA, item), join(l.inB, read), l.length + 1, l.readable && ok})
			}
		}
	}
	for _, l := range lists {
		better := length == 0 || l.readable && !readable || l.readable == readable && l.length < length
		if better && lang.Eval(a.Policies[0].Expr, l.inA) && !lang.Eval(b.Policies[0].Expr, l.inB) {
			length, readable = l.length, l.readable
		}
	}
	return length, readable
}

// evalText is abec eval: "allow", "deny" or "error".
func evalText(f *lang.File, list string) string {
	attrs, err := lang.ParseAttrs(lang.Source{Text: list}, f.Schema)
	switch {
	case err != nil:
		return "error"
	case lang.Eval(f.Policies[0].Expr, attrs):
		return "allow"
	}
	return "deny"
}

func checkWitness(t *testing.T, w *Witness, allower, other *lang.File) {
	t.Helper()
	length, readable := shortestGain(allower, other)
	if w == nil {
		if length > 0 {
			t.Errorf("missed a list of %d attributes", length)
		}
		return
	}
	text := w.Attrs.String()
	if got := len(w.Attrs.Tags) + len(w.Attrs.Values); got != length || !w.Smallest {
		t.Errorf("witness %s has %d attributes; brute force finds %d", text, got, length)
	}
	inOther := evalText(other, text)
	if evalText(allower, text) != "allow" || readable && inOther != "deny" || (w.Refusal == "") != (inOther == "deny") {
		t.Errorf("witness %s (refusal %q): eval says %s and %s", text, w.Refusal, evalText(allower, text), inOther)
	}
}

// brokenNames returns what has a value whose lowered names differ in after.
func brokenNames(t *testing.T, before, after *lang.File) []string {
	t.Helper()
	lowered := func(list lang.Attrs) (names []string) {
		attrs, err := Lower(list, lang.Bits)
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range attrs {
			names = append(names, a.Name)
		}
		return names
	}
	var broken []string
	for name, choices := range listItems(before) {
		if slices.ContainsFunc(choices, func(item lang.Attrs) bool {
			read, _ := readItem(item, after)
			return !slices.Equal(lowered(item), lowered(read))
		}) {
			broken = append(broken, name)
		}
	}
	slices.Sort(broken)
	return broken
}

func TestDiffAgainstBruteForce(t *testing.T) {
	verdicts := map[Verdict]int{}
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		texts := []string{langtest.Small(seed).Source, langtest.Small(seed + 1<<32).Source}
		if seed%4 > 0 {
			texts[1] = editSource(r, texts[0])
		}
		r.Shuffle(2, func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
		before, _ := lang.Parse(lang.Source{Text: texts[0]})
		after, _ := lang.Parse(lang.Source{Text: texts[1]})
		if before == nil || after == nil || listItems(before) == nil || listItems(after) == nil {
			continue
		}
		report, err := Diff(t.Context(), before, after, DiffOptions{})
		if err != nil {
			t.Fatal(err)
		}
		d := report.Policies[0]
		verdicts[d.Verdict]++
		checkWitness(t, d.Gained, after, before)
		checkWitness(t, d.Lost, before, after)
		want := map[[2]bool]Verdict{{}: Equivalent, {true, false}: Wider, {false, true}: Narrower, {true, true}: Incomparable}
		if d.Verdict != want[[2]bool{d.Gained != nil, d.Lost != nil}] || report.NewAccess() != (d.Gained != nil) {
			t.Errorf("verdict %s, with %v gained and %v lost", d.Verdict, d.Gained, d.Lost)
		}
		var broken []string
		for _, b := range report.Breaks {
			broken = append(broken, b.Name)
		}
		slices.Sort(broken)
		if want := brokenNames(t, before, after); !slices.Equal(broken, want) {
			t.Errorf("breaks %q; the lowered names change for %q", broken, want)
		}
		if t.Failed() {
			t.Fatalf("seed %d:\n%s\nagainst\n%s", seed, texts[0], texts[1])
		}
	}
	for _, v := range []Verdict{Equivalent, Wider, Narrower, Incomparable} {
		if verdicts[v] < 50 {
			t.Errorf("only %d cases were %s", verdicts[v], v)
		}
	}
}

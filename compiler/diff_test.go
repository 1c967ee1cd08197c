package compiler

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

func diffTexts(ctx context.Context, t *testing.T, before, after string, opts DiffOptions) (*DiffReport, error) {
	t.Helper()
	var files [2]*lang.File
	for i, text := range []string{before, after} {
		var err error
		if files[i], err = lang.Parse(lang.Source{Text: strings.ReplaceAll(text, ";", "\n")}); err != nil {
			t.Fatal(err)
		}
	}
	return Diff(ctx, files[0], files[1], opts)
}

// summariseDiff writes +gained and -lost, ? after a list that the other source
// cannot read, and !name for a break.
func summariseDiff(r *DiffReport) string {
	var words []string
	for _, p := range r.Policies {
		words = append(words, strings.TrimPrefix(p.Name+":"+string(p.Verdict), ":"))
		for i, w := range []*Witness{p.Gained, p.Lost} {
			if w != nil {
				words = append(words, "+-"[i:i+1]+w.Attrs.String()+"?"[:min(1, len(w.Refusal))])
			}
		}
	}
	for _, b := range r.Breaks {
		words = append(words, "!"+b.Name)
	}
	return strings.Join(words, " ")
}

func TestDiff(t *testing.T) {
	const two = "attr x: 0..9; attr y: 0..9; policy p = x > 5; policy q = y > 5"
	for _, c := range []struct {
		name, before, after string
		opts                DiffOptions
		want                string
	}{
		{name: "bound raised", before: "Year <= 2022", after: "Year <= 2023", want: "wider +Year=2023"},
		{name: "missing is no value", before: "A and (x < 5 or x >= 5)", after: "A", want: "wider +A"},
		{name: "range widened", before: "attr x: 0..9; x > 5", after: "attr x: 0..20; x > 5", want: "wider +x=10? !x"},
		{name: "range widened harmlessly", before: "attr x: 0..9; x < 5", after: "attr x: 0..20; x < 5", want: "equivalent !x"},
		{name: "range shifted", before: "attr x: -5..9; x != 3", after: "attr x: 0..20; x != 3", want: "incomparable +x=10? -x=-5? !x"},
		{name: "ranges span 65 bits", before: "attr x: -9..9; x > -7", after: "attr x: uint64; x >= 0", want: "incomparable +x=10? -x=-6? !x"},
		{name: "readable list preferred", before: "attr x: 0..9; x > 5", after: "attr x: 0..20; x > 5 or (A and B)", want: "wider +A|B !x"},
		{name: "declared at last", before: "x > 5", after: "attr x: 0..9; x > 5", want: "narrower -x=10? !x"},
		{name: "declared as inferred", before: "x > 5", after: "attr x: uint32; x > 5", want: "equivalent"},
		{name: "unused uint32 dropped", before: "attr x: uint32; attr d: date; A", after: "A", want: "equivalent"},
		{name: "width changed", before: "x < 5#4", after: "x < 6#8", want: "wider +x=5 !x"},
		{name: "width kept", before: "x < 5#4", after: "x < 6#4", want: "wider +x=5#4"},
		{name: "wide number new", before: "A", after: "attr x: uint64; A or x > 5000000000", want: "wider +x=5000000001?"},
		{name: "letter case", before: "attr X: 0..9; X > 5", after: "attr x: 0..9; x > 5", want: "incomparable +x=6? -X=6? !X"},
		{name: "value added", before: "attr d: enum(a, b); d == a", after: "attr d: enum(c, b, a); d == a", want: "equivalent"},
		{name: "value added under !=", before: "attr d: enum(a, b); d != a", after: "attr d: enum(a, b, c); d != a", want: "wider +d=c?"},
		{name: "value removed", before: "attr d: enum(a, b); d == a", after: "attr d: enum(a); d == a", want: "equivalent !d"},
		{name: "reordered", before: "attr l: ordered(a, b, c); l >= b", after: "attr l: ordered(b, a, c); l >= b", want: "wider +l=a !l"},
		{name: "order dropped", before: "attr l: ordered(a, b); l >= b", after: "attr l: enum(a, b); l == b", want: "equivalent !l"},
		{name: "number to date", before: "x == 0", after: "x == 1970-01-01", want: "incomparable +x=1970-01-01? -x=0? !x"},
		{name: "tag to number", before: "x", after: "x == 1", want: "incomparable +x=1 -x? !x"},
		{name: "tag added", before: "tag A; A", after: "tag A, B; A or B", want: "wider +B?"},
		{name: "tag removed", before: "tag A, B; A", after: "tag A; A", want: "equivalent !B"},
		{name: "tags undeclared", before: "tag A, B; A", after: "A", want: "equivalent"},
		{name: "encoding changed", before: "attr x: 0..9", after: "attr x: 0..9 as prefix", want: "!x"},
		{name: "base changed", before: "attr x: uint8 as ladder", after: "attr x: uint8 as ladder(3)", want: "!x"},
		{name: "base spelt out", before: "attr x: uint8 as ladder", after: "attr x: uint8 as ladder(2)"},
		{name: "encoding spelt out", before: "attr x: 0..9", after: "attr x: 0..9 as prefix", opts: DiffOptions{Encoding: lang.Prefix}},
		{name: "bare and named", before: "A", after: "policy p = A", want: "p:equivalent"},
		{name: "renamed", before: "policy p = A", after: "policy q = A", want: "q:added +A p:removed -A"},
		{name: "bare and several", before: "A", after: "policy p = A; policy q = B", want: "p:added +A q:added +B removed -A"},
		{name: "bare and chosen", before: "A", after: "policy p = A; policy q = B", opts: DiffOptions{Policy: "p"}, want: "p:equivalent"},
		{name: "chosen", before: two, after: strings.Replace(two, "y: 0", "y: 1", 1), opts: DiffOptions{Policy: "p"}, want: "p:equivalent"},
		{name: "chosen breaks", before: two, after: strings.Replace(two, "y: 0", "y: 1", 1), opts: DiffOptions{Policy: "q"}, want: "q:equivalent !y"},
		{name: "chosen is new", before: two, after: "policy r = A", opts: DiffOptions{Policy: "r"}, want: "r:added +A"},
	} {
		t.Run(c.name, func(t *testing.T) {
			report, err := diffTexts(t.Context(), t, c.before, c.after, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			if got := summariseDiff(report); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

// At any budget the outcome is the right verdict or a refusal.
func TestDiffBudget(t *testing.T) {
	defer func(budget int64) { proofBudget = budget }(proofBudget)
	const before, after = "3 of (A, B, C, D, E, x > 9)", "3 of (A, B, C, D, E, x > 9) or (x == 3 and 2 of (A, C, E))"
	seen := map[string]bool{}
	for proofBudget = 1; proofBudget < 1<<20; proofBudget += 1 + proofBudget/16 {
		report, err := diffTexts(t.Context(), t, before, after, DiffOptions{})
		if faults, ok := errors.AsType[lang.Diagnostics](err); ok && faults[0].Code == "limit" && report == nil {
			seen["refused"] = true
		} else if err != nil || report.Policies[0].Verdict != Wider {
			t.Fatalf("budget %d: %v, %v", proofBudget, report, err)
		} else {
			seen[fmt.Sprint("smallest ", report.Policies[0].Gained.Smallest)] = true
		}
	}
	if len(seen) != 3 {
		t.Errorf("outcomes: %v; want a refusal, any witness and a smallest one", seen)
	}
}

func TestDiffErrors(t *testing.T) {
	doubling := "let a0 = A or B"
	for i := range 60 {
		doubling += fmt.Sprintf("; let a%d = 2 of (a%d, a%[2]d, C)", i+1, i)
	}
	if _, err := diffTexts(t.Context(), t, "A", doubling+"; a60", DiffOptions{}); err != nil {
		t.Errorf("a policy with very many paths gives %v", err)
	}
	wide := "let w = A" + strings.Repeat(" or B", 2000) + "; w" + strings.Repeat(" or w", 2000)
	if _, err := diffTexts(t.Context(), t, "A", wide, DiffOptions{}); err == nil || !strings.Contains(err.Error(), "operands") {
		t.Errorf("a huge policy gives %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := diffTexts(cancelled, t, "A", "A", DiffOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gives %v", err)
	}
	whole, _ := lang.Parse(lang.Source{Text: "policy p = A"})
	partial := lang.Analyze(lang.Source{Text: "policy p = A\npolicy q = not B"})
	if _, err := Diff(t.Context(), whole, partial, DiffOptions{}); err == nil {
		t.Error("a source with errors was compared")
	}
}

// Each range of an enum falls apart when its values are shuffled, which must not
// fill memory.
func TestDiffShuffledEnum(t *testing.T) {
	const n = 6000
	var straight, shuffled, terms []string
	for i := range n {
		straight, shuffled = append(straight, fmt.Sprint("v", i)), append(shuffled, fmt.Sprint("v", i*1237%n))
		terms = append(terms, fmt.Sprintf("(t%d and d != v%[1]d)", i))
	}
	source := func(values, terms []string) string {
		return "attr d: enum(" + strings.Join(values, ", ") + ");" + strings.Join(terms, " or ")
	}
	report, err := diffTexts(t.Context(), t, source(straight, terms[:3]), source(shuffled, terms[:3]), DiffOptions{})
	if err != nil || report.Differs() {
		t.Errorf("three terms: got %v, %v; want no difference", report, err)
	}
	_, err = diffTexts(t.Context(), t, source(straight, terms), source(shuffled, terms), DiffOptions{})
	if faults, ok := errors.AsType[lang.Diagnostics](err); !ok || faults[0].Code != "limit" {
		t.Errorf("%d terms: got %v; want a limit", n, err)
	}
}

func ExampleDiff() {
	before, _ := lang.Parse(lang.Source{Text: "Year <= 2022"})
	after, _ := lang.Parse(lang.Source{Text: "Year <= 2023"})
	report, err := Diff(context.Background(), before, after, DiffOptions{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(report.Policies[0].Verdict, report.Policies[0].Gained.Attrs)
	// Output: wider Year=2023
}

package lint_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

func TestOnePolicy(t *testing.T) {
	const source = `let muddle = a and b or c
policy first = muddle and Floor > 3 and Cardiology and Cardiology
policy second = Nurse or (Nurse and Cardiology) or Cardiolgy
policy clean = Nurse and Cardiology
policy viaLet = muddle
policy sameNumber = Floor > 5
policy sameSlip = Cardiolgy`
	for policy, want := range map[string][]string{
		"second":     {"redundant", "near-miss"},
		"clean":      nil,
		"viaLet":     {"mixed-and-or"},
		"sameNumber": {"undeclared-number"},
		"sameSlip":   {"near-miss"},
	} {
		findings, err := lint.Run(t.Context(), lang.Source{Text: source}, lint.Options{Policy: policy})
		var got []string
		for _, f := range findings {
			got = append(got, f.Code)
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", policy, got, err, want)
		}
	}
	if _, err := lint.Run(t.Context(), lang.Source{Text: source}, lint.Options{Policy: "claen"}); err == nil {
		t.Error("a policy that does not exist passed")
	}
	if findings, _ := lint.Run(t.Context(), lang.Source{Text: source + "\npolicy broken = ("}, lint.Options{Policy: "clean"}); len(findings) == 0 {
		t.Error("a source that does not compile passed")
	}
}

// comparisons is a target for OpenABE's own lists.
type comparisons struct{}

func (comparisons) String() string      { return "comparisons" }
func (comparisons) Form() compiler.Form { return compiler.Comparisons }

func (c comparisons) Shares(ctx context.Context, file *lang.File, opts compiler.Options) (int, error) {
	opts.Form = c.Form()
	r, err := compiler.CompileFile(ctx, file, opts)
	if err != nil {
		return 0, err
	}
	return r.After, nil
}

// The lists that exist have 32-bit numbers, and OpenABE denies any other width.
func TestAdviceForOpenABEKeepsTheWidth(t *testing.T) {
	const policy = "Year >= 2020"
	opts := lint.Options{Target: comparisons{}}
	findings, err := lint.Run(t.Context(), lang.Source{Text: policy}, opts)
	if err != nil || len(findings) != 1 || findings[0].Fix == nil || strings.Contains(findings[0].Message, "uint16") {
		t.Fatalf("got %v, %v", findings, err)
	}
	fixed := lang.Source{Text: findings[0].Fix.Edits[0].Text + policy}
	if out, err := compiler.Compile(t.Context(), fixed, compiler.Options{Form: compiler.Comparisons}); err != nil || out.After != out.Stock || out.After != 30 {
		t.Errorf("%q compiles to %v, %v", fixed.Text, out, err)
	}
	for _, src := range []lang.Source{fixed, {Text: policy, Dialect: lang.OpenABE}} {
		if findings, err := lint.Run(t.Context(), src, opts); err != nil || len(findings) > 0 {
			t.Errorf("%q: got %v, %v", src.Text, findings, err)
		}
	}
}

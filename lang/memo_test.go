package lang_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// One Memo reads many sources, each whole and then as it is damaged word by word.
func TestMemoChangesNoResult(t *testing.T) {
	read := func(text string, memo *lang.Memo) string {
		f := lang.Analyze(lang.Source{Text: text, Memo: memo})
		out := fmt.Sprint(f.Err(), f.Warnings, f.Schema)
		for _, def := range append(f.Lets, f.Policies...) {
			out += fmt.Sprint(def.Span, def.Name, def.Expr.Extent(), lang.FormatExpr(def.Expr))
		}
		for _, test := range f.Tests {
			out += fmt.Sprint(test.Span, test.Allows, test.Attrs.String())
		}
		return out
	}
	r, memo := rand.New(rand.NewPCG(1, 2)), &lang.Memo{}
	for seed := range uint64(100) {
		c := langtest.Random(seed)
		words := strings.Split(c.Source+"\ntest allows "+strconv.Quote(c.Lists[0]), " ")
		for range 5 {
			text := strings.Join(words, " ")
			if got, want := read(text, memo), read(text, nil); got != want {
				t.Fatalf("%s\ngot  %s\nwant %s", text, got, want)
			}
			words[r.IntN(len(words))] = words[r.IntN(len(words))]
		}
	}
}

func TestMemoSavesWork(t *testing.T) {
	text := strings.Repeat("let l = a and (b or c > 1)\n", 40)
	allocations := func(memo *lang.Memo) float64 {
		return testing.AllocsPerRun(1, func() { _, _ = lang.Format(lang.Source{Text: text, Memo: memo}) })
	}
	if with, without := allocations(&lang.Memo{}), allocations(nil); with > without/2 {
		t.Errorf("%v allocations with a Memo, and %v without", with, without)
	}
}

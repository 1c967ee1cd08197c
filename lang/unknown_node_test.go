package lang_test

import (
	"math/big"
	"testing"

	"github.com/abec/abec/lang"
)

func TestEvalNeverDeniesWhatItDoesNotKnow(t *testing.T) {
	attrs, err := lang.ParseAttrs(lang.Source{Text: "Doctor|x=3"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	type newNode struct{ lang.Expr }
	for name, e := range map[string]lang.Expr{
		"node":     newNode{&lang.Tag{Name: "Doctor"}},
		"operator": &lang.Compare{Attr: attrs.Values[0].Attr, Op: "~", Value: lang.Constant{Value: big.NewInt(3)}},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() { _ = recover() }()
			t.Errorf("Eval gave %v, want a panic", lang.Eval(e, attrs))
		})
	}
}

package diff

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/lang"
)

// openABEGain returns the best witness for two policies of OpenABE, given the
// one, if any, among the lists with one value for each attribute.
func openABEGain(ctx context.Context, a, b Policy, ordinary *Witness, budget int64) (*Witness, error) {
	if ordinary != nil && holdsInOpenABE(ordinary.Attrs, a, b) {
		return ordinary, nil
	}
	table := stock.New(false, budget)
	allowed, err := table.Circuit(a.Expr)
	covered := circuit.Const(false)
	if err == nil && b.Expr != nil {
		covered, err = table.Circuit(b.Expr)
	}
	if errors.Is(err, stock.ErrUnfit) {
		return ordinary, nil // a schema has made them policies for other targets
	} else if err != nil {
		return nil, prove.ErrBudget
	}
	found, err := table.Gain(ctx, allowed, covered)
	switch {
	case err != nil:
		return nil, err
	case found != nil && found.Zoned:
		const caveat = "only in some time zones: OpenABE counts days in local time, and can give two days one number"
		return &Witness{Attrs: found.Attrs, Smallest: found.Smallest, Caveat: caveat}, nil
	case found != nil:
		return &Witness{Attrs: found.Attrs, Smallest: found.Smallest}, nil
	case ordinary != nil:
		ordinary.Caveat = "OpenABE cannot be given this list, but keys for other targets can meet it"
	}
	return ordinary, nil
}

// holdsInOpenABE reports whether OpenABE would read the list, and find that a
// allows it and b does not.
func holdsInOpenABE(list lang.Attrs, a, b Policy) bool {
	unspellable := func(v lang.Value) bool {
		return !v.Attr.Type.Named() && (v.N.Sign() <= 0 || v.N.BitLen() > 32 || v.N.Uint64() == math.MaxUint32)
	}
	list.OpenABE = true
	return !slices.ContainsFunc(list.Values, unspellable) && lang.Eval(a.Expr, list) && (b.Expr == nil || !lang.Eval(b.Expr, list))
}

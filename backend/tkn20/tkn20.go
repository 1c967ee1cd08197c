// Package tkn20 gives numbers, dates, enums and thresholds to circl's
// ciphertext-policy ABE, [github.com/cloudflare/circl/abe/cpabe/tkn20].
//
// Encrypt under a policy from [Compile], and make keys for attributes from
// [Attributes], with the same declarations and encoding on both sides.
//
// Those have labels of abec's making. For keys with labels of your own, including
// those already issued, use [CompileLabels] and [Labels].
package tkn20

import (
	"context"
	"fmt"

	circl "github.com/cloudflare/circl/abe/cpabe/tkn20"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/internal/tknsyntax"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Compile is [backend.Compile] for the target [backend.TKN20], with the policy
// as circl's own type. It refuses a policy that circl would misread or could
// not decrypt.
func Compile(ctx context.Context, src lang.Source, opts compiler.Options) (circl.Policy, *compiler.Result, error) {
	return compile(ctx, src, backend.TKN20, opts)
}

// CompileLabels is [Compile] for the target [backend.TKN20Labels]. The source is in
// the dialect [lang.TKN20], or examines only strings and enums.
func CompileLabels(ctx context.Context, src lang.Source, opts compiler.Options) (circl.Policy, *compiler.Result, error) {
	return compile(ctx, src, backend.TKN20Labels, opts)
}

func compile(ctx context.Context, src lang.Source, target backend.Target, opts compiler.Options) (circl.Policy, *compiler.Result, error) {
	var policy circl.Policy
	out, err := backend.Compile(ctx, src, target, opts)
	if err != nil {
		return policy, nil, err
	}
	if err := policy.FromString(out.Text); err != nil {
		return policy, nil, fmt.Errorf("circl refuses the compiled policy: %w", err)
	}
	return policy, out.Result, nil
}

// Attributes returns an attribute list as circl's own type. An empty encoding
// means [lang.Bits].
func Attributes(list lang.Attrs, encoding lang.Encoding) (circl.Attributes, error) {
	var attrs circl.Attributes
	lowered, err := compiler.Lower(list, encoding)
	if err != nil {
		return attrs, err
	}
	labels, err := tknsyntax.Labels(lowered)
	if err != nil {
		return attrs, err
	}
	attrs.FromMap(labels)
	return attrs, nil
}

// Labels returns a list of strings and enums as circl's own type, for a policy from
// [CompileLabels]. A map that you give to circl yourself serves as well.
func Labels(list lang.Attrs) (circl.Attributes, error) {
	var attrs circl.Attributes
	labels, err := tknsyntax.OwnLabels(list)
	if err == nil {
		attrs.FromMap(labels)
	}
	return attrs, err
}

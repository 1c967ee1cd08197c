// Package backend compiles a policy, and spells an attribute list, for a target:
// another ABE library or a form for people and programs to read.
//
// Start with an [Env]. A policy only works with lists made for the same target,
// declarations and encoding, and an Env holds all three. It also issues and uses
// the keys of [github.com/abec/abec/backend/native].
package backend

import (
	"context"
	"fmt"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Output is a policy compiled for a target.
type Output struct {
	// Text is the policy, without a final newline.
	Text   string
	Result *compiler.Result
}

// Compile is [compiler.Compile] for a target, which decides opts.Form and
// opts.Gates. What the target cannot express is a [lang.Diagnostics] error.
func Compile(ctx context.Context, src lang.Source, target Target, opts compiler.Options) (*Output, error) {
	file, err := lang.Parse(src)
	if err != nil {
		return nil, err
	}
	return CompileFile(ctx, file, target, opts)
}

// CompileFile is [Compile] for a source that is already parsed.
func CompileFile(ctx context.Context, file *lang.File, target Target, opts compiler.Options) (*Output, error) {
	e, err := target.emitter()
	if err != nil {
		return nil, err
	}
	if opts.Modulus != nil && !e.matrix {
		return nil, fmt.Errorf("the target %s takes no modulus; only %s does", target, MSP)
	}
	opts.Form, opts.Gates = e.form, e.matrix
	result, err := compiler.CompileFile(ctx, file, opts)
	if err != nil {
		return nil, err
	}
	text, err := e.policy(result)
	if err != nil {
		return nil, err
	}
	return &Output{Text: text, Result: result}, nil
}

// Attrs spells an attribute list for a target. The schema, which may be nil, is
// the one that the list was parsed with; an empty encoding means [lang.Bits].
//
// If any of the three is not that of the policy, access is denied without a word.
// [Env.Spell] holds them for both sides.
func Attrs(list lang.Attrs, schema *lang.Schema, target Target, encoding lang.Encoding) (string, error) {
	e, err := target.emitter()
	if err != nil {
		return "", err
	}
	return e.list(list, schema, encoding)
}

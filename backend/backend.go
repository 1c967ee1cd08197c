// Package backend compiles a policy, and spells an attribute list, for a target:
// another ABE library or a form for people and programs to read.
//
// A policy only works with lists made for the same target, declarations and
// encoding. For abec's own keys, see [github.com/abec/abec/backend/native].
package backend

import (
	"context"
	"fmt"
	"strings"

	"github.com/abec/abec/backend/internal/dot"
	"github.com/abec/abec/backend/internal/msp"
	"github.com/abec/abec/backend/internal/openabe"
	"github.com/abec/abec/backend/internal/tknsyntax"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Target names an output form.
type Target string

// The targets.
const (
	// Text is abec source in which every lowered attribute is a tag.
	Text Target = "text"
	// JSON is a versioned object with the circuit, its attributes and its costs.
	JSON Target = "json"
	// DOT is a Graphviz picture of the circuit.
	DOT Target = "dot"
	// OpenABE is an OpenABE policy for OpenABE's own attribute lists, such as
	// "Year=2021", including those of existing ciphertexts and keys.
	OpenABE Target = "openabe"
	// OpenABEBits is a smaller OpenABE policy, for the lists that [Attrs] makes.
	OpenABEBits Target = "openabe-bits"
	// TKN20 is a policy for circl's ciphertext-policy ABE.
	TKN20 Target = "tkn20"
	// MSP is a versioned object with the rows of a monotone span program, modulo
	// [compiler.Options.Modulus]. It alone uses the gates of package span.
	MSP Target = "msp"
)

// emitter is how one target spells things.
type emitter struct {
	target Target
	form   compiler.Form
	policy func(*compiler.Result) (string, error)
	// lowered spells a lowered list. It is nil for OpenABE, which lowers its own.
	lowered func([]compiler.Attribute) (string, error)
}

var emitters = []emitter{
	{Text, compiler.Thresholds, textPolicy, textList},
	{JSON, compiler.Thresholds, jsonPolicy, jsonList},
	{DOT, compiler.Thresholds, dot.Graph, textList},
	{OpenABE, compiler.Comparisons, openabe.Policy, nil},
	{OpenABEBits, compiler.AndOr, openabe.BitsPolicy, openabe.BitsList},
	{TKN20, compiler.AndOr, tknsyntax.Policy, tknList},
	{MSP, compiler.Thresholds, msp.Program, jsonList},
}

func (t Target) emitter() (emitter, error) {
	var names []string
	for _, e := range emitters {
		if e.target == t {
			return e, nil
		}
		names = append(names, string(e.target))
	}
	return emitter{}, fmt.Errorf("unknown target %q: choose from %s", t, strings.Join(names, ", "))
}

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
	if opts.Modulus != nil && target != MSP {
		return nil, fmt.Errorf("the target %s takes no modulus; only %s does", target, MSP)
	}
	opts.Form, opts.Gates = e.form, target == MSP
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
func Attrs(list lang.Attrs, schema *lang.Schema, target Target, encoding lang.Encoding) (string, error) {
	e, err := target.emitter()
	if err != nil {
		return "", err
	}
	if e.lowered == nil && list.OpenABE {
		return openabe.List(list, schema) // which may have several values of a number
	}
	lowered, err := compiler.Lower(list, encoding)
	if err != nil {
		return "", err
	}
	if e.lowered == nil {
		return openabe.List(list, schema)
	}
	return e.lowered(lowered)
}

// String returns the target's name.
func (t Target) String() string { return string(t) }

// Shares returns what a policy costs on t, or why t cannot express it. With
// String, it lets t serve as the linter's target.
func (t Target) Shares(ctx context.Context, file *lang.File, opts compiler.Options) (int, error) {
	out, err := CompileFile(ctx, file, t, opts)
	if err != nil {
		return 0, err
	}
	return out.Result.After, nil
}

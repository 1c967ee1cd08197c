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
	// TKN20 is a policy for circl's ciphertext-policy ABE, and for keys with the
	// labels that [Attrs] makes.
	TKN20 Target = "tkn20"
	// TKN20Labels is one for keys with the source's own labels and values, including
	// those already issued. It takes only strings and enums: see [compiler.Labels].
	TKN20Labels Target = "tkn20-labels"
	// MSP is a versioned object with the rows of a monotone span program, modulo
	// [compiler.Options.Modulus]. It alone uses the gates of package span.
	MSP Target = "msp"
)

// emitter is all that abec knows of one target.
type emitter struct {
	target Target
	form   compiler.Form
	policy func(*compiler.Result) (string, error)
	list   listSpeller
	// matrix marks a span program, which has a modulus and may use any gate.
	matrix bool
}

type listSpeller func(lang.Attrs, *lang.Schema, lang.Encoding) (string, error)

var emitters = []emitter{
	{target: Text, form: compiler.Thresholds, policy: textPolicy, list: lowered(textList)},
	{target: JSON, form: compiler.Thresholds, policy: jsonPolicy, list: lowered(jsonList)},
	{target: DOT, form: compiler.Thresholds, policy: dot.Graph, list: lowered(textList)},
	{target: OpenABE, form: compiler.Comparisons, policy: openabe.Policy, list: openabe.List},
	{target: OpenABEBits, form: compiler.AndOr, policy: openabe.BitsPolicy, list: lowered(openabe.BitsList)},
	{target: TKN20, form: compiler.AndOr, policy: tknsyntax.Policy, list: lowered(tknList)},
	{target: TKN20Labels, form: compiler.Labels, policy: tknsyntax.OwnPolicy, list: tknOwnList},
	{target: MSP, form: compiler.Thresholds, policy: msp.Program, list: lowered(jsonList), matrix: true},
}

// lowered returns the speller of a target whose lists are lowered attributes.
func lowered(spell func([]compiler.Attribute) (string, error)) listSpeller {
	return func(list lang.Attrs, _ *lang.Schema, encoding lang.Encoding) (string, error) {
		attrs, err := compiler.Lower(list, encoding)
		if err != nil {
			return "", err
		}
		return spell(attrs)
	}
}

// Targets lists every target.
func Targets() []Target {
	targets := make([]Target, len(emitters))
	for i, e := range emitters {
		targets[i] = e.target
	}
	return targets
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

// String returns the target's name.
func (t Target) String() string { return string(t) }

// Form returns what the target's circuits are made of.
func (t Target) Form() compiler.Form {
	e, _ := t.emitter() // compiling reports an unknown target
	return e.form
}

// Shares returns what a policy costs on t, or why t cannot express it. With
// String and Form, it lets t serve as the linter's target.
func (t Target) Shares(ctx context.Context, file *lang.File, opts compiler.Options) (int, error) {
	out, err := CompileFile(ctx, file, t, opts)
	if err != nil {
		return 0, err
	}
	return out.Result.After, nil
}

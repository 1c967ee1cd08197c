package compiler

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/compiler/span"
	"github.com/abec/abec/lang"
)

// Result is a compiled policy. Callers must not change it.
type Result struct {
	// File and Policy are the source.
	File   *lang.File
	Policy *lang.Definition
	// Encoding and Form are the options in force.
	Encoding lang.Encoding
	Form     Form

	// Circuit is never a constant. Its input i is Attributes[i], and it uses them all.
	Circuit    *circuit.Node
	Attributes []Attribute
	// Sharing is nil unless [Options.Gates] was set and saved shares. It then means
	// what Circuit does, and is what After and LowerBound are about. It may use
	// Attributes that Circuit does not, which come last.
	Sharing *span.Node
	// Modulus is the one in force, if Options.Gates was set.
	Modulus *big.Int

	// Before is the number of shares that the policy costs as it is written, and
	// After the number that Circuit does.
	Before, After int
	// LowerBound is a cost that no circuit of this form and encoding can beat.
	// Of prefixes and a ladder's leaves, it counts those of the policy's ranges and
	// those they have in common. See [Result.OptimalAmong].
	LowerBound int
	// Stock is the number of shares that OpenABE itself spends on the policy as it
	// is written, or 0 if OpenABE cannot read it.
	Stock int

	// Proved reports whether Circuit was proved equal to the source. It is false
	// only when every proof ran out of budget; Circuit is then the policy as it is
	// written, lowered one comparison at a time.
	Proved bool
	// Notes tells the user of a search or proof that was cut short, and of what
	// [Options.AssumeOneValue] assumes.
	Notes []string
	// Warnings holds the signs that the policy grants more than its author meant,
	// or locks its readers out. A comment "abec:ignore" silences them as in the linter.
	Warnings lang.Diagnostics

	assumesOneValue bool
}

// Attribute is what a leaf of a circuit asks for, and what a ciphertext carries.
type Attribute struct {
	// Name is the lowered name. Different attributes have different names, and a
	// tag cannot imitate any other kind.
	Name string
	// Meaning describes the attribute to a person, as in "Year bit 3 = 1". Its
	// wording may change.
	Meaning string
	// Whole is the *[lang.Tag] or *[lang.Compare] that the attribute stands for,
	// and nil for any part of an encoded value. For a string or a set it is a
	// *[lang.Match] with one text, or none for the set's presence. In the form
	// [Labels] it may be the *[lang.Not] of one. It has no place in the source.
	Whole lang.Expr
}

// String returns a.Name.
func (a Attribute) String() string { return a.Name }

// Lower returns the lowered attributes of an attribute list. They satisfy a
// circuit only where both sides had the same declarations and encoding. It refuses
// a list of over 1,048,576 of them, or 32 MiB of names.
func Lower(list lang.Attrs, encoding lang.Encoding) ([]Attribute, error) {
	encoding = cmp.Or(encoding, lang.Bits)
	if err := cmp.Or(checkEncoding(encoding), list.Check()); err != nil {
		return nil, err
	}
	lowered, err := lower.List(list, encoding)
	if err != nil {
		return nil, fmt.Errorf("the list lowers to more than the limit of %d attributes or %d MiB of names; declare narrower ranges, or use shorter names",
			lower.MaxLeaves, lower.MaxBytes>>20)
	}
	out := make([]Attribute, len(lowered))
	for i, a := range lowered {
		out[i] = Attribute(a)
	}
	return out, nil
}

// Allows reports whether the compiled circuit accepts an attribute list.
func (r *Result) Allows(list lang.Attrs) (bool, error) {
	if r.Form == Comparisons || r.Form == Labels {
		if err := list.Check(); err != nil && (!list.OpenABE || r.Form == Labels) {
			return false, err
		}
		return lang.Eval(r.comparisons(), list), nil
	}
	lowered, err := Lower(list, r.Encoding)
	if err != nil {
		return false, err
	}
	has := make(map[string]bool, len(lowered))
	for _, a := range lowered {
		has[a.Name] = true
	}
	return r.Circuit.Eval(func(i int) bool { return has[r.Attributes[i].Name] }), nil
}

// comparisons returns a circuit of the form [Comparisons] or [Labels] as an expression.
func (r *Result) comparisons() lang.Expr {
	return circuit.Fold(r.Circuit, func(n *circuit.Node, args []lang.Expr) lang.Expr {
		if n.Kind() == circuit.KindLeaf {
			return r.Attributes[n.Input()].Whole
		}
		return &lang.Gate{Kind: lang.Threshold, Need: n.Need(), Args: args}
	})
}

// Warnings returns what a compile of the policy would put in [Result.Warnings],
// as far as that does not depend on the form. It takes little time.
func Warnings(ctx context.Context, file *lang.File, policy *lang.Definition) lang.Diagnostics {
	return suspect.Warnings(ctx, file, policy)
}

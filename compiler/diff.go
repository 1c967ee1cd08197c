package compiler

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/abec/abec/compiler/internal/diff"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/lang"
)

// DiffOptions configures [Diff]. The zero value compares everything.
type DiffOptions struct {
	// Policy limits the comparison to one policy and the declarations that its
	// old version uses.
	Policy string
	// Encoding is the default encoding that keys and ciphertexts are made with.
	// It matters only where a declaration gains or loses its "as".
	Encoding lang.Encoding
}

// DiffReport says how two versions of a source differ.
type DiffReport struct {
	// Policies holds the new source's policies in order, then the removed ones.
	Policies []PolicyDiff
	// Breaks holds the declaration changes that cut old keys off from new
	// ciphertexts. Harmless ones, such as a new tag, are left out.
	Breaks []DeclarationBreak
}

// Differs reports whether any policy changed its meaning, or any declaration broke.
func (r *DiffReport) Differs() bool {
	return len(r.Breaks) > 0 || slices.ContainsFunc(r.Policies, func(p PolicyDiff) bool { return p.Verdict != Equivalent })
}

// NewAccess reports whether any policy is wider, incomparable or added.
func (r *DiffReport) NewAccess() bool {
	return slices.ContainsFunc(r.Policies, func(p PolicyDiff) bool { return p.Gained != nil || p.Verdict == Added })
}

// Verdict says how a policy's new version relates to its old one.
type Verdict string

// The verdicts.
const (
	Equivalent   Verdict = "equivalent"   // allows the same lists
	Narrower     Verdict = "narrower"     // allows only some of them
	Wider        Verdict = "wider"        // allows all of them, and more
	Incomparable Verdict = "incomparable" // each allows a list that the other does not
	Added        Verdict = "added"        // there is no old version
	Removed      Verdict = "removed"      // there is no new version
)

// PolicyDiff is the proved verdict on one policy.
type PolicyDiff struct {
	// Name is empty where no version has one.
	Name    string
	Verdict Verdict
	// Gained is a list that only the new version allows, and Lost one that only
	// the old version allows. Each is nil if there is none.
	Gained, Lost *Witness
}

// Witness is an attribute list that one version of a policy allows and the other
// does not. It is one that both sources can read, if there is such a list.
type Witness struct {
	// Attrs has the types of the version that allows it.
	Attrs lang.Attrs
	// Smallest says that no such list has fewer attributes. It is false only
	// where finding that out took more than the prover's budget.
	Smallest bool
	// Refusal, if not empty, says why the other source cannot read the list.
	Refusal string
	// Caveat, if not empty, says that only some users can meet the difference.
	Caveat string
}

// DeclarationBreak is a change to a tag or attribute after which old keys ask
// for lowered attributes that no new ciphertext carries.
type DeclarationBreak struct {
	Name string
	// Old and New are types as a declaration writes them, or "tag". New is empty
	// if the new source does not have the name.
	Old, New string
	Reason   string
}

// Diff compares two versions of a source, policy by policy. Policies pair up by
// name, and a bare expression pairs with the other source's only policy.
//
// Each version is judged on every list that its own declarations admit, and takes
// a value that they do not admit to be missing. So widening the range of Year
// makes Year >= 2020 wider. Two sources in OpenABE's dialect are also judged on
// its own lists, which may give a number several values.
//
// A policy that the prover cannot decide within its budget gives a
// [lang.Diagnostics] error with the code "limit", never a verdict.
func Diff(ctx context.Context, before, after *lang.File, opts DiffOptions) (*DiffReport, error) {
	encoding := cmp.Or(opts.Encoding, lang.Bits)
	if err := cmp.Or(checkEncoding(encoding), before.Err(), after.Err()); err != nil {
		return nil, err
	}
	pairs, err := pairPolicies(before, after, opts.Policy)
	if err != nil {
		return nil, err
	}
	report := &DiffReport{}
	oldSide, newSide := diff.NewSide(before), diff.NewSide(after)
	for _, pair := range pairs {
		d, err := diffPolicy(ctx, version{oldSide, pair.before}, version{newSide, pair.after})
		if err != nil {
			return nil, err
		}
		report.Policies = append(report.Policies, d)
	}

	var only []*lang.Definition
	if opts.Policy != "" {
		if pairs[0].before == nil {
			return report, nil // it has no old keys
		}
		only = append(only, pairs[0].before)
	}
	for _, b := range diff.Breaks(oldSide, newSide, only, encoding) {
		report.Breaks = append(report.Breaks, DeclarationBreak(b))
	}
	return report, nil
}

// policyPair is the two versions of a policy, of which one may be nil.
type policyPair struct{ before, after *lang.Definition }

func pairPolicies(before, after *lang.File, name string) ([]policyPair, error) {
	bare := func(f *lang.File) bool { return len(f.Policies) == 1 && f.Policies[0].Name == "" }
	if name != "" {
		old, oldErr := before.Policy(name)
		now, newErr := after.Policy(name)
		switch {
		case oldErr != nil && newErr != nil:
			return nil, errors.Join(oldErr, newErr)
		case bare(before):
			old = before.Policies[0]
		case bare(after):
			now = after.Policies[0]
		}
		return []policyPair{{old, now}}, nil
	}
	if len(before.Policies) == 1 && len(after.Policies) == 1 && (bare(before) || bare(after)) {
		return []policyPair{{before.Policies[0], after.Policies[0]}}, nil
	}

	unpaired := map[string]*lang.Definition{}
	for _, p := range before.Policies {
		unpaired[p.Name] = p
	}
	var pairs []policyPair
	for _, p := range after.Policies {
		pairs = append(pairs, policyPair{unpaired[p.Name], p})
		delete(unpaired, p.Name)
	}
	for _, p := range before.Policies {
		if unpaired[p.Name] != nil {
			pairs = append(pairs, policyPair{before: p})
		}
	}
	return pairs, nil
}

// version is a policy in one source. Its definition is nil if it is not there.
type version struct {
	side *diff.Side
	def  *lang.Definition
}

func (v version) policy() diff.Policy {
	if v.def == nil {
		return diff.Policy{Side: v.side}
	}
	return diff.Policy{Side: v.side, Expr: v.def.Expr}
}

func (v version) limit(message, hint string) error {
	return lang.Diagnostics{v.side.File.Diagnostic(v.def.Expr.Extent(), lang.Error, "limit", message, hint)}
}

// gainOver returns a list that v allows and other does not, or nil.
func (v version) gainOver(ctx context.Context, other version) (*Witness, error) {
	w, err := diff.Gain(ctx, v.policy(), other.policy(), proofBudget)
	if errors.Is(err, prove.ErrBudget) {
		err = v.limit("the prover ran out of budget, so it is not known whether this allows more than its other version",
			"compare the versions in smaller steps, or split the policy")
	}
	return (*Witness)(w), err
}

func diffPolicy(ctx context.Context, before, after version) (d PolicyDiff, err error) {
	for _, v := range []version{before, after} {
		if v.def == nil {
			continue
		}
		if !model.Fits(v.def.Expr) {
			return d, v.limit("the policy "+model.TooLarge, "split the policy")
		}
		d.Name = cmp.Or(v.def.Name, d.Name)
	}
	if d.Gained, err = after.gainOver(ctx, before); err != nil {
		return d, err
	}
	if d.Lost, err = before.gainOver(ctx, after); err != nil {
		return d, err
	}
	switch {
	case before.def == nil:
		d.Verdict = Added
	case after.def == nil:
		d.Verdict = Removed
	case d.Gained != nil && d.Lost != nil:
		d.Verdict = Incomparable
	case d.Gained != nil:
		d.Verdict = Wider
	case d.Lost != nil:
		d.Verdict = Narrower
	default:
		d.Verdict = Equivalent
	}
	return d, nil
}

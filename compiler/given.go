package compiler

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/abec/abec/compiler/internal/fold"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// Given folds a list into the policy of that name, and returns a file whose only
// policy is the rest: what the other attributes must then satisfy. Given a user,
// that is the user's key policy; given a record, its ciphertext policy.
//
// The list fixes every tag and attribute under each dotted prefix that it names,
// and those that it leaves out are missing. A name without a dot fixes only
// itself. The rest holds no given value that it is proved not to need, and keeps
// the test lines that agree with the list. Its spans are those of the source.
//
// A rest that no key can hold is a [lang.Diagnostics] error, and [lang.HasCode]
// tells why: [lang.CodeUnresolved], [lang.CodeNotMonotone], [lang.CodeNever] or
// [lang.CodeAlways]. Given does not change file, and is safe for concurrent use.
func Given(file *lang.File, policy string, list lang.Attrs) (*lang.File, error) {
	if err := cmp.Or(file.Err(), list.Check()); err != nil {
		return nil, err
	}
	def, err := file.Policy(policy)
	if err != nil {
		return nil, err
	}
	if list.Len() == 0 && len(list.Omitted) == 0 { // more likely an unset variable than meant
		return nil, errors.New(`the given list names nothing; for a user without attributes, give {"user": {}}`)
	}
	if model.Size(def.Expr) > lower.MaxLeaves {
		return nil, (&compilation{file: file, policy: def}).tooLarge()
	}
	given := fold.NewGiven(list)
	model.Visit(def.Expr, func(e lang.Expr) {
		if r, ok := e.(*lang.Relation); ok && err == nil && !given.Fixes(r.Left.Name) && !given.Fixes(r.Right.Name) {
			err = unresolved(file, r)
		}
		for _, attr := range lang.Operands(e) {
			err = cmp.Or(err, given.CheckType(attr))
		}
	})
	if err != nil {
		return nil, err
	}

	rest, unpruned, always := given.Fold(def.Expr)
	if def.Unpruned != nil {
		_, unpruned, _ = given.Fold(def.Unpruned)
	}
	if err := checkRest(file, def, rest, always); err != nil {
		return nil, err
	}
	folded := *file
	restDef := &lang.Definition{Span: def.Span, Name: def.Name, NameSpan: def.NameSpan, Expr: rest, Unfolded: cmp.Or(def.Unfolded, def), Unpruned: unpruned}
	folded.Policies, folded.Lets, folded.Tests = []*lang.Definition{restDef}, letsOf(rest), nil
	for _, test := range file.Tests {
		if test.Policy == def && given.Agrees(test.Attrs) {
			folded.Tests = append(folded.Tests, &lang.Test{Span: test.Span, Policy: restDef, Allows: test.Allows, Attrs: test.Attrs})
		}
	}
	return &folded, nil
}

// checkRest refuses what is left of policy, unless a key can hold it.
func checkRest(file *lang.File, policy *lang.Definition, rest lang.Expr, always bool) error {
	refuse := func(at lang.Expr, code, message, hint string) error {
		return lang.Diagnostics{file.Diagnostic(at.Extent(), lang.Error, code, message, hint)}
	}
	switch {
	case rest == nil && always:
		return refuse(policy.Expr, lang.CodeAlways, "with the given values, this policy allows everything",
			"a key or a file must ask for at least one attribute; add one that the other side always has")
	case rest == nil:
		return refuse(policy.Expr, lang.CodeNever, "with the given values, this policy allows nothing",
			"an attribute that the list leaves out, under a prefix that it names, is missing, and so fails every condition")
	}
	if r := model.FirstRelation(rest); r != nil {
		left, right := lang.Quote(r.Left.Name), lang.Quote(r.Right.Name)
		return refuse(r, lang.CodeNotMonotone,
			fmt.Sprintf("with %s given, the rest is not monotone: it asks that %s have no other member", left, right),
			fmt.Sprintf("a policy can require an attribute, never its absence\ngo in the other direction: give %s, and let the lists carry %s", right, left))
	}
	return nil
}

// letsOf returns the lets that e uses, each after those that it uses in turn.
func letsOf(e lang.Expr) (lets []*lang.Definition) {
	seen := map[*lang.Definition]bool{}
	var visit func(lang.Expr) bool
	visit = func(e lang.Expr) bool {
		if ref, ok := e.(*lang.Ref); ok && !seen[ref.Def] {
			seen[ref.Def] = true
			lang.Walk(ref.Def.Expr, visit)
			lets = append(lets, ref.Def)
		}
		return true
	}
	lang.Walk(e, visit)
	return lets
}

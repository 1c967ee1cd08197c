package engine

import (
	"slices"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// sideOf returns what a given list fixes along with a name: all that shares its
// dotted prefix. See [compiler.Given].
func sideOf(name string) string {
	if head, _, dotted := strings.Cut(name, "."); dotted {
		return head + "."
	}
	return name
}

// suggestGiven returns one side of a test line that allows, such as its user, if
// the policy compiles only once it is given something. Otherwise it returns "".
func suggestGiven(file *lang.File, policy *lang.Definition) string {
	first := slices.IndexFunc(file.Tests, func(t *lang.Test) bool { return t.Policy == policy && t.Allows })
	if first < 0 {
		return ""
	}
	for _, attr := range firstRelated(policy.Expr) {
		side := file.Tests[first].Attrs.Only(func(name string) bool { return sideOf(name) == sideOf(attr.Name) })
		if _, err := compiler.Given(file, policy.Name, side); err == nil {
			return side.String()
		}
	}
	return ""
}

// firstRelated returns the two attributes of the first relation that e reaches.
func firstRelated(e lang.Expr) (related []*lang.Attribute) {
	seen := map[*lang.Definition]bool{}
	var visit func(lang.Expr) bool
	visit = func(e lang.Expr) bool {
		if r, ok := e.(*lang.Relation); ok && related == nil {
			related = lang.Operands(r)
		}
		if ref, ok := e.(*lang.Ref); ok && !seen[ref.Def] {
			seen[ref.Def] = true
			lang.Walk(ref.Def.Expr, visit)
		}
		return related == nil
	}
	lang.Walk(e, visit)
	return related
}

// overridden warns if list has values that do not count, since others are given.
func overridden(list, given lang.Attrs) []problem {
	fixed := map[string]bool{}
	for _, name := range slices.Concat(given.Tags, given.Omitted) {
		fixed[sideOf(name)] = true
	}
	for _, attr := range given.Attributes() {
		fixed[sideOf(attr.Name)] = true
	}
	own := list.Only(func(name string) bool { return fixed[sideOf(name)] })
	if own.Len() == 0 || own.String() == given.String() {
		return nil
	}
	return []problem{{Message: "the verdict is for the given values, not for the list's " + own.String()}}
}

package compiler

import (
	"fmt"
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// This file holds what the form Labels takes that the others do not, and the reverse.

// checkLabels refuses the first use of each name that the form cannot express.
func (c *compilation) checkLabels() error {
	const most = 20
	var faults lang.Diagnostics
	seen := map[string]bool{}
	model.Visit(c.policy.Expr, func(e lang.Expr) {
		name, message, hint := "", "", ""
		if c.opts.Form == Labels {
			name, message, hint = noLabel(e)
		} else if not, ok := e.(*lang.Not); ok && not.Attr.Type.Textual() {
			name = lang.Quote(not.Attr.Name)
			message = "this negates the label " + name + ", and only tkn20's own keys can show that a label has any value but one"
			hint = "use --target tkn20-labels, or list every value in a file for --schema: attr " + name + ": enum(...)"
		}
		if name != "" && !seen[name] && len(faults) < most {
			seen[name], faults = true, append(faults, c.refuse(e.Extent(), "target-unsupported", message, hint)...)
		}
	})
	if faults == nil {
		return nil
	}
	return faults
}

// noLabel says why e is no condition on a label, or returns nothing.
func noLabel(e lang.Expr) (name, message, hint string) {
	const otherwise = "\nor use --target tkn20, with new keys from 'abec attrs'"
	if tag, ok := e.(*lang.Tag); ok {
		label, value, found := strings.Cut(tag.Name, ":")
		if !found || label == "" {
			label, value = tag.Name, "true"
		}
		name, label = lang.Quote(tag.Name), lang.Quote(label)
		return name, name + " is a tag, and this target has only labels with values",
			fmt.Sprintf("declare attr %[1]s: string, and write %[1]s == %[2]q", label, value) + otherwise
	}
	attr := lang.Examined(e)
	if attr == nil || attr.Type.Named() || attr.Type.Kind == lang.String {
		return "", "", ""
	}
	name = lang.Quote(attr.Name)
	return name, source.DescribeType(attr) + ", and a label holds one string",
		"declare " + name + " as a string or an enum, and name each value that is allowed" + otherwise
}

// undeclaredNotes names the enums whose undeclared values can help to satisfy r.
// Nothing else in abec counts those, so that would otherwise go unseen.
func undeclaredNotes(r *Result) []string {
	var names []string
	for _, a := range r.Attributes {
		if not, ok := a.Whole.(*lang.Not); ok && not.Attr.Type.Named() {
			names = append(names, lang.Quote(not.Attr.Name))
		}
	}
	if len(names) == 0 {
		return nil
	}
	slices.Sort(names)
	return []string{"tkn20's not also holds for a value of " + strings.Join(slices.Compact(names), " or ") +
		" that is not declared; to keep those out, name the values that are allowed"}
}

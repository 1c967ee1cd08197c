package lang

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/abec/abec/lang/internal/syntax"
)

// Attrs is an attribute list: what a ciphertext carries in key-policy ABE, or
// a key in ciphertext-policy ABE.
type Attrs struct {
	// Tags is sorted and has no repeats.
	Tags []string
	// Values is sorted by name and has one value for each, unless OpenABE is set.
	Values []Value
	// Texts holds the strings and sets. It is sorted by name, and has each once.
	Texts []TextValue
	// Omitted holds the names that a JSON list mentions but gives nothing: those
	// that are false, and those of empty objects, with a final dot. They matter
	// only where the list is given to a policy, since they too name a prefix.
	Omitted []string
	// OpenABE marks one of OpenABE's own lists, which [Eval] judges as that
	// library does. It may have several values of one number.
	OpenABE bool
	// Warnings holds what [ParseAttrs] accepted, but doubts was meant.
	Warnings Diagnostics
}

// Value is an attribute and the value that it holds, within its type's range.
type Value struct {
	Attr *Attribute
	N    *big.Int
}

// TextValue is a string and the one text that it holds, or a set and its members,
// which are sorted and have no repeats.
type TextValue struct {
	Attr   *Attribute
	Values []string
}

// Len returns the number of tags and attributes in the list, with a set counted
// once for each member.
func (a Attrs) Len() int {
	n := len(a.Tags) + len(a.Values)
	for _, t := range a.Texts {
		n += max(1, len(t.Values))
	}
	return n
}

// Attributes returns the attributes of a's Values, then those of its Texts.
func (a Attrs) Attributes() []*Attribute {
	attrs := make([]*Attribute, 0, len(a.Values)+len(a.Texts))
	for _, v := range a.Values {
		attrs = append(attrs, v.Attr)
	}
	for _, t := range a.Texts {
		attrs = append(attrs, t.Attr)
	}
	return attrs
}

// Only returns the tags and attributes of a whose names pass keep.
func (a Attrs) Only(keep func(name string) bool) Attrs {
	dropName := func(name string) bool { return !keep(name) }
	return Attrs{
		Tags:    slices.DeleteFunc(slices.Clone(a.Tags), dropName),
		Values:  slices.DeleteFunc(slices.Clone(a.Values), func(v Value) bool { return !keep(v.Attr.Name) }),
		Texts:   slices.DeleteFunc(slices.Clone(a.Texts), func(t TextValue) bool { return !keep(t.Attr.Name) }),
		Omitted: slices.DeleteFunc(slices.Clone(a.Omitted), dropName),
		OpenABE: a.OpenABE,
	}
}

// String returns the canonical bar list, tags first, which [ParseAttrs] reads
// back given the same schema.
func (a Attrs) String() string {
	items := make([]string, 0, len(a.Tags)+len(a.Values))
	for _, tag := range a.Tags {
		items = append(items, syntax.ListName(tag))
	}
	for _, v := range a.Values {
		items = append(items, v.item())
	}
	for _, t := range a.Texts {
		items = append(items, t.items())
	}
	return strings.Join(items, "|")
}

// emptySet is how a bar list writes a set without members.
const emptySet = "{}"

// items returns the value as items of a list.
func (t TextValue) items() string {
	name := syntax.ListName(t.Attr.Name) + "="
	if len(t.Values) == 0 {
		return name + emptySet
	}
	return join(t.Values, "|", func(text string) string { return name + t.Attr.Type.quote(text) })
}

// item returns the value as an item of a list.
func (v Value) item() string {
	return syntax.ListName(v.Attr.Name) + "=" + Constant{Value: v.N}.source(v.Attr)
}

func (a Attrs) hasTag(name string) bool {
	_, found := slices.BinarySearch(a.Tags, name)
	return found
}

// valuesOf returns the values of one name.
func (a Attrs) valuesOf(name string) []Value {
	first, _ := slices.BinarySearchFunc(a.Values, name, func(v Value, name string) int { return strings.Compare(v.Attr.Name, name) })
	end := first
	for end < len(a.Values) && a.Values[end].Attr.Name == name {
		end++
	}
	return a.Values[first:end]
}

// textsOf returns the strings and sets of one name.
func (a Attrs) textsOf(name string) []TextValue {
	first, _ := slices.BinarySearchFunc(a.Texts, name, func(t TextValue, name string) int { return strings.Compare(t.Attr.Name, name) })
	end := first
	for end < len(a.Texts) && a.Texts[end].Attr.Name == name {
		end++
	}
	return a.Texts[first:end]
}

func textsByName(a, b TextValue) int { return strings.Compare(a.Attr.Name, b.Attr.Name) }

func byName(a, b Value) int { return strings.Compare(a.Attr.Name, b.Attr.Name) }

// sorted returns a with its tags and values in order, which a list that was
// built by hand may lack.
func (a Attrs) sorted() Attrs {
	if !slices.IsSorted(a.Tags) {
		a.Tags = slices.Sorted(slices.Values(a.Tags))
	}
	if !slices.IsSortedFunc(a.Values, byName) {
		a.Values = slices.SortedStableFunc(slices.Values(a.Values), byName)
	}
	if !slices.IsSortedFunc(a.Texts, textsByName) || slices.ContainsFunc(a.Texts, func(t TextValue) bool { return !slices.IsSorted(t.Values) }) {
		a.Texts = slices.SortedStableFunc(slices.Values(a.Texts), textsByName)
		for i, t := range a.Texts {
			a.Texts[i].Values = slices.Sorted(slices.Values(t.Values))
		}
	}
	return a
}

// Check reports whether a list can be lowered: it must be sorted, without
// repeats, within the limits, with names and strings in NFC and each value within
// a well-formed type. All that [ParseAttrs] returns is, but for an OpenABE list
// with several values of one name.
func (a Attrs) Check() error {
	for _, d := range a.Warnings {
		if d.Code == codeTwoValues {
			d.Severity, d.Hint = Error, "only the target openabe takes such a list; use one tag for each value, such as Ward:3|Ward:6"
			return Diagnostics{d}
		}
	}
	if n := a.Len(); n > syntax.MaxItems {
		return fmt.Errorf("the list has %d attributes, more than the limit of %d", n, syntax.MaxItems)
	}
	for i, tag := range a.Tags {
		if err := checkName(tag); err != nil {
			return err
		}
		if i > 0 && a.Tags[i-1] >= tag {
			return fmt.Errorf("the tag %s is repeated or out of order", syntax.Cite(tag))
		}
	}
	for i, v := range a.Values {
		if err := v.check(); err != nil {
			return err
		}
		switch name := v.Attr.Name; {
		case i > 0 && a.Values[i-1].Attr.Name >= name:
			return fmt.Errorf("the attribute %s is repeated or out of order", syntax.Cite(name))
		case a.hasTag(name):
			return fmt.Errorf("%s is both a tag and an attribute with a value", syntax.Cite(name))
		}
	}
	for i, t := range a.Texts {
		if err := t.check(); err != nil {
			return err
		}
		switch name := t.Attr.Name; {
		case i > 0 && a.Texts[i-1].Attr.Name >= name, len(a.valuesOf(name)) > 0:
			return fmt.Errorf("the attribute %s is repeated or out of order", syntax.Cite(name))
		case a.hasTag(name):
			return fmt.Errorf("%s is both a tag and an attribute with a value", syntax.Cite(name))
		}
	}
	return nil
}

func (t TextValue) check() error {
	if t.Attr == nil {
		return errors.New("a string or a set lacks its attribute")
	}
	if err := checkName(t.Attr.Name); err != nil {
		return err
	}
	name, typ := syntax.Cite(t.Attr.Name), t.Attr.Type
	switch {
	case !typ.Textual() || !typ.wellFormed() || t.Attr.Encoding != "":
		return fmt.Errorf("the type of %s is malformed, or not that of a string or a set", name)
	case !typ.IsSet() && len(t.Values) != 1:
		return fmt.Errorf("%s is a string, so it holds one value, not %d", name, len(t.Values))
	}
	names := slices.Sorted(slices.Values(typ.Values))
	for i, text := range t.Values {
		switch _, listed := slices.BinarySearch(names, text); {
		case i > 0 && t.Values[i-1] >= text:
			return fmt.Errorf("a member of %s is repeated or out of order", name)
		case typ.lists() && !listed:
			return fmt.Errorf("a member of %s is outside its type, %s", name, typ.brief())
		case text != "" && checkName(text) != nil:
			return fmt.Errorf("a value of %s is not UTF-8 in Unicode's form NFC, or is longer than the limit of %d bytes", name, syntax.MaxName)
		}
	}
	return nil
}

func (v Value) check() error {
	if v.Attr == nil || v.N == nil {
		return errors.New("a value lacks its attribute or its number")
	}
	if err := checkName(v.Attr.Name); err != nil {
		return err
	}
	name, t := syntax.Cite(v.Attr.Name), v.Attr.Type
	if t.Textual() {
		return fmt.Errorf("%s is a string or a set, so it belongs in Attrs.Texts", name)
	}
	if !t.wellFormed() {
		return fmt.Errorf("the type of %s is malformed", name)
	}
	if message, _ := v.Attr.Encoding.misfit(t); message != "" {
		return fmt.Errorf("%s has %s", name, message)
	}
	if !t.contains(v.N) {
		return fmt.Errorf("the value of %s is outside its type, %s", name, t.brief())
	}
	return nil
}

func checkName(name string) error {
	switch {
	case name == "":
		return errors.New("a name cannot be empty")
	case len(name) > syntax.MaxName:
		return fmt.Errorf("the name %s is longer than the limit of %d bytes", syntax.Cite(name), syntax.MaxName)
	case !utf8.ValidString(name) || !norm.NFC.IsNormalString(name):
		return fmt.Errorf("the name %s is not UTF-8 in Unicode's form NFC", syntax.Cite(name))
	}
	return nil
}

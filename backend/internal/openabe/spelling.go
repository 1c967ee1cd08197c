package openabe

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/abec/abec/lang"
)

const useBits = "use --target openabe-bits, which encodes any name and value"

// valueTag returns the tag that stands in OpenABE for an enum's or a string's
// value, or a set's member.
func valueTag(attr *lang.Attribute, value string) string { return attr.Name + ":" + value }

// checkTag returns an error unless OpenABE reads tag as itself and as nothing
// that schema declares.
func checkTag(tag string, schema *lang.Schema) error {
	if owner := ownerOfTag(tag, schema, nil); owner != nil {
		return fmt.Errorf("OpenABE cannot tell the tag %s from a value of the %s %s", lang.Quote(tag), nounFor(owner), lang.Quote(owner.Name))
	}
	return checkName(tag)
}

// checkValue is checkTag for the result of [valueTag].
func checkValue(attr *lang.Attribute, value string, schema *lang.Schema) error {
	tag := valueTag(attr, value)
	if owner := ownerOfTag(tag, schema, attr); owner != nil {
		both := "attributes"
		if nounFor(attr) == nounFor(owner) {
			both = nounFor(attr) + "s"
		}
		return fmt.Errorf("OpenABE cannot tell the %s %s and %s apart: both have %s", both, lang.Quote(attr.Name), lang.Quote(owner.Name), lang.Quote(tag))
	}
	return checkName(tag)
}

func nounFor(attr *lang.Attribute) string {
	switch {
	case attr.Type.IsSet():
		return "set"
	case attr.Type.Textual():
		return "string"
	}
	return "enum"
}

// ownerOfTag returns an attribute, other than except, of which tag spells a value.
func ownerOfTag(tag string, schema *lang.Schema, except *lang.Attribute) *lang.Attribute {
	for i := range len(tag) {
		if tag[i] != ':' || except != nil && tag[:i] == except.Name {
			continue
		}
		attr := schema.Attribute(tag[:i])
		if attr != nil && (attr.Type.Kind == lang.String || attr.Type.Kind == lang.StringSet || slices.Contains(attr.Type.Values, tag[i+1:])) {
			return attr
		}
	}
	return nil
}

// checkNumber is checkTag for a number or a date. OpenABE stores the date D as
// the number D:time.
func checkNumber(attr *lang.Attribute, schema *lang.Schema) error {
	switch {
	case attr.Type.Kind == lang.Date && slices.Contains([]string{"day", "month", "year", "time"}, attr.Name):
		return fmt.Errorf("OpenABE cannot have a date named %s", attr.Name)
	case attr.Type.Kind == lang.Number && strings.HasSuffix(attr.Name, ":time"):
		return fmt.Errorf("OpenABE cannot tell the number %s from a date named %s", lang.Quote(attr.Name), lang.Quote(strings.TrimSuffix(attr.Name, ":time")))
	}
	return checkTag(attr.Name, schema) // a list drops a number that is named like one of its tags
}

func checkName(name string) error {
	if why := unspellable(name); why != "" {
		return fmt.Errorf("OpenABE cannot spell %s: %s", lang.Quote(name), why)
	}
	return nil
}

// first is the lowest value that OpenABE has a safe literal for. It refuses the
// number 0, and east of UTC it counts 1970-01-01 as day -1, which wraps round to
// after every other date.
const first = 1

// last returns the highest value of t that has a literal.
func last(t lang.Type) int64 {
	if t.Kind == lang.Date {
		return 2932896 // 9999-12-31
	}
	return math.MaxUint32 - 1
}

// literal spells a number or a date.
func literal(t lang.Type, v int64) string {
	switch {
	case t.Kind == lang.Date:
		return time.Unix(v*24*60*60, 0).UTC().Format("Jan 2, 2006")
	case t.Width != 0 && t.Width != 32:
		return fmt.Sprintf("%d#%d", v, t.Width)
	}
	return fmt.Sprint(v)
}

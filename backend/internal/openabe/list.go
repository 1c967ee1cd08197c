package openabe

import (
	"fmt"
	"strings"

	"github.com/abec/abec/lang"
)

// List spells an attribute list in OpenABE's own syntax, to go with [Policy].
// It has no use for an encoding. A list that is already OpenABE's own may have
// several values of a number.
func List(list lang.Attrs, schema *lang.Schema, _ lang.Encoding) (string, error) {
	if err := list.Check(); err != nil && !list.OpenABE {
		return "", err
	}
	var items []string
	for _, tag := range list.Tags {
		if err := checkTag(tag, schema); err != nil {
			return "", fmt.Errorf("%w; %s", err, useBits)
		}
		items = append(items, tag)
	}
	for _, v := range list.Values {
		item, err := assignment(v, schema, list.OpenABE)
		if err != nil {
			return "", fmt.Errorf("%w; %s", err, useBits)
		}
		items = append(items, item)
	}
	for _, t := range list.Texts {
		if t.Attr.Type.IsSet() {
			if err := checkTag(t.Attr.Name, schema); err != nil {
				return "", fmt.Errorf("%w; %s", err, useBits)
			}
			items = append(items, t.Attr.Name)
		}
		for _, text := range t.Values {
			if err := checkValue(t.Attr, text, schema); err != nil {
				return "", fmt.Errorf("%w; %s", err, useBits)
			}
			items = append(items, valueTag(t.Attr, text))
		}
	}
	if len(items) == 0 {
		return "", errEmptyList
	}
	return strings.Join(items, "|"), nil
}

// assignment spells a value. Only in a list that is already OpenABE's own may a
// number have the name under which a date is stored.
func assignment(v lang.Value, schema *lang.Schema, own bool) (string, error) {
	t, n := v.Attr.Type, v.N.Int64()
	if v.Attr.Type.Named() {
		return valueTag(v.Attr, t.Values[n]), checkValue(v.Attr, t.Values[n], schema)
	}
	if t.Kind == lang.Time {
		return "", fmt.Errorf("%s is a time, and OpenABE counts only whole days", lang.Quote(v.Attr.Name))
	}
	if t.Width > 32 {
		return "", fmt.Errorf("%s is %s, and OpenABE has no numbers wider than 32 bits", lang.Quote(v.Attr.Name), t)
	}
	if !v.N.IsInt64() || n < first || n > last(t) {
		return "", fmt.Errorf("OpenABE cannot spell %s=%s: its values run from %s to %s",
			lang.Quote(v.Attr.Name), t.Format(v.N), literal(lang.Type{Kind: t.Kind}, first), literal(lang.Type{Kind: t.Kind}, last(t)))
	}
	if own && t.Kind == lang.Number {
		return v.Attr.Name + "=" + literal(t, n), checkTag(v.Attr.Name, schema)
	}
	return v.Attr.Name + "=" + literal(t, n), checkNumber(v.Attr, schema)
}

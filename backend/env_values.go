package backend

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/abec/abec/lang"
)

// Attrs makes an attribute list of a struct or a map, as [json.Marshal] writes
// it. A true field is a tag, a nested struct gives dotted names, and any other
// field gives an attribute its value, even if that is 0 or "".
//
// A nil pointer is missing, and so is what "omitempty" or "omitzero" leaves out.
// A nil slice is an empty set. A [time.Time] is rounded down to the second; for
// a date it must be midnight in its own zone. The zero time is refused.
func (e *Env) Attrs(value any) (lang.Attrs, error) {
	text, err := json.Marshal(value)
	if err == nil && bytes.Contains(text, []byte("null")) && value != nil {
		text, err = json.Marshal(withEmptySlices(reflect.ValueOf(value), 0).Interface())
	}
	switch {
	case err != nil:
		return lang.Attrs{}, err
	case !bytes.HasPrefix(text, []byte("{")):
		return lang.Attrs{}, fmt.Errorf("an attribute list is a struct or a map, not %T; Env.ParseAttrs reads text", value)
	case bytes.Contains(bytes.ReplaceAll(text, []byte(`\\`), nil), []byte(`\ufffd`)):
		// Marshal writes this for any bad byte, so different strings would become one.
		return lang.Attrs{}, errors.New("a string in the attribute list is not UTF-8")
	}
	if text, err = e.adaptObject("", text); err != nil {
		return lang.Attrs{}, err
	}
	return e.ReadAttrs("<attrs>", string(text))
}

// withEmptySlices returns a copy of v in which nil slices are empty ones, since
// JSON has the same null for them as for nil pointers.
func withEmptySlices(v reflect.Value, depth int) reflect.Value {
	const maxDepth = 100 // a type that marshals itself may hide a cycle
	out := reflect.New(v.Type()).Elem()
	out.Set(v)
	if _, marshals := out.Addr().Interface().(json.Marshaler); marshals || depth > maxDepth {
		return out
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		fillFields(out, depth)
	case kind == reflect.Slice && v.IsNil() && v.Type().Elem().Kind() != reflect.Uint8:
		out.Set(reflect.MakeSlice(v.Type(), 0, 0))
	case kind == reflect.Interface && !v.IsNil():
		out.Set(withEmptySlices(v.Elem(), depth+1))
	case kind == reflect.Pointer && !v.IsNil():
		out.Set(withEmptySlices(v.Elem(), depth+1).Addr())
	case kind == reflect.Map && !v.IsNil():
		out.Set(reflect.MakeMap(v.Type()))
		for key, elem := range v.Seq2() {
			out.SetMapIndex(key, withEmptySlices(elem, depth+1))
		}
	}
	return out
}

func fillFields(v reflect.Value, depth int) {
	for i := range v.NumField() {
		field, tag := v.Field(i), v.Type().Field(i).Tag.Get("json")
		switch {
		case tag == "-" || field.IsZero() && slices.Contains(strings.Split(tag, ",")[1:], "omitzero"):
		case field.CanSet():
			field.Set(withEmptySlices(field, depth+1))
		case v.Type().Field(i).Anonymous && field.Kind() == reflect.Struct:
			fillFields(field, depth+1)
		}
	}
}

// adaptObject restates the nulls and times of a JSON object as a list has them.
// It keeps a repeated key, for the list's reader to refuse.
func (e *Env) adaptObject(prefix string, object []byte) ([]byte, error) {
	var members [][]byte
	in := json.NewDecoder(bytes.NewReader(object))
	_, err := in.Token()
	for err == nil && in.More() {
		var key json.Token
		var value json.RawMessage
		if key, err = in.Token(); err == nil {
			err = in.Decode(&value)
		}
		if err == nil {
			value, err = e.adapt(prefix+key.(string), value)
		}
		if value != nil {
			quoted, _ := json.Marshal(key) // a string
			members = append(members, slices.Concat(quoted, []byte(":"), value))
		}
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), err
}

// adapt returns one value, or nil to leave its name out.
func (e *Env) adapt(name string, value []byte) ([]byte, error) {
	attr := e.attrs[name]
	var t time.Time
	switch {
	case value[0] == '{':
		return e.adaptObject(name+".", value)
	case string(value) == "null" && (attr != nil || e.tags[name]):
		return []byte("false"), nil // missing, but still named where the list is given
	case string(value) == "null":
		return nil, nil
	case attr == nil || attr.Type.Kind != lang.Date && attr.Type.Kind != lang.Time || t.UnmarshalJSON(value) != nil:
		return value, nil //nolint:nilerr // the list's reader judges what is no time.Time
	case t.IsZero():
		return nil, fmt.Errorf(`%s is the zero time, which would pass as the earliest; set it, or leave it out with "omitzero"`, lang.Quote(name))
	case attr.Type.Kind == lang.Time:
		return value, nil
	case t.Format("15:04:05.999999999") != "00:00:00":
		return nil, fmt.Errorf("%s is a date, and the day of %s depends on the time zone; give midnight, or a string from Format(time.DateOnly)", lang.Quote(name), value)
	}
	return []byte(`"` + t.Format(time.DateOnly) + `"`), nil
}

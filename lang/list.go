package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// ParseAttrs reads an attribute list: a bar list such as Doctor|Year=2021, or a
// JSON object. Values take their types from schema or, if that is nil, from
// [Source.Schema]. One that it lacks is a uint32, as wide as its #N, or a date,
// and gets one of [Attrs.Warnings]. In the [OpenABE] dialect a bar list is read
// as OpenABE reads it: an undeclared attribute takes its type from the text,
// and a number may have several values. In [TKN20] what the schema lacks is a
// string, and a list may read: country: US, tier: free. The error is [Diagnostics].
//
// Pass the schema that the policies were compiled with. A list that is read
// without one is denied by every policy that declares its attributes, so it
// carries the warning [CodeNoSchema]; with [Source.Strict] it is refused.
func ParseAttrs(src Source, schema *Schema) (Attrs, error) {
	if schema == nil && src.Schema != nil {
		if err := src.Schema.Err(); err != nil {
			return Attrs{}, err
		}
		schema = src.Schema.Schema
	}
	f, problems := open(src)
	s := newScope(schema, problems)
	s.strict, s.absent, s.memo = s.strict || src.Strict, schema == nil, src.Memo
	var attrs Attrs
	if problems.Count == 0 {
		attrs, _ = s.list(f.Text, f.Dialect, f.span)
	}
	if err := f.report(problems); err != nil {
		return Attrs{}, err
	}
	attrs.Warnings = f.diagnostics(s.warnings, Warning)
	return attrs, nil
}

// A listReader checks the items of one attribute list.
type listReader struct {
	*scope
	// ownTypes is set where only declarations have a say, as in OpenABE.
	ownTypes bool
	place    func(syntax.Span) Span
	present  map[string]bool
	values   map[string]Value
	texts    map[string]*TextValue
	// json says that the list is JSON, where a value without quotes is a number.
	json bool
	// labels says that what the schema lacks is a string, as in tkn20.
	labels bool
	// further holds the values after a name's first, which only OpenABE takes.
	further []Value
}

// list reads src, and reports whether all of it could be read.
func (s *scope) list(src string, dialect Dialect, place func(syntax.Span) Span) (Attrs, bool) {
	r := listReader{scope: s, labels: dialect.row().labels, place: place, present: map[string]bool{}, values: map[string]Value{}, texts: map[string]*TextValue{}}
	var items []syntax.Item
	var omitted []string
	if r.json = syntax.IsJSON(src); r.json {
		items = syntax.ParseJSON(src, s.problems)
	} else {
		items, r.ownTypes = s.memo.row(dialect).parseList(src, s.problems), dialect.TypesFromText()
	}
	whole := true
	for _, item := range items {
		switch a := s.attrs[item.Name.Text]; {
		case s.broken[item.Name.Text], s.problems.Full():
			whole = false
		case r.labels && (a == nil || !a.Declared && item.Value == nil):
			r.label(item)
		case s.attrs[item.Within] != nil && a == nil && s.tags[item.Name.Text] == nil:
			r.misplacedObject(s.attrs[item.Within], item.Name)
		case item.Absent:
			r.omit(item.Name)
			omitted = append(omitted, item.Name.Text)
		case a != nil && a.Type.Textual() && (item.Value != nil || item.Array != nil):
			r.textual(a, item)
		case item.Array != nil:
			r.misplacedArray(a, item)
		case item.Value == nil:
			r.tag(item.Name)
		default:
			r.valued(item)
		}
	}
	attrs := Attrs{
		Tags:    slices.Sorted(maps.Keys(r.present)),
		Values:  append(slices.Collect(maps.Values(r.values)), r.further...),
		Omitted: omitted,
		OpenABE: dialect == OpenABE,
	}
	for _, t := range r.texts {
		slices.Sort(t.Values)
		attrs.Texts = append(attrs.Texts, TextValue{t.Attr, slices.Compact(t.Values)})
	}
	slices.SortFunc(attrs.Texts, textsByName)
	if attrs.Len() > syntax.MaxItems && s.problems.Count == 0 {
		s.problems.Add(syntax.Span{}, syntax.CodeLimit, fmt.Sprintf("the list has more than the limit of %d attributes and members of sets", syntax.MaxItems), "")
	}
	slices.SortStableFunc(attrs.Values, byName)
	return attrs, whole && s.problems.Count == 0
}

// omit checks a name that is false, or that holds an empty object.
func (r *listReader) omit(name *syntax.Term) {
	stem, isObject := strings.CutSuffix(name.Text, ".")
	switch a := r.attrs[stem]; {
	case isObject && a != nil:
		r.misplacedObject(a, name)
	case !isObject && a == nil && r.strict:
		r.undeclaredTag(name, maps.Keys(r.tags), "=", false)
	}
}

// misplacedObject reports an object where a's value belongs, at one of its keys or its own.
func (r *listReader) misplacedObject(a *Attribute, key *syntax.Term) {
	if a.Type.IsSet() {
		r.typeError(key.Span, syntax.Cite(a.Name)+" is a set, not an object", `write a set as ["a", "b"], and an empty one as []`)
	} else {
		r.typeError(key.Span, syntax.Cite(a.Name)+" holds "+a.Type.Kind.row().noun+", not an object", "")
	}
}

func (r *listReader) tag(name *syntax.Term) {
	a := r.values[name.Text].Attr
	if known := r.attrs[name.Text]; a == nil && known != nil && (known.Declared || !r.ownTypes) {
		a = known
	}
	switch {
	case a != nil:
		r.typeError(name.Span, syntax.Cite(name.Text)+" holds a value, so it cannot also be a tag", "give it one, as in "+exampleItem(a))
	case !r.undeclaredTag(name, maps.Keys(r.tags), "=", r.ownTypes):
		r.present[name.Text] = true
	}
}

func exampleItem(a *Attribute) string {
	if a.Type.Textual() {
		return syntax.ListName(a.Name) + "=" + a.Type.example()
	}
	return Value{a, a.Type.Min}.item()
}

const severalHint = "an attribute holds one value; for several, declare a set, or use tags such as Dept:cardio|Dept:neuro"

func (r *listReader) valued(item syntax.Item) {
	name, t := item.Name, item.Value
	a := r.attrs[name.Text]
	if a == nil || !a.Type.Named() {
		if t = syntax.Constant(t, r.problems); t == nil {
			return
		}
	}
	switch {
	case r.present[name.Text], r.tags[name.Text] != nil:
		r.typeError(name.Span, syntax.Cite(name.Text)+" is a tag, so it cannot also hold a value", "")
		return
	case a == nil || r.ownTypes && !a.Declared && !a.Type.Equal(inferredType(t)):
		if a = r.infer(name, t); a == nil {
			return
		}
	}
	if n := r.value(a, t); n != nil {
		r.set(name.To(t.Span), Value{a, n})
	}
}

// infer returns an attribute that the schema lacks, or nil.
func (r *listReader) infer(name, t *syntax.Term) *Attribute {
	switch near := r.folded[strings.ToLower(name.Text)]; {
	case near != nil:
		r.typeError(name.Span, fmt.Sprintf("%s is not declared, but %s is", syntax.Cite(name.Text), syntax.Cite(near.Name)), "names are case-sensitive")
	case t.IsName():
		r.needsEnum(name.To(t.Span), name.Text, t.Text, "=")
	case r.absent && !r.strict:
		if r.warnings.Count == 0 && !r.ownTypes {
			r.warnings.Add(name.Span, CodeNoSchema, fmt.Sprintf("this list has no schema, so %s is taken as a %s", syntax.Cite(name.Text), inferredType(t)),
				"a policy that declares another type for it denies this list; read both with one schema")
		}
		fallthrough
	case r.ownTypes && len(r.folded) == 0 && !r.strict, !r.undeclaredAttribute(name, inferredType(t)):
		return &Attribute{Name: name.Text, Type: inferredType(t), Span: r.place(name.Span)}
	}
	return nil
}

func (r *listReader) set(span syntax.Span, v Value) {
	old, seen := r.values[v.Attr.Name]
	if !seen {
		r.values[v.Attr.Name] = v
		return
	}
	if old.N.Cmp(v.N) == 0 && (old.Attr == v.Attr || old.Attr.Type.Equal(v.Attr.Type)) {
		return
	}
	message := fmt.Sprintf("%s has two values: the list already has %s", syntax.Cite(v.Attr.Name), old.item())
	if !r.ownTypes {
		r.typeError(span, message, severalHint)
		return
	}
	r.further = append(r.further, v)
	r.warnings.Add(span, codeTwoValues, message, secondValueHint(old, v))
}

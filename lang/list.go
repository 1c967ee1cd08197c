package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// ParseAttrs reads an attribute list: a bar list such as Doctor|Year=2021, or a
// JSON object. Values take their types from schema, which may be nil; one that
// it lacks is a uint32, as wide as its #N, or a date. In the [OpenABE] dialect
// a bar list is read as OpenABE reads it, and so takes every type from its own
// text, and may give a number several values. The error is [Diagnostics].
func ParseAttrs(src Source, schema *Schema) (Attrs, error) {
	f, problems := open(src)
	var attrs Attrs
	if problems.Count == 0 {
		attrs, _ = newScope(schema, problems).list(f.Text, f.Dialect, f.span)
	}
	for i, d := range attrs.Warnings {
		attrs.Warnings[i] = f.Diagnostic(d.Span, d.Severity, d.Code, d.Message, d.Hint)
	}
	if err := f.report(problems); err != nil {
		return Attrs{}, err
	}
	return attrs, nil
}

// A listReader checks the items of one attribute list.
type listReader struct {
	*scope
	// ownTypes is set where the schema has no say, as in OpenABE.
	ownTypes bool
	place    func(syntax.Span) Span
	present  map[string]bool
	values   map[string]Value
	// further holds the values after a name's first, which only OpenABE takes.
	further []Value
	// warnings still lack their file and line.
	warnings Diagnostics
}

func (r *listReader) warn(span syntax.Span, code, message, hint string) {
	if len(r.warnings) < syntax.MaxProblems {
		r.warnings = append(r.warnings, Diagnostic{Span: r.place(span), Severity: Warning, Code: code, Message: message, Hint: hint})
	}
}

// list reads src, and reports whether all of it could be read.
func (s *scope) list(src string, dialect Dialect, place func(syntax.Span) Span) (Attrs, bool) {
	r := listReader{scope: s, place: place, present: map[string]bool{}, values: map[string]Value{}}
	var items []syntax.Item
	if syntax.IsJSON(src) {
		items = syntax.ParseJSON(src, s.problems)
	} else {
		items, r.ownTypes = dialect.row().parseList(src, s.problems), dialect.TypesFromText()
	}
	whole := true
	for _, item := range items {
		switch {
		case s.broken[item.Name.Text], s.problems.Full():
			whole = false
		case item.Absent:
		case item.Value == nil:
			r.tag(item.Name)
		default:
			r.valued(item)
		}
	}
	attrs := Attrs{
		Tags:    slices.Sorted(maps.Keys(r.present)),
		Values:  append(slices.Collect(maps.Values(r.values)), r.further...),
		OpenABE: dialect == OpenABE, Warnings: r.warnings,
	}
	slices.SortStableFunc(attrs.Values, byName)
	return attrs, whole && s.problems.Count == 0
}

func (r *listReader) tag(name *syntax.Term) {
	a := r.values[name.Text].Attr
	if a == nil && !r.ownTypes {
		a = r.attrs[name.Text]
	}
	switch {
	case a != nil:
		r.typeError(name.Span, syntax.Cite(name.Text)+" holds a value, so it cannot also be a tag", "give it one, as in "+Value{a, a.Type.Min}.item())
	case r.ownTypes || !r.undeclaredTag(name, maps.Keys(r.tags)):
		r.present[name.Text] = true
	}
}

func (r *listReader) valued(item syntax.Item) {
	name, t := item.Name, item.Value
	a := r.attrs[name.Text]
	if a == nil || !a.Type.named() {
		if t = syntax.Constant(t, r.problems); t == nil {
			return
		}
	}
	switch {
	case r.present[name.Text], !r.ownTypes && r.tags[name.Text] != nil:
		r.typeError(name.Span, syntax.Cite(name.Text)+" is a tag, so it cannot also hold a value", "")
		return
	case a == nil || r.ownTypes && !a.Type.Equal(inferredType(t)):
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
	case near != nil && !r.ownTypes:
		r.typeError(name.Span, fmt.Sprintf("%s is not declared, but %s is", syntax.Cite(name.Text), syntax.Cite(near.Name)), "names are case-sensitive")
	case t.IsName():
		r.needsEnum(name.To(t.Span), name.Text, t.Text, "=")
	default:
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
		r.typeError(span, message, "an attribute holds one value; for several, use tags such as Dept:cardio|Dept:neuro")
		return
	}
	r.further = append(r.further, v)
	r.warn(span, codeTwoValues, message, secondValueHint(old, v))
}

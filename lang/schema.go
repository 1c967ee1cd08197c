package lang

import (
	"strings"
)

// Attribute is a name that is either missing or holds one value, which may be a set.
type Attribute struct {
	Name string
	Type Type
	// Encoding is set only where the declaration fixes it with "as".
	Encoding Encoding
	// Declared is false where the type was inferred from use.
	Declared bool
	// Span is the declaration, or else the first use.
	Span Span
}

// Schema is what a source says about its attributes. A nil *Schema declares
// nothing.
type Schema struct {
	// Attributes lists the declared attributes, then the inferred ones.
	Attributes []*Attribute
	// Tags lists the declared tags. Once there is one, all must be declared.
	Tags []*Tag
	// Strict makes a slip or an undeclared name in a list an error. It is set by
	// "option strict" in the source, an import or its schema, and by [Source.Strict].
	Strict bool
}

// Attribute returns the attribute of that name, declared or inferred, or nil.
func (s *Schema) Attribute(name string) *Attribute {
	if s == nil {
		return nil
	}
	for _, a := range s.Attributes {
		if a.Name == name {
			return a
		}
	}
	return nil
}

// String returns the schema as declarations that [Parse] reads back, one to a
// line. Inferred attributes come out as declared ones.
func (s *Schema) String() string {
	if s == nil {
		return ""
	}
	var out strings.Builder
	for _, a := range s.Attributes {
		out.WriteString("attr " + Quote(a.Name) + ": " + a.Type.String())
		if a.Encoding != "" {
			out.WriteString(" as " + string(a.Encoding))
		}
		out.WriteByte('\n')
	}
	if len(s.Tags) > 0 {
		out.WriteString("tag " + join(s.Tags, ", ", func(t *Tag) string { return Quote(t.Name) }) + "\n")
	}
	return out.String()
}

func join[T any](items []T, separator string, show func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = show(item)
	}
	return strings.Join(parts, separator)
}

package lang

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// Kind is the sort of value that an attribute holds.
type Kind uint8

// The kinds of value.
const (
	Number  Kind = iota + 1 // a whole number
	Date                    // days since 1970-01-01
	Enum                    // an index into [Type.Values], without an order
	Ordered                 // an index into [Type.Values]
)

// Type is the set of values that an attribute may hold: Min to Max inclusive.
// Max - Min is below 2^64. Callers must not change the numbers.
type Type struct {
	Kind     Kind
	Min, Max *big.Int
	// Width is N for uintN, whether declared or inferred, and 0 otherwise.
	Width int
	// Values names the values of an Enum or Ordered type.
	Values []string
}

// Encoding says how a value becomes ABE attributes.
type Encoding string

// The encodings.
const (
	Bits   Encoding = "bits"   // one attribute for each bit
	Prefix Encoding = "prefix" // one attribute for each binary prefix
)

// Attribute is a name that is either missing or holds one value.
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

// The ends of the type date: 0001-01-01 and 9999-12-31.
const firstDay, lastDay = -719162, 2932896

func dateType() Type { return Type{Kind: Date, Min: big.NewInt(firstDay), Max: big.NewInt(lastDay)} }

// defaultWidth is the width of a number that nothing gives one.
const defaultWidth = 32

func uintType(width int) Type {
	return Type{Kind: Number, Min: new(big.Int), Max: new(big.Int).SetUint64(^uint64(0) >> (64 - width)), Width: width}
}

func enumType(kind Kind, values []string) Type {
	return Type{Kind: kind, Min: new(big.Int), Max: big.NewInt(int64(len(values)) - 1), Values: values}
}

// brief returns the type for a message, shortened if it is long.
func (t Type) brief() string {
	const most = 80
	t.Values = t.Values[:min(len(t.Values), most)]
	return text.Clip(t.String(), most)
}

// String returns the type as a declaration writes it.
func (t Type) String() string {
	switch {
	case t.named():
		word := "enum("
		if t.Kind == Ordered {
			word = "ordered("
		}
		return word + join(t.Values, ", ", Quote) + ")"
	case t.Width != 0:
		return "uint" + strconv.Itoa(t.Width)
	case t.Kind == Date && t.Equal(dateType()):
		return "date"
	}
	return t.Format(t.Min) + ".." + t.Format(t.Max)
}

// Equal reports whether t and u are the same type. uint8 is not 0..255.
func (t Type) Equal(u Type) bool {
	same := func(a, b *big.Int) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }
	return t.Kind == u.Kind && t.Width == u.Width && same(t.Min, u.Min) && same(t.Max, u.Max) && slices.Equal(t.Values, u.Values)
}

// Format returns the value n as a policy writes it: a number, a date, or the
// name of an enum's value.
func (t Type) Format(n *big.Int) string {
	switch {
	case t.Kind == Date && dateType().contains(n):
		return syntax.FormatDate(n)
	case t.named() && n != nil && n.IsUint64() && n.Uint64() < uint64(len(t.Values)):
		return Quote(t.Values[n.Uint64()])
	}
	return n.String()
}

// named reports whether the values of t have names.
func (t Type) named() bool { return t.Kind == Enum || t.Kind == Ordered }

func (t Type) contains(n *big.Int) bool { return n != nil && t.Min.Cmp(n) <= 0 && n.Cmp(t.Max) <= 0 }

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

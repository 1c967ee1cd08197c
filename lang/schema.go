package lang

import "math/big"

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
}

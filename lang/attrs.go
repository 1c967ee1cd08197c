package lang

import "math/big"

// Attrs is an attribute list: what a ciphertext carries in key-policy ABE, or
// a key in ciphertext-policy ABE.
type Attrs struct {
	// Tags is sorted and has no repeats.
	Tags []string
	// Values is sorted by name and has one value for each.
	Values []Value
}

// Value is an attribute and the value that it holds, within its type's range.
type Value struct {
	Attr *Attribute
	N    *big.Int
}

package lower

import (
	"cmp"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// An encoding is one way of turning a value into attributes. Each is defined in a
// file of its own. Its names end up in keys and ciphertexts, so they never change.
type encoding interface {
	// circuit is true on the stored values on, and false on the values off and on
	// a missing field. Values in neither set cannot occur.
	circuit(l *Lowerer, field int, on, off interval.Set) *circuit.Node
	// offer adds leaves that no circuit uses yet but that the optimiser may find useful.
	offer(l *Lowerer, field int, used []space.Leaf)
	// describe returns the attribute that one of its leaves stands for.
	describe(l *Lowerer, n *namer, leaf space.Leaf) Attribute
	// list appends the attributes of a stored value.
	list(to []Attribute, n *namer, stored uint64) []Attribute
}

// encodings has a row for each of [lang.Encodings].
var encodings = map[lang.Encoding]encoding{lang.Bits: byBits{}, lang.Prefix: byPrefixes{}, lang.Ladder: byLadder{}}

// encodingOf returns the encoding of attr, nil for a tag, given the default.
func encodingOf(attr *lang.Attribute, fallback lang.Encoding) encoding {
	if attr == nil || attr.Type.Kind == lang.Enum || attr.Type.Textual() {
		return byName{}
	}
	name, _ := cmp.Or(attr.Encoding, fallback, lang.Bits).Split()
	return encodings[name]
}

// encodingOf returns the encoding of one of the model's attributes, nil for a tag.
func (l *Lowerer) encodingOf(attr *lang.Attribute) encoding {
	if l.model.IsOpen() {
		return byLabel{}
	}
	return encodingOf(attr, l.encoding)
}

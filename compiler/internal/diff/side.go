// Package diff compares two versions of a source: what their policies allow,
// and whether keys made under one still fit ciphertexts made under the other.
package diff

import (
	"strings"

	"github.com/abec/abec/lang"
)

// Side is one of the two sources, with its schema indexed by name.
type Side struct {
	File  *lang.File
	attrs map[string]*lang.Attribute
	// folded holds the names of the declared attributes, in lower case.
	folded map[string]bool
	tags   map[string]bool
}

// NewSide indexes a source.
func NewSide(file *lang.File) *Side {
	s := &Side{File: file, attrs: map[string]*lang.Attribute{}, folded: map[string]bool{}, tags: map[string]bool{}}
	for _, a := range file.Schema.Attributes {
		s.attrs[a.Name] = a
		if a.Declared {
			s.folded[strings.ToLower(a.Name)] = true
		}
	}
	for _, t := range file.Schema.Tags {
		s.tags[t.Name] = true
	}
	return s
}

// typesByText reports whether the source's lists take their types from their
// own text and not from its schema, as OpenABE's do unless it is given one.
func (s *Side) typesByText() bool {
	return s.File.Dialect.TypesFromText() && len(s.folded) == 0 && len(s.tags) == 0
}

// admitsTag reports whether a list that s reads may hold the tag.
func (s *Side) admitsTag(name string) bool {
	return s.typesByText() || s.attrs[name] == nil && (len(s.tags) == 0 && !s.File.Schema.Strict || s.tags[name])
}

// infers reports whether s, which lacks attr, would let a list give it a value.
func (s *Side) infers(attr *lang.Attribute) bool {
	return !s.File.Schema.Strict && !attr.Type.Named() && !attr.Type.Textual() && !s.tags[attr.Name] && !s.folded[strings.ToLower(attr.Name)]
}

// infersLabel reports whether s, which lacks attr, takes it for a label in a list.
func (s *Side) infersLabel(attr *lang.Attribute) bool {
	return s.File.Dialect == lang.TKN20 && attr.Type.Kind == lang.String && !s.File.Schema.Strict && !s.tags[attr.Name]
}

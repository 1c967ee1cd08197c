package diff

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// Break is a change that cuts old keys off from new ciphertexts;
// compiler.DeclarationBreak documents its fields.
type Break struct{ Name, Old, New, Reason string }

// Breaks returns the tags and attributes of before that have a lowered name
// which no list of after can have. If only is not nil, it keeps to those that
// these policies examine.
func Breaks(before, after *Side, only []*lang.Definition, encoding lang.Encoding) []Break {
	attrs, tags := before.File.Schema.Attributes, before.File.Schema.Tags
	if only != nil {
		attrs, tags = examined(only)
	} else if len(tags) == 0 {
		_, tags = examined(before.File.Policies)
	}
	var breaks []Break
	for _, attr := range attrs {
		if reason := attributeBreak(attr, after, encoding); reason != "" {
			breaks = append(breaks, Break{attr.Name, declaration(attr), after.declaration(attr.Name), reason})
		}
	}
	for _, tag := range tags {
		if !after.admitsTag(tag.Name) {
			breaks = append(breaks, Break{tag.Name, "tag", after.declaration(tag.Name), "new ciphertexts cannot carry this tag"})
		}
	}
	return breaks
}

// examined returns the attributes and tags that some policies use, each once.
func examined(policies []*lang.Definition) (attrs []*lang.Attribute, tags []*lang.Tag) {
	all := &lang.Gate{}
	for _, p := range policies {
		all.Args = append(all.Args, p.Expr)
	}
	seen := map[string]bool{}
	model.Visit(all, func(e lang.Expr) {
		if tag, ok := e.(*lang.Tag); ok && !seen[tag.Name] {
			seen[tag.Name], tags = true, append(tags, tag)
		}
		for _, attr := range lang.Operands(e) {
			if !seen[attr.Name] {
				seen[attr.Name], attrs = true, append(attrs, attr)
			}
		}
	})
	return attrs, tags
}

// attributeBreak says why new lists lack some lowered name of old, or returns "".
func attributeBreak(old *lang.Attribute, after *Side, encoding lang.Encoding) string {
	const renamed = "its lowered names change, so no comparison on it in an old key holds for a new ciphertext"
	now := after.attrs[old.Name]
	if now == nil {
		if now = after.inferred(old); now == nil {
			return "new ciphertexts cannot carry this attribute"
		}
	}
	switch kind := old.Type.Kind; {
	case kind != now.Type.Kind:
		return renamed
	case kind == lang.Enum, kind == lang.EnumSet:
		return lostValues(old.Type, now.Type)
	case old.Type.Textual():
		return ""
	}
	// Every name of any other kind carries the whole type and the encoding, so
	// one value stands for all.
	if !slices.Equal(firstNames(old, encoding), firstNames(now, encoding)) {
		return renamed
	}
	return ""
}

// inferred returns what s, which lacks old, infers for it from a list, or nil
// if it refuses the list.
func (s *Side) inferred(old *lang.Attribute) *lang.Attribute {
	if s.infersLabel(old) {
		return old
	}
	if old.Type.Textual() || !s.typesByText() && !s.infers(old) {
		return nil
	}
	if !old.Declared {
		return old
	}
	sample := lang.Attrs{Values: []lang.Value{{Attr: old, N: new(big.Int)}}}
	list, err := lang.ParseAttrs(lang.Source{Text: sample.String()}, nil)
	if err != nil {
		return nil
	}
	return list.Values[0].Attr
}

func firstNames(attr *lang.Attribute, encoding lang.Encoding) []string {
	var names []string
	lowered, _ := lower.List(lang.Attrs{Values: []lang.Value{{Attr: attr, N: attr.Type.Min}}}, encoding) // one value always fits
	for _, a := range lowered {
		names = append(names, a.Name)
	}
	return names
}

func lostValues(old, now lang.Type) string {
	var lost []string
	kept := renumber(now.Values, old.Values).apply(interval.Range{Hi: now.Max.Uint64()})
	for _, r := range kept.Complement(interval.Range{Hi: old.Max.Uint64()}) {
		for _, name := range old.Values[r.Lo : r.Hi+1] {
			lost = append(lost, lang.Quote(name))
		}
	}
	if len(lost) == 0 {
		return ""
	}
	return fmt.Sprintf("new ciphertexts cannot carry %s, which old keys may ask for", strings.Join(lost, " or "))
}

// declaration returns what s says a name is, or "" if it says nothing.
func (s *Side) declaration(name string) string {
	if attr := s.attrs[name]; attr != nil {
		return declaration(attr)
	}
	if s.tags[name] {
		return "tag"
	}
	return ""
}

func declaration(attr *lang.Attribute) string {
	if attr.Encoding != "" {
		return attr.Type.String() + " as " + string(attr.Encoding)
	}
	return attr.Type.String()
}

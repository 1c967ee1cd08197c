package native

import (
	"errors"
	"slices"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// storedList is an attribute list as a key-policy file or an attribute key holds
// it. The names alone decide; the text is for people.
type storedList struct {
	encoding     lang.Encoding
	declarations string
	text         string
	names        []string // sorted
}

var errEmptyList = errors.New("the attribute list is empty")

// newStoredList lowers attrs. It fails with [ErrLimit], before it builds anything
// large, unless the names with their points fit in limit bytes.
func newStoredList(attrs lang.Attrs, encoding lang.Encoding, limit int) (*storedList, error) {
	names, err := loweredNames(attrs, encoding, limit)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, errEmptyList
	}
	for _, name := range names {
		if err := checkName(name); err != nil {
			return nil, err
		}
	}
	l := &storedList{encoding, declarationsOf(attrs), attrs.String(), names}
	if len(l.declarations)+len(l.text) > limit {
		return nil, listTooLarge(limit)
	}
	return l, nil
}

func listTooLarge(limit int) error {
	return overLimit("the attribute list is too large: its lowered attributes and its declarations need over %d bytes", limit)
}

// nameSize is what a lowered name and its point take.
func nameSize(name string) int { return lengthSize + len(name) + group.G1Size }

func loweredNames(attrs lang.Attrs, encoding lang.Encoding, limit int) ([]string, error) {
	if err := attrs.Check(); err != nil {
		return nil, err
	}
	// A value lowers to many names, each of which repeats its attribute's. Adding
	// them up a value at a time stops a huge list early.
	size := 0
	for _, tag := range attrs.Tags {
		size += nameSize(tag)
	}
	for i := 0; i < len(attrs.Values) && size <= limit; i++ {
		lowered, err := compiler.Lower(lang.Attrs{Values: attrs.Values[i : i+1]}, encoding)
		if err != nil {
			return nil, err
		}
		for _, a := range lowered {
			size += nameSize(a.Name)
		}
	}
	for _, t := range attrs.Texts {
		for _, text := range t.Values {
			size += nameSize(t.Attr.Name) + len(text)
		}
	}
	if size > limit {
		return nil, listTooLarge(limit)
	}

	lowered, err := compiler.Lower(attrs, encoding)
	if err != nil {
		return nil, err
	}
	names, most := make([]string, len(lowered)), limit
	for i, a := range lowered {
		names[i], limit = a.Name, limit-nameSize(a.Name)
	}
	if limit < 0 {
		return nil, listTooLarge(most)
	}
	slices.Sort(names)
	return names, nil
}

// addText writes all but the names.
func (l *storedList) addText(b *cryptobyte.Builder) {
	addString(b, string(l.encoding))
	addString(b, l.declarations)
	addString(b, l.text)
}

func (l *storedList) readText(s *cryptobyte.String) bool {
	return readEncoding(s, &l.encoding) && readString(s, &l.declarations) && readString(s, &l.text)
}

// readNames fails unless there are names, each after the one before.
func (l *storedList) readNames(s *cryptobyte.String) bool {
	if !readNames(s, &l.names) {
		return false
	}
	for i := 1; i < len(l.names); i++ {
		if l.names[i-1] >= l.names[i] {
			return false
		}
	}
	return len(l.names) > 0
}

// attrs returns the list that l's text gives, if that is truly what the names
// stand for.
func (l *storedList) attrs() (lang.Attrs, bool) {
	if !worthParsing(l.declarations) || !worthParsing(l.text) {
		return lang.Attrs{}, false
	}
	var schema *lang.Schema
	if l.declarations != "" {
		file, err := lang.Parse(lang.Source{Text: l.declarations})
		if err != nil {
			return lang.Attrs{}, false
		}
		schema = file.Schema
	}
	attrs, err := lang.ParseAttrs(lang.Source{Text: l.text}, schema)
	if err != nil {
		return lang.Attrs{}, false
	}
	size := 0
	for _, name := range l.names {
		size += nameSize(name)
	}
	names, err := loweredNames(attrs, l.encoding, size)
	return attrs, err == nil && slices.Equal(names, l.names)
}

// Package editor answers what an editor asks about a source: findings,
// highlighting, hover, completion, navigation and costs. It knows no protocol.
//
// Package lang does all the scanning and checking. Names are looked up from
// tokens rather than from the checked tree, which lacks whatever has an error, so
// that they keep working in a broken file.
package editor

import (
	"sync"

	"github.com/abec/abec/lang"
)

// Document is one version of a source, with what it imports. It never changes,
// and is safe for concurrent use. One in another dialect than abec has only findings.
type Document struct {
	// Text is the source as UTF-8, without a byte-order mark.
	Text *Text
	// File may have errors: see [lang.Analyze].
	File *lang.File

	src     lang.Source
	imports []*Text
	// index is built on first use, since findings seldom need it.
	index func() *index
	// schemaSum is a digest of the declarations.
	schemaSum func() digest
}

// Open reads a source, whatever is wrong with it.
func Open(src lang.Source) *Document {
	file := lang.Analyze(src)
	d := &Document{Text: NewText(file.Name, file.Text), File: file, src: src}
	for _, imp := range file.Imports {
		d.imports = append(d.imports, NewText(imp.Name, imp.Text))
	}
	d.index = sync.OnceValue(func() *index { return newIndex(d) })
	d.schemaSum = sync.OnceValue(func() digest { return sum(file.Schema.String()) })
	return d
}

// Imports returns the files that d takes declarations from, directly or not.
func (d *Document) Imports() []*Text { return d.imports }

// Format returns the edit that gives d the style of abec fmt. There is none if
// d has that style, has a syntax error, or is in another dialect.
func (d *Document) Format() []Edit {
	if d.File.Dialect != lang.Abec {
		return nil
	}
	formatted, err := lang.Format(d.src)
	if err != nil || formatted == d.Text.Content {
		return nil
	}
	return []Edit{{Range{0, len(d.Text.Content)}, formatted}}
}

// rangeOf returns a span that lies in a known file.
func rangeOf(span lang.Span) Range { return Range{span.Start.Offset, span.End.Offset} }

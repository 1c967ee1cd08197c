package lang

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// Import is a text that a [File] takes declarations and lets from: one that it
// imports, directly or not, or one of its [Source.Schema].
type Import struct {
	// Name is the path within [Source.FS], or the schema's own name.
	Name string
	// Text is the content as UTF-8.
	Text string

	// base is what the offsets of its spans start from.
	base  int
	index *text.Index
}

// Locate returns the import that a span of f lies in, and the span within that
// import's Text. For a span of f's own Text it returns nil and the span itself.
func (f *File) Locate(span Span) (*Import, Span) {
	i, _ := slices.BinarySearchFunc(f.Imports, span.Start.Offset+1, func(imp *Import, offset int) int { return imp.base - offset })
	if i == 0 {
		return nil, span
	}
	imp := f.Imports[i-1]
	span.Start.Offset -= imp.base
	span.End.Offset -= imp.base
	return imp, span
}

// Excerpt returns the text of a span of f, in whichever file it lies.
func (f *File) Excerpt(span Span) string {
	source, span := f.sourceOf(span)
	return source.Text[span.Start.Offset:span.End.Offset]
}

// sourceOf is [File.Locate] with f's own text as one more Import.
func (f *File) sourceOf(span Span) (Import, Span) {
	if imp, local := f.Locate(span); imp != nil {
		return *imp, local
	}
	return Import{Name: f.Name, Text: f.Text, index: f.index}, span
}

// Diagnostic returns a diagnostic for a span of f. If that lies in an import,
// the diagnostic names the import, and its Span is within the import's text.
func (f *File) Diagnostic(span Span, severity Severity, code, message, hint string) Diagnostic {
	source, span := f.sourceOf(span)
	if source.index == nil {
		source.index = text.NewIndex(source.Text)
	}
	return Diagnostic{
		File: source.Name, Span: span, Severity: severity, Code: code,
		Message: message, Hint: hint, Line: source.index.Line(span.Start.Line),
	}
}

// span adds lines and columns to a range of f's offsets.
func (f *File) span(s syntax.Span) Span {
	index, base := f.index, 0
	if s.Start > len(f.Text) {
		imp, _ := f.Locate(Span{Start: Pos{Offset: s.Start}})
		index, base = imp.index, imp.base
	}
	pos := func(offset int) Pos {
		line, column := index.Position(offset - base)
		return Pos{offset, line, column}
	}
	return Span{pos(s.Start), pos(s.End)}
}

// show returns the place and the line of a span, for the hint of a diagnostic
// in another file.
func (f *File) show(span Span) string {
	d := f.Diagnostic(span, Error, "", "", "")
	return fmt.Sprintf("%s:%d:%d: %s", cmp.Or(d.File, "the source"), span.Start.Line, span.Start.Column, text.Clip(d.Line, 120))
}

// report returns problems as errors in source order, or nil if there are none.
func (f *File) report(problems *syntax.Problems) Diagnostics { return f.diagnostics(problems, Error) }

func (f *File) diagnostics(problems *syntax.Problems, severity Severity) Diagnostics {
	slices.SortStableFunc(problems.List, func(a, b syntax.Problem) int { return cmp.Compare(a.Start, b.Start) })
	var ds Diagnostics
	for i, p := range problems.List {
		if i == syntax.MaxProblems {
			p.Message, p.Hint = fmt.Sprintf("too many %ss: stopping after %d", severity, syntax.MaxProblems), ""
			if severity == Error {
				p.Code = syntax.CodeLimit
			}
		}
		ds = append(ds, f.Diagnostic(f.span(p.Span), severity, p.Code, p.Message, p.Hint))
	}
	return ds
}

package editor

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/abec/abec/cmd/internal/testline"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// Finding is an error, a lint finding or a test line that fails.
type Finding struct {
	// Range is in the document's own text. What is wrong in an import is shown at
	// the statement that brings it in, and its own place is the first of Related.
	Range
	Severity lang.Severity
	// Code is the lint rule's name, or "test".
	Code    string
	Message string
	// Hint may be empty, or have several lines.
	Hint    string
	Related []Note
	// Fix is nil if there is none.
	Fix *Fix
}

// Note is a place that helps to explain a finding.
type Note struct {
	Location
	Message string
}

// Fix is a change to the document's own text that would answer a finding.
type Fix struct {
	Title string
	Edits []Edit
	// Safe is set if it was proved to keep the meaning.
	Safe bool
}

// Findings returns all that is wrong with d, in order. Test lines are judged on
// the source alone. It fails where [lint.Run] does.
func (d *Document) Findings(ctx context.Context, opts lint.Options) ([]Finding, error) {
	linted, err := lint.RunFile(ctx, d.src, d.File, opts)
	if err != nil {
		return nil, err
	}
	var all []Finding
	for _, f := range linted {
		all = append(all, d.finding(f))
	}
	for _, test := range d.File.Tests {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if message, reasons := testline.Judge(test, nil); message != "" {
			all = append(all, Finding{Range: rangeOf(test.Span), Severity: lang.Error, Code: "test", Message: message, Hint: strings.Join(reasons, "\n")})
		}
	}
	slices.SortStableFunc(all, func(a, b Finding) int { return cmp.Compare(a.Start, b.Start) })
	return all, nil
}

func (d *Document) finding(f lint.Finding) Finding {
	found := Finding{Range: rangeOf(f.Span), Severity: f.Severity, Code: f.Code, Message: f.Message, Hint: f.Hint}
	text := cmp.Or(d.text(f.File), d.Text)
	if text != d.Text {
		found.Related = []Note{{Location{text, found.Range}, f.Message}}
		found.Range, found.Message = d.importLine(text), fmt.Sprintf("%s:%d: %s", path.Base(f.File), f.Span.Start.Line, f.Message)
	} else if f.Fix != nil {
		found.Fix = &Fix{Title: f.Fix.Message, Safe: f.Fix.Safe}
		for _, e := range f.Fix.Edits {
			found.Fix.Edits = append(found.Fix.Edits, Edit{rangeOf(e.Span), e.Text})
		}
	}
	for _, r := range f.Related {
		if in := d.text(cmp.Or(r.File, text.Name)); in != nil {
			found.Related = append(found.Related, Note{Location{in, rangeOf(r.Span)}, r.Message})
		}
	}
	return found
}

// SafeEdits returns the edits of all the safe fixes, in order. They do not overlap.
func SafeEdits(findings []Finding) []Edit {
	var edits []Edit
	for _, f := range findings {
		if f.Fix != nil && f.Fix.Safe {
			edits = append(edits, f.Fix.Edits...)
		}
	}
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	return edits
}

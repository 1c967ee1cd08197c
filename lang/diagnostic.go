package lang

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/text"
)

// Severity says how serious a [Diagnostic] is.
type Severity string

// The severities.
const (
	Warning Severity = "warning"
	Error   Severity = "error"
)

// Diagnostic is one problem at one place.
type Diagnostic struct {
	File     string
	Span     Span
	Severity Severity
	// Code names the kind of problem and is stable. It is the lint rule's name.
	Code    string
	Message string
	// Hint suggests what to do, and may be empty.
	Hint string
	// Line is the source line on which Span starts.
	Line string
}

// String returns file:line:col, the message, the line with a caret, and the
// hint. It clips a long line, and spells out control and bidirectional
// characters, so the result is safe to print on a terminal.
func (d Diagnostic) String() string {
	var place string
	if d.File != "" {
		place = d.File + ":"
	}
	start, end := d.Span.Start, d.Span.End
	if start.Line > 0 {
		place += fmt.Sprintf("%d:%d:", start.Line, start.Column)
	}
	lines := []string{text.Safe(strings.TrimPrefix(fmt.Sprintf("%s %s: %s", place, d.Severity, d.Message), " "))}
	if d.Line != "" {
		length := end.Column - start.Column
		if end.Line > start.Line {
			length = utf8.RuneCountInString(d.Line)
		}
		shown, marker := text.Excerpt(d.Line, start.Column, length)
		lines = append(lines, " | "+strings.TrimRight(shown, " "), " | "+marker)
	}
	label := " = hint: "
	for line := range strings.Lines(d.Hint) {
		lines = append(lines, label+text.Safe(strings.TrimSuffix(line, "\n")))
		label = strings.Repeat(" ", len(label))
	}
	return strings.Join(lines, "\n")
}

// Diagnostics is the error that bad input gives, in source order.
type Diagnostics []Diagnostic //nolint:errname // it is first a list of values, and may hold warnings

// The codes of the errors that refuse a policy for the values that it is given.
const (
	// CodeUnresolved marks a relation of which neither side is given.
	CodeUnresolved = "unresolved-relation"
	// CodeNotMonotone marks a rest that would ask for a member to be absent.
	CodeNotMonotone = "not-monotone"
	// CodeNever marks a policy, or a rest, that allows nothing.
	CodeNever = "never-satisfiable"
	// CodeAlways marks a rest that allows everything.
	CodeAlways = "always-satisfied"
)

// HasCode reports whether err is [Diagnostics], of which one has the code.
func HasCode(err error, code string) bool {
	ds, _ := errors.AsType[Diagnostics](err)
	return slices.ContainsFunc(ds, func(d Diagnostic) bool { return d.Code == code })
}

// Error returns every diagnostic, as [Diagnostic.String] prints it.
func (ds Diagnostics) Error() string {
	parts := make([]string, len(ds))
	for i, d := range ds {
		parts[i] = d.String()
	}
	return strings.Join(parts, "\n")
}

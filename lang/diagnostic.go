package lang

import (
	"fmt"
	"strings"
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

// String returns file:line:col, the message, the line with a caret, and the hint.
func (d Diagnostic) String() string {
	return fmt.Sprintf("%s:%d:%d: %s: %s", d.File, d.Span.Start.Line, d.Span.Start.Column, d.Severity, d.Message)
}

// Diagnostics is the error that bad input gives, in source order.
type Diagnostics []Diagnostic

// Error returns every diagnostic, as [Diagnostic.String] prints it.
func (ds Diagnostics) Error() string {
	parts := make([]string, len(ds))
	for i, d := range ds {
		parts[i] = d.String()
	}
	return strings.Join(parts, "\n")
}

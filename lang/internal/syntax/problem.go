package syntax

import (
	"fmt"
	"slices"
)

// Limits on input.
const (
	MaxTokens    = 1_000_000 // comments count; at most participle.MaxIterations
	MaxNesting   = 1000
	MaxName      = 4096 // bytes
	MaxDigits    = 40
	MaxItems     = 100_000
	MaxTestItems = 500_000 // in all the test lines of a source
	MaxProblems  = 50
)

// The codes of problems.
const (
	CodeSyntax     = "syntax"
	CodeType       = "type"
	CodeEncoding   = "encoding"
	CodeLimit      = "limit"
	CodeOutOfRange = "out-of-range"
	CodeReversed   = "reversed-range"
	CodeThreshold  = "impossible-threshold"
)

// Problem is an error at a place.
type Problem struct {
	Span
	Code, Message, Hint string
}

// Problems collects errors. It keeps one more than [MaxProblems], to mark
// where the report stops.
type Problems struct {
	List []Problem
	// Count includes the errors that were not kept.
	Count int
}

// Add records an error.
func (ps *Problems) Add(span Span, code, message, hint string) {
	ps.Count++
	if !ps.Full() {
		ps.List = append(ps.List, Problem{span, code, message, hint})
	}
}

// drop forgets the errors of syntax within span, for one that explains them all.
func (ps *Problems) drop(span Span) {
	before := len(ps.List)
	ps.List = slices.DeleteFunc(ps.List, func(p Problem) bool {
		return p.Code == CodeSyntax && span.Start <= p.Start && p.End <= span.End
	})
	ps.Count -= before - len(ps.List)
}

// Full reports whether further errors would be dropped.
func (ps *Problems) Full() bool { return len(ps.List) > MaxProblems }

// TooDeep records that nesting passes [MaxNesting] at span.
func (ps *Problems) TooDeep(span Span) {
	ps.Add(span, CodeLimit, fmt.Sprintf("nesting is deeper than the limit of %d levels", MaxNesting),
		"each pair of parentheses, each not and each use of a let is one level")
}

// A fault is a syntax error that does not know its place yet.
type fault struct{ message, hint string }

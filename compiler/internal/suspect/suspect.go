// Package suspect holds the lint rules that are cheap and whose findings suggest
// a wrong grant. Every compile runs them, so that they warn where a key is made.
package suspect

import (
	"cmp"
	"context"
	"slices"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// Finding is one place that a rule doubts.
type Finding struct {
	Span          lang.Span
	Message, Hint string
	// Earlier is another place that Message speaks of, if any.
	Earlier lang.Span
}

// The names of the rules.
const (
	CodeMixedAndOr   = "mixed-and-or"
	CodeCountedTwice = "counted-twice"
	CodeAnyValue     = "any-value"
)

// maxWarnings keeps a large generated policy from burying its result.
const maxWarnings = 20

// Warnings returns what these rules find in a policy and the lets that it uses,
// with the type checker's slips there, less what "abec:ignore" silences.
func Warnings(ctx context.Context, f *lang.File, policy *lang.Definition) lang.Diagnostics {
	policy = cmp.Or(policy.Unfolded, policy) // given values are no slip of the author's
	r := report{file: f, silenced: map[string]map[source.Place]bool{}}
	// A slip about an attribute stands at its first use, wherever that is.
	places := []lang.Span{policy.Span}
	definitions := []*lang.Definition{policy}
	seen := map[*lang.Definition]bool{}
	model.Visit(policy.Expr, func(e lang.Expr) {
		if ref, ok := e.(*lang.Ref); ok && !seen[ref.Def] {
			seen[ref.Def], definitions, places = true, append(definitions, ref.Def), append(places, ref.Def.Span)
		} else if attr := lang.Examined(e); attr != nil && !attr.Declared && len(f.Warnings) > 0 {
			places = append(places, attr.Span)
		}
	})
	for _, d := range f.Warnings {
		if slices.ContainsFunc(places, func(span lang.Span) bool { return r.contains(span, d) }) {
			r.add(d)
		}
	}

	values := NewAnyValue(ctx, f)
	for _, def := range definitions {
		lang.Walk(def.Expr, func(e lang.Expr) bool {
			if gate, ok := e.(*lang.Gate); ok && !r.full() {
				mixed := MixedAndOr(f, gate)
				r.addAll(CodeMixedAndOr, mixed[:min(len(mixed), 1)]) // one makes the point
				r.addAll(CodeCountedTwice, CountedTwice(f, gate))
			}
			return true
		})
		if len(f.Schema.Attributes) > 0 && !r.full() {
			r.addAll(CodeAnyValue, values.Find(def.Expr))
		}
	}
	return r.warnings
}

type report struct {
	file     *lang.File
	warnings lang.Diagnostics
	// silenced is filled for a file when it has its first warning.
	silenced map[string]map[source.Place]bool
}

func (r *report) full() bool { return len(r.warnings) >= maxWarnings }

// contains reports whether d starts within a span of r.file or its imports.
func (r *report) contains(span lang.Span, d lang.Diagnostic) bool {
	name := r.file.Name
	imp, span := r.file.Locate(span)
	if imp != nil {
		name = imp.Name
	}
	return d.File == name && span.Start.Offset <= d.Span.Start.Offset && d.Span.Start.Offset < span.End.Offset
}

func (r *report) addAll(code string, findings []Finding) {
	for _, found := range findings {
		if !r.full() {
			r.add(r.file.Diagnostic(found.Span, lang.Warning, code, found.Message, found.Hint))
		}
	}
}

func (r *report) add(d lang.Diagnostic) {
	silenced, known := r.silenced[d.File]
	if !known {
		home := r.file
		if i := slices.IndexFunc(home.Imports, func(imp *lang.Import) bool { return imp.Name == d.File }); i >= 0 && d.File != home.Name {
			home = lang.Analyze(lang.Source{Text: home.Imports[i].Text}) // for its comments
		}
		silenced = source.Silenced(home, func(string) bool { return true })
		r.silenced[d.File] = silenced
	}
	if !silenced[source.Place{Rule: d.Code, Line: d.Span.Start.Line}] && !r.full() {
		r.warnings = append(r.warnings, d)
	}
}

package lang

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// Parse reads and type-checks a source. The error is [Diagnostics], and comes
// with a nil File.
func Parse(src Source) (*File, error) {
	f, errs := ParsePartial(src)
	if errs != nil {
		return nil, errs
	}
	return f, nil
}

// ParsePartial is [Parse] for tools that look for further problems. It always
// returns a File, which holds the definitions that have no error and use none
// that has. Such a file must not be compiled: see [File.Err].
func ParsePartial(src Source) (*File, Diagnostics) {
	f, problems := open(src)
	if problems.Count == 0 {
		check(f, f.parse(problems), problems)
	}
	f.errors = f.report(problems)
	return f, slices.Clone(f.errors)
}

// open decodes a source into a file that has no definitions yet.
func open(src Source) (*File, *syntax.Problems) {
	f := &File{Name: src.Name, Dialect: cmp.Or(src.Dialect, Abec), Schema: &Schema{}}
	problems := &syntax.Problems{}
	switch {
	case !f.Dialect.check(problems):
	case len(src.Text) > MaxSourceSize:
		problems.Add(syntax.Span{}, syntax.CodeLimit, fmt.Sprintf("the text is larger than the limit of %d MiB", MaxSourceSize>>20), "")
	default:
		var err *text.DecodeError
		if f.Text, err = text.Decode(src.Text); err != nil {
			problems.Add(syntax.Span{Start: err.Offset, End: err.Offset}, syntax.CodeEncoding, err.Message, err.Hint)
		}
	}
	f.index = text.NewIndex(f.Text)
	return f, problems
}

func (f *File) parse(problems *syntax.Problems) *syntax.File {
	return f.Dialect.row().parse(f.Text, problems)
}

// report returns the problems in source order, or nil if there are none.
func (f *File) report(problems *syntax.Problems) Diagnostics {
	slices.SortStableFunc(problems.List, func(a, b syntax.Problem) int { return cmp.Compare(a.Start, b.Start) })
	var ds Diagnostics
	for i, p := range problems.List {
		if i == syntax.MaxProblems {
			p.Code, p.Message, p.Hint = syntax.CodeLimit, fmt.Sprintf("too many errors: stopping after %d", syntax.MaxProblems), ""
		}
		ds = append(ds, f.Diagnostic(f.span(p.Span), Error, p.Code, p.Message, p.Hint))
	}
	return ds
}

func (f *File) span(s syntax.Span) Span {
	pos := func(offset int) Pos {
		line, column := f.index.Position(offset)
		return Pos{offset, line, column}
	}
	return Span{pos(s.Start), pos(s.End)}
}

// Err returns the errors that [ParsePartial] found, as [Diagnostics], or nil
// if the file is whole.
func (f *File) Err() error {
	if len(f.errors) == 0 {
		return nil
	}
	return slices.Clone(f.errors)
}

// Diagnostic returns a diagnostic for a place in f.
func (f *File) Diagnostic(span Span, severity Severity, code, message, hint string) Diagnostic {
	index := f.index
	if index == nil {
		index = text.NewIndex(f.Text)
	}
	return Diagnostic{
		File: f.Name, Span: span, Severity: severity, Code: code,
		Message: message, Hint: hint, Line: index.Line(span.Start.Line),
	}
}

// Policy returns the policy of that name. The empty name picks the only one.
func (f *File) Policy(name string) (*Definition, error) {
	if name == "" && len(f.Policies) == 1 {
		return f.Policies[0], nil
	}
	for _, p := range f.Policies {
		if p.Name == norm.NFC.String(name) {
			return p, nil
		}
	}
	source := text.Safe(cmp.Or(f.Name, "the source"))
	names := text.Clip(join(f.Policies, ", ", func(p *Definition) string { return Quote(p.Name) }), 200)
	switch {
	case len(f.Policies) == 0:
		return nil, fmt.Errorf("%s has no policy", source)
	case name == "":
		return nil, fmt.Errorf("%s has %d policies; name one of them: %s", source, len(f.Policies), names)
	case f.Policies[0].Name == "":
		return nil, fmt.Errorf("%s has no policy named %s; its one policy has no name", source, syntax.Cite(name))
	}
	return nil, fmt.Errorf("%s has no policy named %s; it has: %s", source, syntax.Cite(name), names)
}

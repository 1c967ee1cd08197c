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
	f := Analyze(src)
	if err := f.Err(); err != nil {
		return nil, err
	}
	return f, nil
}

// Analyze is [Parse] for tools that look for further problems. It always
// returns a File, which holds the definitions that have no error and use none
// that has. [File.Err] returns the errors; a file with any cannot be compiled.
func Analyze(src Source) *File {
	src.Memo = src.memo()
	f, problems := open(src)
	if problems.Count == 0 {
		check(src, f, f.parse(src.Memo, problems), problems)
	}
	f.errors = f.report(problems)
	return f
}

// ParsePartial returns the result of [Analyze] and its errors.
//
// Deprecated: Use [Analyze] and [File.Err]. The second result, once assigned to
// an error, is not nil even if there are no errors.
func ParsePartial(src Source) (*File, Diagnostics) {
	f := Analyze(src)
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

func (f *File) parse(memo *Memo, problems *syntax.Problems) *syntax.File {
	return memo.row(f.Dialect).parse(f.Text, problems)
}

// Err returns the errors that [Analyze] found, as [Diagnostics], or nil
// if the file is whole.
func (f *File) Err() error {
	if len(f.errors) == 0 {
		return nil
	}
	return slices.Clone(f.errors)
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

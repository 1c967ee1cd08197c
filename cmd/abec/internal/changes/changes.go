// Package changes compares two versions of a file or of a folder of policies, and
// says where each change is. The proofs are those of [compiler.Diff].
package changes

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Report says how two versions differ.
type Report struct {
	// Files lists the files of both folders by path. It is nil for two files.
	Files    []FileChange
	Policies []Policy
	Breaks   []Break
	// Errors says why some files or policies were not compared.
	Errors []error
}

// Differs reports whether a policy changed its meaning or a declaration broke.
func (r *Report) Differs() bool {
	return len(r.Breaks) > 0 || slices.ContainsFunc(r.Policies, func(p Policy) bool { return p.Verdict != compiler.Equivalent })
}

// NewAccess reports whether a policy is wider, incomparable or added.
func (r *Report) NewAccess() bool { return slices.ContainsFunc(r.Policies, Policy.NewAccess) }

// Status is what became of a file.
type Status string

// The statuses.
const (
	Kept    Status = "kept" // both folders have it
	Added   Status = "added"
	Removed Status = "removed"
	Failed  Status = "failed" // not all of it was compared
)

// FileChange is one path of either folder.
type FileChange struct {
	Path   string
	Status Status
}

// Place is a position in the new version. Span is zero for what is gone from File.
type Place struct {
	File string
	Span lang.Span
}

// Policy is the verdict on one policy.
type Policy struct {
	compiler.PolicyDiff
	// Path is its file within the folders, and MovedFrom its old one if that differs.
	Path, MovedFrom string
	At              Place
}

// NewAccess reports whether p is wider, incomparable or added.
func (p Policy) NewAccess() bool { return p.Gained != nil || p.Verdict == compiler.Added }

// Break is a declaration that cuts old keys off.
type Break struct {
	compiler.DeclarationBreak
	At Place
}

// OfFiles compares two files.
func OfFiles(ctx context.Context, before, after *lang.File, opts compiler.DiffOptions) (*Report, error) {
	diff, err := compiler.Diff(ctx, before, after, opts)
	if err != nil {
		return nil, err
	}
	r := &Report{}
	for i, p := range diff.Policies {
		at := Place{File: after.Name}
		if p.Verdict != compiler.Removed {
			def := after.Policies[i]
			if named, err := after.Policy(opts.Policy); err == nil {
				def = named
			}
			at = placeOf(after, def)
		}
		r.Policies = append(r.Policies, Policy{PolicyDiff: p, At: at})
	}
	for _, b := range diff.Breaks {
		r.Breaks = append(r.Breaks, breakIn(after, b))
	}
	return r, nil
}

func placeOf(file *lang.File, def *lang.Definition) Place {
	if def.Name == "" {
		return Place{file.Name, def.Expr.Extent()}
	}
	return Place{file.Name, def.NameSpan}
}

// breakIn places b at its new declaration, which may be in an import of file.
func breakIn(file *lang.File, b compiler.DeclarationBreak) Break {
	span, ok := declaration(file, b.Name)
	if !ok {
		return Break{b, Place{File: file.Name}}
	}
	d := file.Diagnostic(span, lang.Error, "", "", "")
	return Break{b, Place{d.File, d.Span}}
}

// declaration finds where a file declares a name or infers its type.
func declaration(file *lang.File, name string) (lang.Span, bool) {
	if attr := file.Schema.Attribute(name); attr != nil {
		return attr.Span, true
	}
	for _, tag := range file.Schema.Tags {
		if tag.Name == name {
			return tag.Span, true
		}
	}
	return lang.Span{}, false
}

package changes

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Folder is one version of a tree of sources.
type Folder struct {
	Root string
	// Files holds the sources by their paths from Root, with slashes. One that
	// could not be read or parsed is nil.
	Files map[string]*lang.File
}

// A comparison is the state of [OfFolders].
type comparison struct {
	ctx           context.Context
	opts          compiler.DiffOptions
	before, after Folder
	// paths holds, in order, those of both folders that no nil file has.
	paths  []string
	failed map[string]bool
	report Report
	// reported holds the breaks, which every importer of a schema finds again.
	reported map[Break]bool
}

// OfFolders compares two folders. A file that is nil, or a policy that cannot be
// decided, marks its path as [Failed] and hides nothing in the others.
func OfFolders(ctx context.Context, before, after Folder, opts compiler.DiffOptions) *Report {
	c := &comparison{ctx: ctx, opts: opts, before: before, after: after, failed: map[string]bool{}, reported: map[Break]bool{}}
	all := slices.AppendSeq(slices.Collect(maps.Keys(before.Files)), maps.Keys(after.Files))
	slices.Sort(all)
	all = slices.Compact(all)
	for _, path := range all {
		for _, side := range []Folder{before, after} {
			if file, ok := side.Files[path]; ok && file == nil {
				c.failed[path] = true
			}
		}
		if !c.failed[path] {
			c.paths = append(c.paths, path)
		}
	}

	pairs, complete := c.pairPolicies(), len(c.failed) == 0
	if opts.Policy == "" {
		c.compareDeclarations(pairs)
	} else {
		other := func(p *policy) bool { return p == nil || p.def.Name != opts.Policy }
		pairs = slices.DeleteFunc(pairs, func(p pair) bool { return other(p.before) && other(p.after) })
		if len(pairs) == 0 && complete {
			c.report.Errors = append(c.report.Errors, fmt.Errorf("neither folder has a policy named %s", lang.Quote(opts.Policy)))
		}
	}
	for _, p := range pairs {
		c.comparePolicy(p)
	}

	for _, path := range all {
		status := Kept
		switch {
		case c.failed[path]:
			status = Failed
		case before.Files[path] == nil:
			status = Added
		case after.Files[path] == nil:
			status = Removed
		}
		c.report.Files = append(c.report.Files, FileChange{path, status})
	}
	slices.SortStableFunc(c.report.Policies, func(a, b Policy) int { return cmp.Compare(a.Path, b.Path) })
	return &c.report
}

func (c *comparison) fail(path string, err error) {
	c.failed[path] = true
	c.report.Errors = append(c.report.Errors, err)
}

// newName returns the name that a path has, or would have, in the new folder.
func (c *comparison) newName(path string) string {
	return filepath.Join(c.after.Root, filepath.FromSlash(path))
}

func (c *comparison) comparePolicy(p pair) {
	path := cmp.Or(p.after, p.before).path
	diff, err := c.diff(p)
	if err != nil {
		c.fail(path, err)
		return
	}
	result := Policy{PolicyDiff: diff.Policies[0], Path: path, At: Place{File: c.newName(path)}}
	result.Name = ""
	if p.before != nil {
		result.Name = p.before.def.Name
		if p.before.path != path {
			result.MovedFrom = p.before.path
		}
	}
	if p.after != nil {
		result.Name, result.At = cmp.Or(p.after.def.Name, result.Name), placeOf(p.after.file, p.after.def)
	}
	c.report.Policies = append(c.report.Policies, result)
	for _, b := range diff.Breaks {
		c.addBreak(c.after.Files[path], b)
	}
}

// diff compares the two policies of a pair, whatever their names, and the
// declarations that the old one uses.
func (c *comparison) diff(p pair) (*compiler.DiffReport, error) {
	const name = "policy"
	alone := func(p *policy) *lang.File {
		def := *p.def
		def.Name = name
		return withPolicies(p.file, &def)
	}
	var before, after *lang.File
	switch {
	case p.before == nil:
		before, after = withPolicies(p.after.file), alone(p.after)
	case p.after == nil:
		before, after = alone(p.before), withPolicies(cmp.Or(c.after.Files[p.before.path], p.before.file))
	default:
		before, after = alone(p.before), alone(p.after)
	}
	return compiler.Diff(c.ctx, before, after, compiler.DiffOptions{Policy: name, Encoding: c.opts.Encoding})
}

// withPolicies returns a copy of file with its declarations and these policies.
func withPolicies(file *lang.File, policies ...*lang.Definition) *lang.File {
	view := *file
	view.Policies = policies
	return &view
}

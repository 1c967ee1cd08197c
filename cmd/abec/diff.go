package main

import (
	"slices"

	"github.com/abec/abec/cmd/abec/internal/changes"
	"github.com/abec/abec/compiler"
)

type diffCmd struct {
	Old         string       `arg:"" help:"The earlier file or folder, or - for standard input."`
	New         string       `arg:"" help:"The later file or folder, or - for standard input."`
	Policy      string       `help:"Compare only this policy." placeholder:"NAME"`
	NoNewAccess bool         `help:"Exit 1 only if a policy is wider, incomparable or added."`
	NoBreaks    bool         `help:"Exit 1 only if old keys would be cut off. With --no-new-access, for either."`
	Format      string       `help:"Output: ${enum} (default: ${default})." enum:"text,json,github,markdown" default:"text" placeholder:"F"`
	Env         envFlags     `embed:""`
	OldSchema   string       `help:"The earlier version of --schema. For folders, by default the file at the same path from OLD." placeholder:"FILE"`
	Shared      []string     `help:"A schema or import that has not changed, so that both sides may read it." placeholder:"FILE" sep:"none"`
	Encoding    encodingFlag `embed:""`
}

func (*diffCmd) Help() string {
	return `Each policy is equivalent, narrower, wider, incomparable, added or removed, with a smallest attribute list that shows it. Declaration changes that cut old keys off from new ciphertexts are listed too. Two folders are compared file by file, and a policy may move between files. Each side needs its own copy of what it imports.

Exit codes: 0 no difference; 1 a difference; 2 bad input, or no proof within the budget.

Examples:

    git show HEAD:archive.abe | abec diff - archive.abe --no-new-access
    git worktree add --detach ../base main
    abec diff ../base/policies policies --no-new-access --no-breaks`
}

func (c *diffCmd) Run(a *app) error {
	r, err := c.compare(a)
	if err != nil {
		r = &changes.Report{Errors: []error{err}}
	}
	r.Errors = distinctErrors(r.Errors)
	if err := c.print(a, r); err != nil {
		return err
	}
	switch {
	case len(r.Errors) > 0:
		return errReported
	case c.NoNewAccess && r.NewAccess(), c.NoBreaks && len(r.Breaks) > 0, !c.gated() && r.Differs():
		return errNo
	}
	return nil
}

// gated reports whether the caller asks for a guarantee, and not just a report.
func (c *diffCmd) gated() bool { return c.NoNewAccess || c.NoBreaks }

func (c *diffCmd) compare(a *app) (*changes.Report, error) {
	before, after, err := c.readSides(a)
	if err != nil {
		return nil, err
	}
	opts := compiler.DiffOptions{Policy: c.Policy, Encoding: c.Encoding.Encoding}
	faults := slices.Concat(before.faults, after.faults)
	if !after.isFolder && len(faults) > 0 {
		return &changes.Report{Errors: faults}, nil
	}
	doubts := c.doubts(before, after)
	if len(doubts) > 0 && (after.isFolder || c.gated()) {
		return &changes.Report{Errors: slices.Concat(faults, doubts)}, nil
	}
	for _, doubt := range doubts {
		a.note(doubt.Error())
	}
	if !after.isFolder {
		return changes.OfFiles(a.ctx, before.Files[""], after.Files[""], opts)
	}
	r := changes.OfFolders(a.ctx, before.Folder, after.Folder, opts)
	r.Errors = slices.Concat(faults, r.Errors)
	return r, nil
}

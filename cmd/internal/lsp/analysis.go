package lsp

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/lang"
)

// An analysis is a document with what was read for it. It serves until one of
// those files changes.
type analysis struct {
	*editor.Document
	files    *overlay
	policies func() []*lang.Definition

	// The fixes of quick are not proved, which can wait until one is asked for.
	quick, proved lintRun
}

// A lintRun remembers the findings once the linter has run to its end.
type lintRun struct {
	sync.Mutex
	done  bool
	found []editor.Finding
}

// A slot holds the latest analysis of one file.
type slot struct {
	sync.Mutex
	latest *analysis
}

// analyze returns the analysis of a buffer or a file. It fails if it cannot read that.
func (s *snapshot) analyze(name string) (*analysis, error) {
	stored, _ := s.slots.LoadOrStore(name, &slot{})
	slot := stored.(*slot)
	slot.Lock()
	defer slot.Unlock()
	if slot.latest != nil && slot.latest.files.holdsIn(s) {
		return slot.latest, nil
	}
	files := &overlay{snapshot: s, seen: map[string]stamp{}}
	if info, err := files.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New(name + " is not a regular file") // a pipe might never end
	}
	text, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	src := lang.Source{Name: name, Text: string(text), Dialect: dialectOf(name), Memo: &s.memo}
	if filepath.IsAbs(name) {
		src.FS = files
	}
	if s.Schema != "" && name != s.Schema {
		schema, err := s.analyze(s.Schema)
		if err != nil {
			return nil, err
		}
		src.Schema = schema.File
		maps.Copy(files.seen, schema.files.stamps())
	}
	doc := editor.Open(src)
	slot.latest = &analysis{Document: doc, files: files, policies: sync.OnceValue(doc.Policies)}
	if src.Dialect.OnePerLine() { // only the linter reads such a file line by line
		slot.latest.policies = func() []*lang.Definition { return nil }
	}
	return slot.latest, nil
}

func dialectOf(name string) lang.Dialect {
	for _, d := range lang.Dialects() {
		if hasExtension(name, d) {
			return d
		}
	}
	return lang.Abec
}

func hasExtension(name string, d lang.Dialect) bool {
	return strings.EqualFold(path.Ext(name), d.Extension())
}

// findings returns those of a.quick or a.proved.
func (a *analysis) findings(ctx context.Context, run *lintRun) (_ []editor.Finding, err error) {
	run.Lock()
	defer run.Unlock()
	if !run.done {
		opts := a.files.Lint
		opts.SkipFixProofs = run == &a.quick
		if own := a.File.Dialect.Target(); own != "" && opts.Target == nil {
			opts.Target = backend.Target(own) // as in abec lint
		}
		run.found, err = a.Findings(ctx, opts)
		run.done = err == nil
	}
	return run.found, err
}

// workspace returns the open buffers, the .abe files that are beside them or below
// the editor's folders, and all that those import. It fails if one cannot be
// read, since that may be the one that matters.
func (s *snapshot) workspace(ctx context.Context) (editor.Workspace, error) {
	identities := map[string]string{}
	w := editor.Workspace{Identity: func(name string) string {
		if identities[name] == "" {
			identities[name] = identity(name)
		}
		return identities[name]
	}}
	seen := map[string]bool{}
	for names := s.sources(ctx); len(names) > 0 && ctx.Err() == nil; names = names[1:] {
		if seen[w.Identity(names[0])] {
			continue
		}
		seen[w.Identity(names[0])] = true
		a, err := s.analyze(names[0])
		if errors.Is(err, fs.ErrNotExist) { // such as the link that Emacs leaves as a lock
			continue
		} else if err != nil {
			return w, err
		}
		w.Documents = append(w.Documents, a.Document)
		for _, imported := range a.Imports() {
			names = append(names, imported.Name)
		}
	}
	return w, ctx.Err()
}

// sources lists the buffers and the files of the workspace. Like abec lint, it
// skips hidden folders.
func (s *snapshot) sources(ctx context.Context) []string {
	names := each(s.buffers, func(b *buffer) string { return b.name })
	var search func(dir string, below bool)
	search = func(dir string, below bool) {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			switch name := path.Join(dir, entry.Name()); {
			case !entry.IsDir() && hasExtension(name, lang.Abec):
				names = append(names, name)
			case entry.IsDir() && below && !strings.HasPrefix(entry.Name(), ".") && ctx.Err() == nil:
				search(name, true)
			}
		}
	}
	for _, root := range slices.Compact(slices.Sorted(slices.Values(s.roots))) {
		search(root, true)
	}
	for _, b := range s.buffers {
		if filepath.IsAbs(b.name) {
			search(path.Dir(b.name), false)
		}
	}
	return names
}

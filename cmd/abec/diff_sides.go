package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/abec/internal/changes"
	"github.com/abec/abec/lang"
)

// A side is the old or the new version, as it was read. A single file has the path "".
type side struct {
	changes.Folder
	isFolder bool
	// schema names the schema's file and its imports.
	schema []string
	faults []error
}

func (c *diffCmd) readSides(a *app) (before, after *side, err error) {
	before = &side{Folder: changes.Folder{Root: c.Old}, isFolder: isFolder(c.Old)}
	after = &side{Folder: changes.Folder{Root: c.New}, isFolder: isFolder(c.New)}
	if err := c.checkRoots(before, after); err != nil {
		return nil, nil, err
	}
	env, err := c.Env.env(a, backend.Config{})
	if err != nil {
		return nil, nil, err
	}
	oldPaths, oldEnv := before.find(c.Env.From, after), env
	// The first policies of a project have no schema before them either.
	if len(oldPaths) > 0 {
		flags := c.Env
		if flags.Schema, err = c.oldSchema(after.isFolder); err == nil && flags.Schema != c.Env.Schema {
			oldEnv, err = flags.env(a, backend.Config{})
		}
		if err != nil {
			return nil, nil, err
		}
	}
	before.faults = slices.DeleteFunc(before.faults, func(err error) bool { return errors.As(err, new(noSourcesError)) })
	before.read(a, oldEnv, oldPaths)
	after.read(a, env, after.find(c.Env.From, before))
	return before, after, nil
}

func (c *diffCmd) checkRoots(before, after *side) error {
	for _, path := range c.Shared {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("--shared: %w", err)
		}
	}
	switch {
	case before.isFolder != after.isFolder:
		for _, root := range []string{c.Old, c.New} {
			if _, err := os.Stat(root); err != nil && root != "-" {
				return err
			}
		}
		return fmt.Errorf("only one of %s and %s is a folder; give two files or two folders", c.Old, c.New)
	case after.isFolder && sameFile(c.Old, c.New):
		return fmt.Errorf("%s and %s are the same folder", c.Old, c.New)
	}
	return nil
}

// oldSchema returns the schema of the old side, or "" if it has none.
func (c *diffCmd) oldSchema(folders bool) (string, error) {
	if c.OldSchema != "" || c.Env.Schema == "" || !folders || c.isShared(c.Env.Schema) {
		return cmp.Or(c.OldSchema, c.Env.Schema), nil
	}
	path, err := counterpart(c.Env.Schema, c.New, c.Old)
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return "", fmt.Errorf("cannot find the old version of the schema %s: %w; name it with --old-schema", c.Env.Schema, err)
	}
	return path, nil
}

// find returns the side's files. Where one folder holds the other, the inner
// one's files are its own.
func (s *side) find(dialect lang.Dialect, other *side) []string {
	if !s.isFolder {
		return []string{s.Root}
	}
	var paths []string
	paths, s.faults = findSources([]string{s.Root}, dialect)
	if inner, err := relative(s.Root, other.Root); err == nil && filepath.IsLocal(inner) {
		paths = slices.DeleteFunc(paths, func(path string) bool {
			within, err := filepath.Rel(filepath.Join(s.Root, inner), path)
			return err == nil && filepath.IsLocal(within)
		})
		if len(paths) == 0 && len(s.faults) == 0 {
			s.faults = []error{noSourcesError{dialect.Extension(), s.Root}}
		}
	}
	return paths
}

func (s *side) read(a *app, env *backend.Env, paths []string) {
	if schema := env.Source("", "").Schema; schema != nil && len(paths) > 0 {
		s.schema = append(importNames(schema), schema.Name)
	}
	s.Files = map[string]*lang.File{}
	for _, path := range paths {
		var key string
		var file *lang.File
		var src lang.Source
		var err error
		if s.isFolder {
			key, err = filepath.Rel(s.Root, path)
			if info, statErr := os.Stat(path); statErr == nil && !info.Mode().IsRegular() {
				err = fmt.Errorf("%s is not a regular file", path) // a pipe might never open
			}
		}
		if err == nil {
			src, err = a.readIn(env, path)
		}
		if err == nil {
			file, err = lang.Parse(src)
		}
		if err != nil {
			s.faults, file = append(s.faults, err), nil
		}
		s.Files[filepath.ToSlash(key)] = file
	}
}

// dir returns the folder that the side's paths start from.
func (s *side) dir() string {
	if s.isFolder {
		return s.Root
	}
	return filepath.Dir(s.Root)
}

func importNames(file *lang.File) (names []string) {
	for _, imported := range file.Imports {
		names = append(names, imported.Name)
	}
	return names
}

// inputs returns the names of all the files that the side's meaning rests on,
// apart from a file that the command line names as the side itself.
func (s *side) inputs() []string {
	names := map[string]bool{}
	for _, name := range s.schema {
		names[filepath.Clean(name)] = true
	}
	for _, file := range s.Files {
		if file == nil {
			continue
		}
		for _, name := range importNames(file) {
			names[filepath.Clean(name)] = true
		}
		if s.isFolder {
			names[filepath.Clean(file.Name)] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// doubts returns a reason for each file in which a change would not show, because
// the old side may be reading its new version.
func (c *diffCmd) doubts(before, after *side) (doubts []error) {
	const vouch = "if it has not changed, say so with --shared"
	ownImport := func(s *side, name string) bool {
		return !slices.ContainsFunc(s.schema, func(other string) bool { return filepath.Clean(other) == name })
	}
	newFiles := map[int64][]fs.FileInfo{} // by size, to compare few
	for _, name := range append(after.inputs(), after.Root) {
		if info, err := os.Stat(name); err == nil {
			newFiles[info.Size()] = append(newFiles[info.Size()], info)
		}
	}
	inBoth := func(name string) bool {
		if ownImport(before, name) {
			// What the same import would reach from the new side is no old copy,
			// even if the new side no longer imports it.
			if twin, err := counterpart(name, before.dir(), after.dir()); err == nil && sameFile(name, twin) {
				return true
			}
		}
		info, err := os.Stat(name)
		if err != nil {
			return name == "<stdin>" && slices.Contains(after.schema, name)
		}
		return slices.ContainsFunc(newFiles[info.Size()], func(other fs.FileInfo) bool { return os.SameFile(info, other) })
	}

	doubted := map[string]bool{}
	for _, s := range []*side{before, after} {
		for _, name := range s.inputs() {
			switch {
			case doubted[name] || c.isShared(name):
				continue
			case s.Root == "-" && ownImport(s, name):
				doubts = append(doubts, fmt.Errorf("standard input imports %s as it is now, so a change in it would not show: compare two checkouts, or %s", name, vouch))
			case s != before || !inBoth(name):
				continue
			case c.OldSchema == "" && !ownImport(s, name):
				doubts = append(doubts, fmt.Errorf("both sides read %s for their schema, so a change in it would not show: give --old-schema, or %s", name, vouch))
			default:
				doubts = append(doubts, fmt.Errorf("the old side has no copy of its own of %s, so a change in it would not show: compare two checkouts, or %s", name, vouch))
			}
			doubted[name] = true
		}
	}
	return doubts
}

func (c *diffCmd) isShared(path string) bool {
	return slices.ContainsFunc(c.Shared, func(shared string) bool { return sameFile(shared, path) })
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.IsDir()
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// counterpart returns what lies from the folder to as path does from the folder from.
func counterpart(path, from, to string) (string, error) {
	way, err := relative(from, path)
	return filepath.Join(to, way), err
}

// relative is [filepath.Rel] for paths of which only one may be absolute.
func relative(base, target string) (string, error) {
	base, baseErr := filepath.Abs(base)
	target, targetErr := filepath.Abs(target)
	if err := cmp.Or(baseErr, targetErr); err != nil {
		return "", err
	}
	return filepath.Rel(base, target)
}

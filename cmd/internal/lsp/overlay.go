package lsp

import (
	"io/fs"
	"maps"
	"path"
	"strings"
	"sync"
	"time"
)

// An overlay is the disk as one analysis sees it, with the open buffers in the
// place of their files. It notes what is asked for, even in vain, which tells
// later whether the analysis still holds.
type overlay struct {
	*snapshot
	mu   sync.Mutex
	seen map[string]stamp
}

// A stamp tells the versions of a file apart. It is zero for one that is missing.
type stamp struct {
	buffer   *buffer
	size     int64
	mode     fs.FileMode
	modified int64
}

func (s *snapshot) stamp(name string) stamp {
	if b := s.bufferFor(name); b != nil {
		return stamp{buffer: b}
	}
	if info, err := fs.Stat(s.FS, name); err == nil {
		return stamp{nil, info.Size(), info.Mode(), info.ModTime().UnixNano()}
	}
	return stamp{}
}

// see notes a file, and returns its buffer or nil.
func (o *overlay) see(name string) *buffer {
	o.mu.Lock()
	defer o.mu.Unlock()
	if _, seen := o.seen[name]; !seen {
		o.seen[name] = o.stamp(name)
	}
	return o.seen[name].buffer
}

func (o *overlay) stamps() map[string]stamp {
	o.mu.Lock()
	defer o.mu.Unlock()
	return maps.Clone(o.seen)
}

// holdsIn reports whether a snapshot has all that o has seen as it was.
func (o *overlay) holdsIn(s *snapshot) bool {
	for name, was := range o.stamps() {
		if s.stamp(name) != was {
			return false
		}
	}
	return true
}

// Open implements [fs.FS].
func (o *overlay) Open(name string) (fs.File, error) {
	if b := o.see(name); b != nil {
		return bufferFile{strings.NewReader(b.content()), name}, nil
	}
	return o.FS.Open(name)
}

// Stat implements [fs.StatFS].
func (o *overlay) Stat(name string) (fs.FileInfo, error) {
	if b := o.see(name); b != nil {
		return bufferFile{strings.NewReader(b.content()), name}, nil
	}
	return fs.Stat(o.FS, name)
}

// Lstat implements [fs.ReadLinkFS].
func (o *overlay) Lstat(name string) (fs.FileInfo, error) { return fs.Lstat(o.FS, name) }

// ReadLink implements [fs.ReadLinkFS].
func (o *overlay) ReadLink(name string) (string, error) { return fs.ReadLink(o.FS, name) }

// A bufferFile is a buffer as an [fs.File], and its own [fs.FileInfo].
type bufferFile struct {
	*strings.Reader
	name string
}

func (f bufferFile) Stat() (fs.FileInfo, error) { return f, nil }
func (f bufferFile) Name() string               { return path.Base(f.name) }
func (bufferFile) Close() error                 { return nil }
func (bufferFile) Mode() fs.FileMode            { return 0o444 }
func (bufferFile) ModTime() time.Time           { return time.Time{} }
func (bufferFile) IsDir() bool                  { return false }
func (bufferFile) Sys() any                     { return nil }

package lsp

import (
	"context"
	"errors"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/abec/abec/cmd/internal/editor"
)

// A buffer is one version of a text that the editor has open.
type buffer struct {
	uri string
	// name is an absolute path with slashes or, for a text that has no file, the URI.
	name, identity string
	version        int
	text           string
}

// A snapshot is the open buffers at one moment. It never changes.
type snapshot struct {
	*server
	// buffers has the latest edited first.
	buffers []*buffer
	// ctx ends when there is a newer snapshot.
	ctx    context.Context
	cancel context.CancelFunc
}

func (s *server) newSnapshot(ctx context.Context, buffers []*buffer) *snapshot {
	ctx, cancel := context.WithCancel(ctx)
	return &snapshot{s, buffers, ctx, cancel}
}

func (s *snapshot) findBuffer(matches func(*buffer) bool) *buffer {
	if i := slices.IndexFunc(s.buffers, matches); i >= 0 {
		return s.buffers[i]
	}
	return nil
}

func (s *snapshot) bufferAt(uri string) *buffer {
	return s.findBuffer(func(b *buffer) bool { return b.uri == uri })
}

// bufferFor returns the buffer that stands for a file, by whichever path it was opened, or nil.
func (s *snapshot) bufferFor(name string) *buffer {
	if b := s.findBuffer(func(b *buffer) bool { return b.name == name }); b != nil {
		return b
	}
	id := identity(name)
	return s.findBuffer(func(b *buffer) bool { return b.identity == id })
}

var errNotOpen = errors.New("the document is not open")

// edit opens, changes or closes a buffer.
func (s *server) edit(ctx context.Context, req *jsonrpc2.Request) error {
	var p params
	if err := decode(req, &p); err != nil {
		return err
	}
	last, doc := s.current.Load(), p.TextDocument
	old := last.bufferAt(doc.URI)
	buffers := slices.DeleteFunc(slices.Clone(last.buffers), func(b *buffer) bool { return b == old })
	switch {
	case req.Method == "textDocument/didOpen":
		name, _ := pathOf(doc.URI)
		buffers = slices.Insert(buffers, 0, &buffer{doc.URI, name, identity(name), doc.Version, doc.Text})
	case old == nil:
		return errNotOpen
	case req.Method == "textDocument/didChange":
		b := *old
		b.version = doc.Version
		for _, change := range p.ContentChanges {
			if change.Range == nil {
				b.text = change.Text
			} else {
				text := editor.NewText(b.name, b.text)
				b.text = text.Apply(editor.Edit{Range: change.Range.in(text), New: change.Text})
			}
		}
		buffers = slices.Insert(buffers, 0, &b)
	case req.Method == "textDocument/didClose":
		s.slots.Delete(old.name)
	default:
		return nil
	}
	s.current.Store(s.newSnapshot(ctx, buffers))
	last.cancel()
	s.wake()
	return nil
}

// content returns the text for package lang, which would drop a byte-order mark.
// One that is in the buffer counts in the editor's positions, as a space does.
func (b *buffer) content() string {
	if rest, marked := strings.CutPrefix(b.text, "\uFEFF"); marked {
		return " " + rest
	}
	return b.text
}

// pathOf returns the path of a URI, with slashes. If it names no file of this
// machine, it returns the URI.
func pathOf(uri string) (string, bool) {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" || u.Host != "" && u.Host != "localhost" || u.Path == "" {
		return uri, false
	}
	if filepath.VolumeName(u.Path[1:]) != "" { // "/c:/policies"
		u.Path = u.Path[1:]
	}
	return filepath.ToSlash(filepath.Clean(u.Path)), true
}

// uriOf returns a file's URI, as the editor spells it if the file is open.
func (s *snapshot) uriOf(name string) string {
	if b := s.bufferFor(name); b != nil {
		return b.uri
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(name, "/")}).String()
}

// identity returns a path without links. The file need not be saved yet.
func identity(name string) string {
	if !filepath.IsAbs(name) {
		return name
	}
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		return resolved
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil {
		return filepath.Join(dir, filepath.Base(name))
	}
	return name
}

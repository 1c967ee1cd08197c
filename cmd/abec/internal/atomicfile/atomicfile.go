// Package atomicfile writes a file completely or not at all.
//
// The content goes to a temporary file beside the destination, which takes the
// destination's name only once it is whole. An error, a panic, a full disk,
// Ctrl-C, SIGTERM or SIGHUP removes the temporary file and leaves whatever was
// at the destination as it was.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// Options says how [Write] creates a file. The zero value creates or replaces
// an ordinary file.
type Options struct {
	// Mode holds the permissions before the umask. Zero means 0666.
	Mode fs.FileMode
	// KeepMode gives a replacement the permissions, and where that is allowed
	// the owner, of the file that it replaces.
	KeepMode bool
	// Exclusive fails with [fs.ErrExist] rather than replace a file, even one
	// that appears during the write.
	Exclusive bool
	// Bulk does not wait for the content to reach the disk, unless it replaces
	// a file that a power cut could then lose.
	Bulk bool
}

// Write stores at path what write produces. An error from write is returned
// as it is; any other is an [*fs.PathError] that names path.
//
// A symbolic link is followed and stays a link. A device, a pipe or an open
// descriptor such as /dev/stdout cannot be replaced, so it is written directly.
// A write-protected file is refused.
//
// A signal that arrives during Write ends the process, whatever write is
// blocked on.
func Write(path string, opts Options, write func(io.Writer) error) error {
	return WriteAll(File{path, opts, write})
}

// WriteString is [Write] for content that is already at hand.
func WriteString(path string, opts Options, content string) error {
	return Write(path, opts, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	})
}

// File holds the arguments of one [Write].
type File struct {
	Path    string
	Options Options
	Write   func(io.Writer) error
}

// WriteAll is [Write] for files that are of use only together. All are whole
// before any takes its name, and no signal comes between the renames.
//
// The first file is renamed last. If a rename fails, the files that were
// renamed before it are removed.
func WriteAll(files ...File) error {
	var whole []staged
	for _, file := range files {
		dest, err := locate(file.Path)
		if err == nil {
			err = dest.check(file.Options)
		}
		if err != nil {
			return named(file.Path, err)
		}
		if dest.direct {
			if err := writeDirect(file.Path, file.Write); err != nil {
				return err
			}
			continue
		}
		s := staged{File: file, dest: dest}
		if s.temp, err = s.create(); err != nil {
			return named(file.Path, err)
		}
		defer pending.discard(s.temp)
		if err := s.fill(); err != nil {
			return err
		}
		whole = append(whole, s)
	}
	if err := pending.uninterrupted(func() error { return install(whole) }); err != nil {
		return err
	}
	for _, s := range whole {
		if s.durable() {
			syncDir(filepath.Dir(s.dest.path))
		}
	}
	return nil
}

func writeDirect(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	err = write(f)
	return cmp.Or(err, f.Close())
}

// destination is where a path leads.
type destination struct {
	path   string      // with links followed
	old    fs.FileInfo // nil if nothing is there
	direct bool
}

// locate follows links by hand, because the last may name a file that does
// not exist yet.
func locate(path string) (destination, error) {
	if path == "" {
		return destination{}, fs.ErrNotExist
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return destination{path: path, old: info, direct: true}, nil
	}
	const maxLinks = 40
	for range maxLinks {
		dir, base := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return destination{}, err
		}
		path = filepath.Join(dir, base)
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return destination{path: path}, nil
		case err != nil:
			return destination{}, err
		case holdsDescriptors(dir):
			return destination{path: path, old: info, direct: true}, nil
		case info.Mode()&fs.ModeSymlink == 0:
			return destination{path: path, old: info}, nil
		}
		if path, err = os.Readlink(path); err != nil {
			return destination{}, err
		}
		if !filepath.IsAbs(path) {
			// Join would resolve ".." as text, which is wrong after a link.
			path = dir + string(filepath.Separator) + path
		}
	}
	return destination{}, syscall.ELOOP
}

// holdsDescriptors reports whether dir's entries stand for open files.
func holdsDescriptors(dir string) bool {
	inProc, _ := filepath.Match("/proc/*/fd", dir) // the pattern is well formed
	return inProc || dir == "/dev/fd"
}

// check refuses early what could not be installed, before any work is done.
func (d destination) check(opts Options) error {
	switch {
	case d.old == nil:
		return nil
	case d.old.IsDir():
		return syscall.EISDIR
	case d.direct:
		return nil
	case opts.Exclusive:
		return fs.ErrExist
	case d.old.Mode().Perm()&0o222 == 0:
		return fs.ErrPermission
	}
	return nil
}

// staged is a file under its temporary name.
type staged struct {
	File
	dest destination
	temp *os.File
}

func (s staged) keepsMode() bool { return s.Options.KeepMode && s.dest.old != nil }
func (s staged) durable() bool   { return !s.Options.Bulk || s.dest.old != nil }

func (s staged) create() (*os.File, error) {
	// The name is cut so that the additions fit wherever the original does.
	dir, base := filepath.Split(s.dest.path)
	prefix := []rune(base)
	name := dir + "." + string(prefix[:min(len(prefix), 32)]) + "." + rand.Text()[:10] + ".tmp"
	if s.keepsMode() {
		return pending.create(name, 0o600) // until it has the old file's owner and permissions
	}
	return pending.create(name, cmp.Or(s.Options.Mode, 0o666))
}

// fill writes and closes the temporary file.
func (s staged) fill() error {
	if err := s.Write(namedWriter{s.temp, s.Path}); err != nil {
		return err
	}
	if s.keepsMode() {
		keepOwner(s.temp, s.dest.old)
		if err := s.temp.Chmod(s.dest.old.Mode().Perm()); err != nil {
			return named(s.Path, err)
		}
	}
	if s.durable() {
		if err := s.temp.Sync(); err != nil {
			return named(s.Path, err)
		}
	}
	return named(s.Path, s.temp.Close())
}

// install gives each file its destination's name, last first.
func install(files []staged) error {
	for i, s := range slices.Backward(files) {
		move := os.Rename
		if s.Options.Exclusive {
			move = renameExclusive
		}
		if err := named(s.Path, move(s.temp.Name(), s.dest.path)); err != nil {
			for _, installed := range files[i+1:] {
				if left := os.Remove(installed.dest.path); left != nil {
					err = errors.Join(err, left)
				}
			}
			return err
		}
	}
	return nil
}

// renameExclusive may leave the file under its old name as well.
func renameExclusive(from, to string) error {
	err := os.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// The file system has no hard links: claim the name, then fill it.
	claim, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err := cmp.Or(claim.Close(), os.Rename(from, to)); err != nil {
		_ = os.Remove(to)
		return err
	}
	return nil
}

// syncDir makes a rename durable where the system can. The file is in place
// either way, so a failure is not the write's failure.
func syncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}

// namedWriter keeps the temporary name out of error messages.
type namedWriter struct {
	f    *os.File
	path string
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.f.Write(p)
	return n, named(w.path, err)
}

func named(path string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

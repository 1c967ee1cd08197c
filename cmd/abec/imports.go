package main

import (
	"bytes"
	"io"
	"io/fs"
	"os"
)

// hostFS gives imports the user's files, by the paths that the command line
// uses. Unlike [os.DirFS] it takes ".." and absolute paths.
type hostFS struct{}

// Stat implements [fs.StatFS].
func (hostFS) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

// Lstat implements [fs.ReadLinkFS].
func (hostFS) Lstat(name string) (fs.FileInfo, error) { return os.Lstat(name) }

// ReadLink implements [fs.ReadLinkFS].
func (hostFS) ReadLink(name string) (string, error) { return os.Readlink(name) }

// Open implements [fs.FS]. It refuses what [checkText] does.
func (hostFS) Open(name string) (fs.File, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(f, maxInput+1))
	if err == nil {
		err = checkText(name, text)
	}
	if err != nil {
		_ = f.Close() // only read
		return nil, err
	}
	return checkedFile{f, bytes.NewReader(text)}, nil
}

// A checkedFile yields the bytes that were checked.
type checkedFile struct {
	fs.File
	text io.Reader
}

func (f checkedFile) Read(p []byte) (int, error) { return f.text.Read(p) }

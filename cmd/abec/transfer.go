package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/abec/abec/cmd/abec/internal/atomicfile"
)

var (
	errBinary = errors.New("refusing to write binary data to a terminal; use -o FILE or a pipe")
	errTyped  = errors.New("refusing to read binary data from a terminal; name a file or use a pipe")
)

// streamFlags name the two ends of encrypt and decrypt.
type streamFlags struct {
	In     string `arg:"" optional:"" default:"-" help:"File to read. The default is standard input."`
	Output string `short:"o" default:"-" help:"File to write, which appears only once it is whole. The default is standard output." placeholder:"OUT"`
}

// open opens the input, once it is sure that the output will harm no key and
// none of the files that the command uses.
func (f streamFlags) open(a *app, used ...string) (*input, error) {
	if err := guardOutput(f.Output, append(used, f.In), everyKey...); err != nil {
		return nil, err
	}
	return a.openInput(f.In)
}

// input is a file or standard input, read as a stream.
type input struct {
	file     *os.File
	name     string
	terminal bool
	size     int64 // 0 if unknown
	done     int64

	status *progress
	verb   string
}

func (a *app) openInput(path string) (*input, error) {
	in := &input{file: os.Stdin, name: "<stdin>"}
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		in.file, in.name = f, path
	} else if a.stdinRead.Swap(true) {
		return nil, errors.New("standard input can be read only once")
	}
	in.terminal = isTerminal(in.file)
	switch info, err := in.file.Stat(); {
	case err != nil:
		in.close()
		return nil, err
	case info.IsDir():
		in.close()
		return nil, fmt.Errorf("%s is a folder, not a file", in.name)
	case info.Mode().IsRegular():
		in.size = info.Size()
	}
	return in, nil
}

// showProgress makes reads update a status line until close.
func (in *input) showProgress(a *app, verb string) {
	if a.stderr.terminal && !in.terminal {
		in.status, in.verb = a.newProgress(), verb
	}
}

func (in *input) Read(p []byte) (int, error) {
	n, err := in.file.Read(p)
	in.done += int64(n)
	switch {
	case in.status == nil:
	case in.size > 0 && in.done <= in.size:
		in.status.show(fmt.Sprintf("%s: %3d%% of %d MiB", in.verb, 100*in.done/in.size, in.size>>20))
	default:
		in.status.show(fmt.Sprintf("%s: %d MiB", in.verb, in.done>>20))
	}
	return n, err
}

func (in *input) close() {
	if in.status != nil {
		in.status.clear()
	}
	if in.file != os.Stdin {
		_ = in.file.Close() // only read
	}
}

// writeOutput calls write with a file, or with standard output for "-".
func (a *app) writeOutput(path string, opts atomicfile.Options, write func(w io.Writer, terminal bool) error) error {
	if path == "-" {
		return write(a.stdout, a.stdout.terminal)
	}
	return atomicfile.Write(path, opts, func(w io.Writer) error { return write(w, isTerminal(w)) })
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// copyChunks copies in pieces the size of age's chunks, which halves the
// system calls of [io.Copy].
func copyChunks(w io.Writer, r io.Reader) error {
	_, err := io.CopyBuffer(w, r, make([]byte, 64<<10))
	return err
}

// copyText copies to a terminal, and stops before a piece that is not text.
// Anyone can encrypt, so a plaintext may hold escape sequences.
func copyText(w io.Writer, r io.Reader) error {
	in := bufio.NewReader(r)
	var text []byte
	for {
		c, size, err := in.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			_, err := w.Write(text)
			return err
		case err != nil:
			return err
		case c == utf8.RuneError && size == 1, unicode.IsControl(c) && c != '\n' && c != '\r' && c != '\t':
			return errBinary
		}
		if text = utf8.AppendRune(text, c); len(text) >= in.Size() {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
}

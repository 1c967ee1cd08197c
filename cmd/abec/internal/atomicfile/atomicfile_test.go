//go:build unix

package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantFiles checks everything in the current folder, so it sees leftovers.
func wantFiles(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, e := range entries {
		if target, err := os.Readlink(e.Name()); err == nil {
			got[e.Name()] = "-> " + target
			continue
		}
		data, err := os.ReadFile(e.Name())
		must(t, err)
		got[e.Name()] = string(data)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

func TestModes(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	for _, tc := range []struct {
		old  fs.FileMode
		opts Options
		want fs.FileMode
	}{
		{0, Options{}, 0o644},
		{0, Options{Mode: 0o600, KeepMode: true, Bulk: true}, 0o600},
		{0, Options{Mode: 0o600, Exclusive: true}, 0o600},
		{0o666, Options{Mode: 0o600}, 0o600},
		{0o775, Options{KeepMode: true}, 0o775},
	} {
		t.Chdir(t.TempDir())
		name := strings.Repeat("é", 125)
		if tc.old != 0 {
			must(t, os.WriteFile(name, []byte("old"), 0o600))
			must(t, os.Chmod(name, tc.old))
		}
		must(t, Write(name, tc.opts, text("new")))
		wantFiles(t, map[string]string{name: "new"})
		info, err := os.Stat(name)
		must(t, err)
		if info.Mode() != tc.want {
			t.Errorf("%+v over mode %v gave %v, want %v", tc.opts, tc.old, info.Mode(), tc.want)
		}
	}
}

func TestFailureHarmsNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("f", Options{}, text("old")))
	failure := errors.New("failure")
	for _, name := range []string{"f", "g"} {
		err := Write(name, Options{}, func(w io.Writer) error { return errors.Join(text("half")(w), failure) })
		if !errors.Is(err, failure) {
			t.Errorf("got %v, want the callback's error", err)
		}
	}
	func() {
		defer func() { _ = recover() }()
		must(t, Write("f", Options{}, func(io.Writer) error { panic(failure) }))
	}()
	wantFiles(t, map[string]string{"f": "old"})
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("protected", Options{Mode: 0o400}, text("old")))
	must(t, os.Symlink("loop", "loop"))
	for path, want := range map[string]string{
		"protected": "write protected: permission denied",
		".":         "write .: is a directory",
		"no/file":   "write no/file: no such file or directory",
		"no/":       "write no/: no such file or directory",
		"loop":      "write loop: too many levels of symbolic links",
		"":          "write : file does not exist",
	} {
		if err := Write(path, Options{}, text("new")); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	wantFiles(t, map[string]string{"protected": "old", "loop": "-> loop"})
}

func TestExclusiveLosesARace(t *testing.T) {
	t.Chdir(t.TempDir())
	rival := func(io.Writer) error { return Write("f", Options{Exclusive: true}, text("rival")) }
	for _, write := range []func(io.Writer) error{rival, text("late")} {
		if err := Write("f", Options{Exclusive: true}, write); !errors.Is(err, fs.ErrExist) {
			t.Errorf("got %v, want fs.ErrExist", err)
		}
		wantFiles(t, map[string]string{"f": "rival"})
	}
}

func TestWriteAllIsAllOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, WriteAll(File{"a", Options{}, text("old")}, File{"b", Options{}, text("old")}))
	old := map[string]string{"a": "old", "b": "old"}
	wantFiles(t, old)

	full := func(io.Writer) error { return syscall.ENOSPC }
	for _, writes := range [][2]func(io.Writer) error{{full, text("new")}, {text("new"), full}} {
		if err := WriteAll(File{"a", Options{}, writes[0]}, File{"b", Options{}, writes[1]}); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("got %v, want the callback's error", err)
		}
		wantFiles(t, old)
	}

	// d has its name by the time that c finds its own taken.
	rival := func(io.Writer) error { return Write("c", Options{}, text("rival")) }
	if err := WriteAll(File{"c", Options{Exclusive: true}, rival}, File{"d", Options{}, text("new")}); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v, want fs.ErrExist", err)
	}
	wantFiles(t, map[string]string{"a": "old", "b": "old", "c": "rival"})
}

func TestSignalBetweenRenames(t *testing.T) {
	const child = "ATOMICFILE_TEST_CHILD"
	if os.Getenv(child) != "" {
		must(t, WriteAll(File{"a", Options{}, text("new")}, File{"b", Options{}, text("new")}))
		return
	}
	self, err := os.Executable()
	must(t, err)
	t.Chdir(t.TempDir())
	cmd := exec.CommandContext(t.Context(), self, "-test.run=^TestSignalBetweenRenames$")
	cmd.Env = append(os.Environ(), child+"=1")
	must(t, cmd.Start())
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for len(ended) == 0 {
		if _, err := os.Stat("b"); err == nil {
			break
		}
	}
	_ = cmd.Process.Signal(syscall.SIGTERM) // it may have finished
	if err := <-ended; err != nil && err.Error() != "signal: "+syscall.SIGTERM.String() {
		t.Errorf("the child ended with %v", err)
	}
	wantFiles(t, map[string]string{"a": "new", "b": "new"})
}

func TestLinksStayLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("b", "a"))
	must(t, os.Symlink("file", "b"))
	for _, content := range []string{"created", "replaced"} {
		must(t, Write("a", Options{}, text(content)))
		wantFiles(t, map[string]string{"a": "-> b", "b": "-> file", "file": content})
	}
}

func TestPipeIsWrittenDirectly(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(pipe, 0o600))
	r, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer func() { must(t, r.Close()) }()
	must(t, Write(pipe, Options{Exclusive: true}, text("through")))
	if got, err := io.ReadAll(r); err != nil || string(got) != "through" {
		t.Errorf("read %q, %v", got, err)
	}
}

func TestDescriptorIsAppendedTo(t *testing.T) {
	t.Chdir(t.TempDir())
	f, err := os.Create("log")
	must(t, err)
	defer func() { must(t, f.Close()) }()
	must(t, text("one ")(f))
	must(t, Write(fmt.Sprintf("/dev/fd/%d", f.Fd()), Options{}, text("two")))
	wantFiles(t, map[string]string{"log": "one two"})
}

func TestSignalWhileBlocked(t *testing.T) {
	const child = "ATOMICFILE_TEST_CHILD"
	if os.Getenv(child) != "" {
		must(t, Write("f", Options{}, func(io.Writer) error {
			return Write("g", Options{}, func(w io.Writer) error {
				fmt.Println("writing")
				_, err := io.Copy(w, os.Stdin)
				return err
			})
		}))
		return
	}
	self, err := os.Executable()
	must(t, err)
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(sig.String(), func(t *testing.T) {
			if signal.Ignored(sig) {
				t.Skip("the child would inherit that the signal is ignored")
			}
			t.Chdir(t.TempDir())
			must(t, Write("f", Options{}, text("old")))
			cmd := exec.CommandContext(t.Context(), self, "-test.run=^TestSignalWhileBlocked$")
			cmd.Env = append(os.Environ(), child+"=1")
			_, err := cmd.StdinPipe()
			must(t, err)
			stdout, err := cmd.StdoutPipe()
			must(t, err)
			must(t, cmd.Start())
			_, err = bufio.NewReader(stdout).ReadString('\n')
			must(t, err)
			must(t, cmd.Process.Signal(sig))
			if err := cmd.Wait(); err == nil || err.Error() != "signal: "+sig.String() {
				t.Errorf("the child ended with %v", err)
			}
			wantFiles(t, map[string]string{"f": "old"})
		})
	}
}

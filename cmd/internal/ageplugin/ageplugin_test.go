package ageplugin

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age/plugin"

	"github.com/abec/abec/backend/native"
)

const goldenFolder = "../../../backend/native/testdata/v1/cp/"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func dataOf(identity string) []byte {
	_, data, err := plugin.ParseIdentity(strings.TrimSpace(identity))
	return must(data, err)
}

func TestGoldenPathIdentity(t *testing.T) {
	const path = "/nonexistent/Zoë's keys/reader.key"
	golden := strings.TrimSpace(string(must(os.ReadFile("testdata/v1/path-identity.txt"))))
	_, err := Key(dataOf(golden))
	if opened, ok := errors.AsType[*fs.PathError](err); !ok || opened.Path != path {
		t.Errorf("got %v, want a failure to open %s", err, path)
	}
	if line := must(PathIdentity(path)); filepath.IsAbs(path) && line != golden {
		t.Errorf("it is now written as %s", line)
	}
}

func TestIdentitiesGiveTheirKey(t *testing.T) {
	file := must(os.ReadFile(goldenFolder + "reader.key"))
	named, embedded := must(PathIdentity(goldenFolder+"reader.key")), must(Identity(must(native.ReadKey(bytes.NewReader(file)))))
	t.Chdir(t.TempDir())
	for _, line := range []string{named, embedded} {
		if !bytes.Equal(must(Key(dataOf(line))).Bytes(), file) {
			t.Errorf("%.40s… gives another key", line)
		}
	}
}

func TestOtherPathIdentities(t *testing.T) {
	for data, want := range map[string]error{
		"abec-key-path/v2\n/reader.key": native.ErrVersion,
		"abec-key-path/v0\n/reader.key": native.ErrDamaged,
		"abec-key-path/v1\n":            native.ErrDamaged,
	} {
		_, used := Key([]byte(data))
		_, inspected := Inspect(strings.NewReader(plugin.EncodeIdentity(Name, []byte(data))), 0)
		if !errors.Is(used, want) || !errors.Is(inspected, want) {
			t.Errorf("%q: got %v and %v, want %v", data, used, inspected, want)
		}
	}
}

func TestLinesShareTheLimit(t *testing.T) {
	line := plugin.EncodeRecipient(Name, must(os.ReadFile(goldenFolder+"recipient"))) + "\n"
	shares := len(must(Inspect(strings.NewReader(line), 0))[0].Lowered)
	for limit, want := range map[int]error{2*shares - 1: native.ErrLimit, 2 * shares: nil} {
		if _, err := Inspect(strings.NewReader(line+line), limit); !errors.Is(err, want) {
			t.Errorf("two lines of %d shares with the limit %d: got %v", shares, limit, err)
		}
	}
}

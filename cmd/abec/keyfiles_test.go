package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/abec/abec/backend/native"
)

// Another user's key is unreadable too, and a rename would replace it.
func TestUnreadableKeyIsNotOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "master.key")
	if err := os.WriteFile(path, native.Setup().Bytes(), 0o200); err != nil {
		t.Fatal(err)
	}
	if _, err := os.ReadFile(path); err == nil {
		t.Skip("this user can read every file")
	}
	if err := guardOutput(path, nil, native.KindMasterKey); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v, want a refusal", err)
	}
}

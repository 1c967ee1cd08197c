package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestImportsPointDown holds the tree to the layout in docs/architecture.md.
func TestImportsPointDown(t *testing.T) {
	layers := []string{"cmd", "cgo", "backend", "compiler", "lang", "inputs"}
	layerOf := func(path string) int { return slices.Index(layers, strings.Split(path, "/")[0]) }

	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		name := strings.TrimPrefix(filepath.ToSlash(path), root+"/")
		if layerOf(name) < 0 {
			t.Errorf("%s is outside the folders %v", name, layers)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/abec/abec/")
			if ours && layerOf(imported) < layerOf(name) || imported == "C" && !strings.HasPrefix(name, "cgo/") {
				t.Errorf("%s imports %s", name, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path"
	"testing/fstest"
	"time"
)

// file is one entry of an archive, and where to read it from.
type file struct {
	name, source string
	mode         fs.FileMode
}

// stamp is every entry's time, so that archives can be reproduced.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// pack returns the name and bytes of an archive that holds files in one folder.
func pack(folder string, files []file, asZip bool) (name string, archive []byte, err error) {
	tree := fstest.MapFS{}
	for _, f := range files {
		data, err := os.ReadFile(f.source)
		if err != nil {
			return "", nil, err
		}
		name := folder + "/" + f.name
		tree[name] = &fstest.MapFile{Data: data, Mode: f.mode, ModTime: stamp}
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			tree[dir] = &fstest.MapFile{Mode: fs.ModeDir | 0o755, ModTime: stamp}
		}
	}

	var out bytes.Buffer
	if asZip {
		w := zip.NewWriter(&out)
		err = errors.Join(w.AddFS(tree), w.Close())
		return folder + ".zip", out.Bytes(), err
	}
	compressed := gzip.NewWriter(&out)
	w := tar.NewWriter(compressed)
	err = errors.Join(w.AddFS(tree), w.Close(), compressed.Close())
	return folder + ".tar.gz", out.Bytes(), err
}

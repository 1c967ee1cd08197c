// Release builds abec and its age plugin for each supported system and packs them,
// with the docs and the licences of what they link, into archives with a SHA256SUMS file. The same
// source and Go version give the same bytes.
//
// Run it from the root of the repository:
//
//	go run ./cmd/abec/internal/release [-version v1.2.3] [-o dist]
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "version to stamp (default: git describe)")
	dir := flag.String("o", "dist", "output folder")
	flag.Parse()
	if err := release(*version, *dir); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version, dir string) error {
	if version == "" {
		described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return err
		}
		version = described
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "abec-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only scratch

	var sums bytes.Buffer
	for _, system := range []string{"darwin", "linux", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			files, err := contents(scratch, version, system, arch)
			if err != nil {
				return err
			}
			name, archive, err := pack(fmt.Sprintf("abec_%s_%s_%s", version, system, arch), files, system == "windows")
			if err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(dir, name), archive, 0o666); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
			log.Print(filepath.Join(dir, name))
		}
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// contents builds the commands in scratch, and returns the files of one archive.
func contents(scratch, version, system, arch string) ([]file, error) {
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	stamp := "-s -w -X github.com/abec/abec/backend.version=" + version
	if _, err := output(env, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", stamp, "-o", scratch, "./cmd/abec", "./cmd/age-plugin-abec"); err != nil {
		return nil, err
	}
	var files []file
	for _, program := range []string{"abec", "age-plugin-abec"} {
		if system == "windows" {
			program += ".exe"
		}
		files = append(files, file{program, filepath.Join(scratch, program), 0o755})
	}
	for _, top := range []string{"LICENSE", "README.md", "docs", "inputs"} {
		err := filepath.WalkDir(top, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && filepath.Ext(path) != ".go" {
				files = append(files, file{filepath.ToSlash(path), path, 0o644})
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	linked, err := licences(env)
	return append(files, linked...), err
}

// licences returns the licence of each module that the commands link.
func licences(env []string) ([]file, error) {
	list, err := output(env, "go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./cmd/abec", "./cmd/age-plugin-abec")
	if err != nil {
		return nil, err
	}
	var files []file
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(list, "\n"))) {
		module, dir, _ := strings.Cut(line, " ")
		licence, _ := filepath.Glob(filepath.Join(dir, "LICENSE*")) // the patterns are well formed
		copying, _ := filepath.Glob(filepath.Join(dir, "COPYING*"))
		if len(licence)+len(copying) == 0 {
			return nil, fmt.Errorf("%s has no licence file", module)
		}
		for _, path := range append(licence, copying...) {
			files = append(files, file{"licences/" + module + "/" + filepath.Base(path), path, 0o644})
		}
	}
	return files, nil
}

func output(env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", cmd, err)
	}
	return strings.TrimSpace(string(out)), nil
}

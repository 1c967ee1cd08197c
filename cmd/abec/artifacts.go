package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/lang"
)

// artifactFlags have compile write files, as a build system wants them. A file
// ends without a newline, which OpenABE would refuse.
type artifactFlags struct {
	Output    string `short:"o" xor:"output" help:"Write the policy to this file, without a final newline." placeholder:"FILE"`
	OutputDir string `xor:"output" help:"Create this folder, with a file NAME.TARGET for each policy of the source." placeholder:"DIR"`
	Depfile   string `help:"Also write a Make rule that lists the files that the output was made from." placeholder:"FILE"`
}

// An artifact is a compiled policy, and the name of its file in a folder.
type artifact struct{ name, text string }

// path returns the file or folder to write, or "" for standard output.
func (f artifactFlags) path() string { return cmp.Or(f.Output, f.OutputDir) }

// check refuses, before the work of compiling, what could not be written.
// inputs are the files that were read.
func (f artifactFlags) check(inputs []string) error {
	if f.Output == "-" {
		return errors.New("leave out --output to write to standard output")
	}
	if f.Depfile != "" && f.path() == "" {
		return errors.New("--depfile needs --output or --output-dir, to name the rule's target")
	}
	if f.Depfile != "" && filepath.Clean(f.Depfile) == filepath.Clean(f.path()) {
		return errors.New("--depfile names the output itself")
	}
	if _, err := os.Lstat(f.OutputDir); err == nil {
		return fmt.Errorf("%s exists; remove it first, so that no policy of an earlier build stays in it", f.OutputDir)
	}
	for _, output := range []string{f.Output, f.Depfile} {
		if err := guardOutput(output, inputs, everyKey...); err != nil {
			return err
		}
	}
	return nil
}

// write stores the depfile first: an output without one would never be rebuilt.
func (f artifactFlags) write(artifacts []artifact, inputs []string) error {
	if f.Depfile != "" {
		rule, err := makeRule(f.path(), inputs)
		if err == nil {
			err = atomicfile.WriteString(f.Depfile, atomicfile.Options{}, rule)
		}
		if err != nil {
			return err
		}
	}
	switch {
	case f.OutputDir != "":
		return writeFolder(filepath.Clean(f.OutputDir), artifacts)
	case f.Output != "":
		return atomicfile.WriteString(f.Output, atomicfile.Options{}, artifacts[0].text)
	}
	return nil
}

// artifactName returns a policy's name, or for a bare expression its source's.
func artifactName(file *lang.File, policy *lang.Definition) string {
	return cmp.Or(policy.Name, strings.Trim(strings.TrimSuffix(filepath.Base(file.Name), filepath.Ext(file.Name)), "<>"))
}

// inputFiles lists the files that a source, given on the command line as path, was read from.
func inputFiles(path string, file *lang.File) (paths []string) {
	if path != "" && path != "-" {
		paths = append(paths, path)
	}
	for _, imp := range file.Imports {
		if imp.Name != "<stdin>" {
			paths = append(paths, imp.Name)
		}
	}
	return paths
}

// writeFolder creates dir whole or not at all, since Make would take half a
// folder to be up to date.
func writeFolder(dir string, artifacts []artifact) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return err
	}
	temp, err := os.MkdirTemp(filepath.Dir(dir), ".abec-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(temp) }() // nothing depends on it
	// Unlike temp, this gets the user's usual permissions.
	staged := filepath.Join(temp, "policies")
	if err := os.Mkdir(staged, 0o777); err != nil {
		return err
	}
	for _, a := range artifacts {
		if !filepath.IsLocal(a.name) || strings.ContainsAny(a.name, `/\`) {
			return fmt.Errorf("%q cannot name a file; rename the policy, or use --policy and --output", a.name)
		}
		err := atomicfile.WriteString(filepath.Join(staged, a.name), atomicfile.Options{Exclusive: true}, a.text)
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("two policies would both be the file %s here; rename one", a.name)
		} else if err != nil {
			return err
		}
	}
	return os.Rename(staged, dir)
}

var makeEscaper = strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$", ":", `\:`)

// makeRule returns a depfile as Make, Ninja and CMake read it. As with the
// option -MP of C compilers, each input also gets an empty rule, so that
// deleting one does not stop Make before abec can run.
func makeRule(target string, inputs []string) (string, error) {
	words := make([]string, 0, 1+len(inputs))
	for _, path := range slices.Concat([]string{target}, inputs) {
		if path = filepath.ToSlash(filepath.Clean(path)); strings.ContainsAny(path, "\r\n\t\\;|=%*?") {
			return "", fmt.Errorf("a depfile cannot spell the path %q", path)
		}
		words = append(words, makeEscaper.Replace(path))
	}
	rule := strings.Join(slices.Concat([]string{words[0] + ":"}, words[1:]), " ") + "\n"
	for _, input := range words[1:] {
		rule += input + ":\n"
	}
	return rule, nil
}

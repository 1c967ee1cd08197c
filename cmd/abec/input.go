package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/ageplugin"
	"github.com/abec/abec/lang"
)

// maxInput is above every limit of package lang, which words the refusal. It
// only keeps an endless input from filling memory.
const maxInput = 64 << 20

// sourceFlags name one policy.
type sourceFlags struct {
	Src    string   `arg:"" optional:"" help:"Policy file, or - for standard input."`
	Expr   *string  `short:"e" help:"Policy text, instead of a file." placeholder:"TEXT"`
	Policy string   `help:"Which policy to take, if the source has several." placeholder:"NAME"`
	Env    envFlags `embed:""`
}

// parse completes config with the flags, and reads and checks the source.
func (f sourceFlags) parse(a *app, config backend.Config) (*backend.Env, backend.Policy, error) {
	env, err := f.Env.env(a, config)
	if err != nil {
		return nil, backend.Policy{}, err
	}
	src, err := f.source(a, env)
	if err != nil {
		return nil, backend.Policy{}, err
	}
	file, err := lang.Parse(src)
	return env, backend.Policy{File: file, Name: f.Policy}, err
}

func (f sourceFlags) source(a *app, env *backend.Env) (lang.Source, error) {
	switch {
	case f.Expr != nil && f.Src != "":
		return lang.Source{}, fmt.Errorf("got both -e and the file %q; quote the whole policy after -e", f.Src)
	case f.Expr != nil:
		return a.exprSource(env, *f.Expr)
	case f.Src == "":
		return lang.Source{}, errors.New("no policy: give a file, - for standard input, or -e TEXT")
	}
	src, err := a.readIn(env, f.Src)
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(f.Src, " <>=") {
		err = fmt.Errorf("%w; to give the policy itself, use -e", err)
	}
	return src, err
}

// readSource reads a file, or standard input for "-".
func (a *app) readSource(path string, dialect lang.Dialect) (lang.Source, error) {
	name, in := "<stdin>", a.stdin
	if path == "-" {
		if a.stdinRead.Swap(true) {
			return lang.Source{}, errors.New("standard input can be read only once")
		}
	} else {
		f, err := os.Open(path)
		if err != nil {
			return lang.Source{}, err
		}
		defer f.Close() //nolint:errcheck // only read
		if info, err := f.Stat(); err == nil && info.IsDir() {
			return lang.Source{}, fmt.Errorf("%s is a folder, not a file", path)
		}
		name, in = path, f
	}
	text, err := io.ReadAll(io.LimitReader(in, maxInput+1))
	if err == nil {
		err = checkText(name, text)
	}
	if err != nil {
		return lang.Source{}, err
	}
	return lang.Source{Name: name, Text: string(text), Dialect: dialect, FS: hostFS{}}, nil
}

// checkText refuses what must not reach a parser. Its diagnostics quote the
// input, and would copy a key's secret into a build log.
func checkText(name string, text []byte) error {
	if kind := ageplugin.KindOf(text); kind != "" { // a recipient would pass for one tag
		return forAge(name, kind)
	}
	if !utf8.Valid(text) {
		_, err := native.ReadPublicKey(bytes.NewReader(text))
		if other, ok := errors.AsType[*native.KindError](err); !ok || other.Got != "" {
			return fmt.Errorf("%s is not text, but a key or an encrypted file; 'abec inspect' describes it", name)
		}
	}
	if len(text) > maxInput {
		return fmt.Errorf("%s is larger than %d MiB", name, maxInput>>20)
	}
	return nil
}

// noSourcesError is a folder without a file of the dialect.
type noSourcesError struct{ ext, folder string }

func (e noSourcesError) Error() string { return fmt.Sprintf("no %s files in %s", e.ext, e.folder) }

// findSources returns paths with each folder replaced by the dialect's files
// below it, in order and each once. Hidden folders are skipped. It goes on past
// a path that it cannot read, and returns those errors with the rest.
func findSources(paths []string, dialect lang.Dialect) (files []string, errs []error) {
	ext := dialect.Extension()
	seen := map[string]bool{}
	add := func(path string) {
		if clean := filepath.Clean(path); !seen[clean] {
			seen[clean] = true
			files = append(files, path)
		}
	}
	for _, root := range paths {
		if info, err := os.Stat(root); root == "-" || err == nil && !info.IsDir() {
			add(root)
			continue
		} else if err != nil {
			errs = append(errs, err)
			continue
		}
		found := false
		// The separator makes WalkDir enter a root that is a link to a folder.
		start := strings.TrimSuffix(root, string(filepath.Separator)) + string(filepath.Separator)
		_ = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				errs = append(errs, err)
			case entry.IsDir() && path != start && strings.HasPrefix(entry.Name(), "."):
				return filepath.SkipDir
			case !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ext):
				found = true
				add(path)
			}
			return nil
		})
		if !found {
			// A build step that checks nothing must not look as if it passed.
			errs = append(errs, noSourcesError{ext, root})
		}
	}
	return files, errs
}

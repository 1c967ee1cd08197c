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

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/lang"
)

// maxInput is above every limit of package lang, which words the refusal. It
// only keeps an endless input from filling memory.
const maxInput = 64 << 20

// dialectFlag chooses the syntax of sources.
type dialectFlag struct {
	From lang.Dialect `help:"Syntax of the input: ${enum} (default: ${default})." enum:"${dialects}" default:"abec" placeholder:"SYNTAX"`
}

// sourceFlags name one policy.
type sourceFlags struct {
	Src     string      `arg:"" optional:"" help:"Policy file, or - for standard input."`
	Expr    *string     `short:"e" help:"Policy text, instead of a file." placeholder:"TEXT"`
	Policy  string      `help:"Which policy to take, if the source has several." placeholder:"NAME"`
	Dialect dialectFlag `embed:""`
}

// parse reads and checks the source.
func (f sourceFlags) parse(a *app) (*lang.File, error) {
	switch {
	case f.Expr != nil && f.Src != "":
		return nil, fmt.Errorf("got both -e and the file %q; quote the whole policy after -e", f.Src)
	case f.Expr != nil:
		return lang.Parse(lang.Source{Name: "<expr>", Text: *f.Expr, Dialect: f.Dialect.From, FS: hostFS{}})
	case f.Src == "":
		return nil, errors.New("no policy: give a file, - for standard input, or -e TEXT")
	}
	src, err := a.readSource(f.Src, f.Dialect.From)
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(f.Src, " <>=") {
		return nil, fmt.Errorf("%w; to give the policy itself, put -e before it", err)
	}
	if err != nil {
		return nil, err
	}
	return lang.Parse(src)
}

// schemaFlag gives attribute lists their declarations.
type schemaFlag struct {
	Schema string `help:"Any .abe file, for its declarations." placeholder:"FILE"`
}

// readAttrs is [app.readAttrs] with the flag's schema, which it returns too.
func (f schemaFlag) readAttrs(a *app, arg string, dialect lang.Dialect) (lang.Attrs, *lang.Schema, error) {
	schema, err := f.load(a)
	if err != nil {
		return lang.Attrs{}, nil, err
	}
	list, err := a.readAttrs(arg, schema, dialect)
	for _, v := range list.Values {
		// No policy that was compiled with this schema can match such a value.
		if known := schema.Attribute(v.Attr.Name); schema != nil && (known == nil || !known.Type.Equal(v.Attr.Type)) {
			a.note(fmt.Sprintf("%s is taken as a %s, which is not in %s", lang.Quote(v.Attr.Name), v.Attr.Type, f.Schema))
		}
	}
	return list, schema, err
}

// load returns the schema, or nil if the flag was not given.
func (f schemaFlag) load(a *app) (*lang.Schema, error) {
	if f.Schema == "" {
		return nil, nil
	}
	src, err := a.readSource(f.Schema, lang.Abec)
	if err != nil {
		return nil, err
	}
	file, err := lang.Parse(src)
	if err != nil {
		return nil, err
	}
	return file.Schema, nil
}

// readAttrs parses an attribute list from the command line: the list itself,
// @FILE, or - for standard input.
func (a *app) readAttrs(arg string, schema *lang.Schema, dialect lang.Dialect) (lang.Attrs, error) {
	src := lang.Source{Name: "<attrs>", Text: arg, Dialect: dialect}
	if path, ok := strings.CutPrefix(arg, "@"); ok || arg == "-" {
		var err error
		if src, err = a.readSource(path, dialect); err != nil {
			return lang.Attrs{}, err
		}
	} else if regularFile(arg, os.Stdin) != nil {
		a.note(fmt.Sprintf("%s is taken as the list itself; to read the file of that name, write @%[1]s", arg))
	}
	return lang.ParseAttrs(src, schema)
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
			errs = append(errs, fmt.Errorf("no %s files in %s", ext, root))
		}
	}
	return files, errs
}

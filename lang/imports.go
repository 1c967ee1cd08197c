package lang

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// Limits on the imports of one source. Together they hold at most [MaxSourceSize] bytes.
const (
	maxImportDepth = 32
	maxImports     = 1000 // statements, in all the files
	maxLinks       = 40   // followed for one path
)

const codeImport = "import"

// A module is what one text offers to its importers. It does not change once
// it is loaded, so the modules of a schema serve any number of sources.
type module struct {
	name, text string
	index      *text.Index
	// exports holds the statements that are neither policies nor tests.
	exports  []syntax.Node
	policies map[string]bool
	imports  []*module
}

func newModule(f *File, tree *syntax.File) *module {
	m := &module{name: f.Name, text: f.Text, index: f.index, policies: map[string]bool{}}
	for _, s := range tree.Statements {
		switch s := s.(type) {
		case *syntax.Test:
			continue
		case *syntax.Definition:
			if s.Keyword == syntax.PolicyKeyword {
				m.policies[nameOf(s.Name)] = true
				continue
			}
		case *syntax.Broken:
			if s.Keyword == syntax.PolicyKeyword {
				continue
			}
		}
		m.exports = append(m.exports, s)
	}
	return m
}

// A part is a module in its place in one [File].
type part struct {
	*module
	statements []syntax.Node
	// base turns the offsets of its statements into the File's.
	base int
	// sees holds the other parts whose lets it may use.
	sees map[*part]bool
}

func (p *part) see(other *part) {
	p.sees[other] = true
	maps.Copy(p.sees, other.sees)
}

// own runs add, which records problems at p's offsets, and moves them to the File's.
func (p *part) own(problems *syntax.Problems, add func()) {
	before := len(problems.List)
	add()
	for i := before; i < len(problems.List); i++ {
		problems.List[i].Start += p.base
		problems.List[i].End += p.base
	}
}

// A loader gathers the parts of a File.
type loader struct {
	src      Source
	file     *File
	problems *syntax.Problems
	root     *part
	// parts has each part after those that it sees.
	parts []*part
	// read holds the parts by their paths, and adopted those of the schema by their modules.
	read    map[string]*part
	adopted map[*module]*part
	// schema holds the parts of the schema that everything read later sees.
	schema []*part
	// chain holds the imports that are being followed, outermost first.
	chain []link

	statements, bytes, end int
	// failed says that some import is missing, and with it unknown declarations.
	failed bool
}

type link struct {
	from *part
	at   syntax.Span
}

// load returns the parts of f, whose own tree is given.
func load(src Source, f *File, tree *syntax.File, problems *syntax.Problems) *loader {
	root := &part{module: newModule(f, tree), statements: tree.Statements, sees: map[*part]bool{}}
	l := &loader{
		src: src, file: f, problems: problems, root: root, end: len(f.Text),
		read: map[string]*part{cleanPath(f.Name): root}, adopted: map[*module]*part{},
	}
	if schema := src.Schema; schema != nil {
		if schema.modules == nil && schema.Err() == nil { // built by hand
			schema = Analyze(Source{Name: schema.Name, Text: schema.Schema.String()})
		}
		if len(schema.errors) > 0 {
			d := schema.errors[0]
			problems.Add(syntax.Span{}, codeImport, "the schema has errors", fmt.Sprintf("%s:%d:%d: %s", d.File, d.Span.Start.Line, d.Span.Start.Column, d.Message))
			l.failed = true
		} else {
			for _, m := range schema.modules {
				l.schema = append(l.schema, l.adopt(m))
			}
			f.modules = slices.Clone(schema.modules)
		}
	}
	if !slices.Contains(l.parts, root) {
		l.follow(root)
	}
	f.modules = append(f.modules, root.module)
	return l
}

// module returns f's own module, or nil if f was not parsed.
func (f *File) module() *module {
	if len(f.modules) == 0 {
		return nil
	}
	return f.modules[len(f.modules)-1]
}

func cleanPath(name string) string { return path.Clean(filepath.ToSlash(name)) }

// adopt places a module of the schema, after its imports.
func (l *loader) adopt(m *module) *part {
	if p := l.adopted[m]; p != nil {
		return p
	}
	if l.isSource(m) {
		// The same text in another folder may import other files, which must then agree.
		for _, imported := range m.imports {
			l.adopt(imported)
		}
		if l.adopted[m] = l.root; !slices.Contains(l.parts, l.root) {
			l.follow(l.root)
		}
		return l.root
	}
	p := l.place(m)
	l.adopted[m] = p
	for _, seen := range l.schema {
		p.see(seen)
	}
	for _, imported := range m.imports {
		p.see(l.adopt(imported))
	}
	l.parts = append(l.parts, p)
	return p
}

// isSource reports whether a module of the schema is the source itself, either
// as it is or as it was saved before an edit. Names alone would not do: the
// two may come from different file systems.
func (l *loader) isSource(m *module) bool {
	if m.text == l.file.Text {
		return true
	}
	name := cleanPath(l.file.Name)
	if l.src.FS == nil || path.Base(name) != path.Base(cleanPath(m.name)) {
		return false
	}
	saved, err := readFile(l.src.FS, name, MaxSourceSize)
	decoded, _ := text.Decode(saved)
	return err == nil && decoded == m.text
}

// place gives a module its offsets in the File.
func (l *loader) place(m *module) *part {
	p := &part{module: m, statements: m.exports, base: l.end + 1, sees: map[*part]bool{}}
	l.end = p.base + len(m.text)
	name := cmp.Or(m.name, "<schema>")
	if name == l.file.Name {
		name += " (schema)" // a diagnostic has only the name to tell the two apart
	}
	l.file.Imports = append(l.file.Imports, &Import{Name: name, Text: m.text, base: p.base, index: m.index})
	return p
}

// follow loads what p imports, and then adds p.
func (l *loader) follow(p *part) {
	for _, seen := range l.schema {
		p.see(seen)
	}
	for _, s := range p.exports {
		switch s := s.(type) {
		case *syntax.Import:
			l.chain = append(l.chain, link{p, syntax.Span{Start: p.base + s.PathSpan.Start, End: p.base + s.PathSpan.End}})
			if imported := l.resolve(p, s.Path); imported != nil {
				p.see(imported)
				p.imports = append(p.imports, imported.module)
			}
			l.chain = l.chain[:len(l.chain)-1]
		case *syntax.Broken:
			l.failed = l.failed || s.Keyword == syntax.ImportKeyword
		}
	}
	l.parts = append(l.parts, p)
}

// refuse reports why the last import of the chain cannot be followed.
func (l *loader) refuse(code, message, hint string) *part {
	l.problems.Add(l.chain[len(l.chain)-1].at, code, message, hint)
	l.failed = true
	return nil
}

// resolve returns the part that importer means by a path, or nil.
func (l *loader) resolve(importer *part, written string) *part {
	const relative = `write the path from this file's folder, with "/" between its parts, as in "../schema.abe"`
	l.statements++
	switch {
	case l.statements > maxImports+1 || l.problems.Full():
		l.failed = true
		return nil
	case l.statements > maxImports:
		return l.refuse(syntax.CodeLimit, fmt.Sprintf("there are more than the limit of %d imports in all", maxImports), "")
	case len(l.chain) > maxImportDepth:
		return l.refuse(syntax.CodeLimit, fmt.Sprintf("imports nest deeper than the limit of %d files", maxImportDepth), "")
	case len(written) > syntax.MaxName:
		return l.refuse(syntax.CodeLimit, fmt.Sprintf("this path is longer than the limit of %d bytes", syntax.MaxName), "")
	case written == "" || path.IsAbs(written) || strings.ContainsAny(written, `\:`):
		return l.refuse(codeImport, "an import needs a relative path", relative)
	case l.src.FS == nil:
		return l.refuse(codeImport, "this source was given no folder to import from",
			"a program that calls abec must say where imports are read: in Go, with Source.FS")
	}
	links := maxLinks
	name := joinPath(l.src.FS, path.Dir(cleanPath(importer.name)), written, &links)
	p := l.read[name]
	if p == nil {
		return l.open(name)
	}
	if first := slices.IndexFunc(l.chain, func(k link) bool { return k.from == p }); first >= 0 {
		cycle := join(l.chain[first:], "\n", func(k link) string { return l.file.show(l.file.span(k.at)) })
		return l.refuse(codeImport, "this import closes a cycle: "+name+" would import itself", cycle+"\nmove what the files share into one that imports none of them")
	}
	return p
}

// open reads the file of that name, and what it imports.
func (l *loader) open(name string) *part {
	content, err := readFile(l.src.FS, name, MaxSourceSize-l.bytes)
	l.bytes += len(content)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	switch {
	case l.bytes > MaxSourceSize:
		return l.refuse(syntax.CodeLimit, fmt.Sprintf("the imports are together larger than the limit of %d MiB", MaxSourceSize>>20), "")
	case err != nil && !fs.ValidPath(name) && errors.Is(err, fs.ErrInvalid):
		return l.refuse(codeImport, "cannot import "+name+": it is outside the folder that imports are read from", "")
	case errors.Is(err, fs.ErrNotExist):
		return l.refuse(codeImport, "cannot import "+name+": there is no such file", "the path starts from the folder of the file that imports it")
	case err != nil:
		return l.refuse(codeImport, fmt.Sprintf("cannot import %s: %v", name, err), "")
	}

	f, problems := open(Source{Name: name, Text: content})
	for m, p := range l.adopted {
		if problems.Count == 0 && p != l.root && cleanPath(m.name) == name && m.text == f.Text && slices.Contains(l.parts, p) {
			l.read[name] = p
			return p
		}
	}
	tree := &syntax.File{}
	if problems.Count == 0 {
		tree = f.parse(l.src.Memo, problems)
	}
	p := l.place(newModule(f, tree))
	l.read[name], l.failed = p, l.failed || problems.Count > 0 && len(tree.Statements) == 0
	p.own(l.problems, func() {
		for _, problem := range problems.List {
			l.problems.Add(problem.Span, problem.Code, problem.Message, problem.Hint)
		}
	})
	l.follow(p)
	return p
}

// joinPath is path.Join, except that ".." leaves the folder that a link stands
// for, as the operating system would. Otherwise one source would import
// different files according to the path that it was reached by.
func joinPath(fsys fs.FS, dir, relative string, links *int) string {
	if path.IsAbs(relative) {
		dir = "/"
	}
	for element := range strings.SplitSeq(relative, "/") {
		for element == ".." && *links > 0 {
			target, err := fs.ReadLink(fsys, dir)
			if err != nil {
				break
			}
			*links--
			if target = filepath.ToSlash(target); filepath.VolumeName(target) != "" {
				dir = target
			} else {
				dir = joinPath(fsys, path.Dir(dir), target, links)
			}
		}
		dir = path.Join(dir, element)
	}
	return cmp.Or(dir, ".")
}

// readFile returns up to one byte more than limit of a regular file. Opening
// anything else, such as a named pipe, might never return.
func readFile(fsys fs.FS, name string, limit int) (string, error) {
	if info, err := fs.Stat(fsys, name); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() {
		return "", errors.New("it is not a regular file")
	}
	file, err := fsys.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	content, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	return string(content), err
}

package backend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Config is what both sides of an ABE system must agree on, and how policies are
// read and compiled. Only a schema is needed.
type Config struct {
	// Schema is abec source that declares the attributes and tags. If it is
	// empty, the file SchemaFile is read from FS.
	Schema     string
	SchemaFile string
	// FS is all that SchemaFile, [Env.Load] and imports may read. It may be nil.
	FS fs.FS

	// Encoding applies to attributes whose declaration does not fix one. The default
	// is [lang.Bits], and for native keys and files [native.Mode.DefaultEncoding].
	Encoding lang.Encoding
	// Target is that of [Env.Compile] and [Env.Spell], by default [Text].
	Target Target
	// Scheme is that of native policy keys, by default [native.FABEO].
	Scheme native.Scheme
	// NoGates keeps native keys to AND, OR and thresholds, and so to version 1 of
	// their format, which every release reads.
	NoGates bool
	// Dialect is the syntax of policies and lists. The schema is always abec source.
	Dialect lang.Dialect
	// Options steers the optimiser. Its Policy, Encoding, Form and Gates are ignored.
	Options compiler.Options

	// Lenient lets policies and lists have names that the schema lacks, unless it
	// says "option strict". A likely slip is then only a warning.
	Lenient bool
}

// Env makes policies, attribute lists, keys and ciphertexts from one schema, so
// that they fit each other. It refuses any name that the schema lacks. It never
// changes, and is safe for concurrent use.
type Env struct {
	config Config
	// schema is nil if there is none.
	schema *lang.File
	attrs  map[string]*lang.Attribute
	tags   map[string]bool
}

// NewEnv reads the schema. A fault in it is a [lang.Diagnostics] error.
func NewEnv(config Config) (*Env, error) {
	config.Target = cmp.Or(config.Target, Text)
	config.Options.Encoding = config.Encoding
	e := &Env{config: config, attrs: map[string]*lang.Attribute{}, tags: map[string]bool{}}
	if _, err := config.Target.emitter(); err != nil {
		return nil, err
	}
	if _, err := compiler.Lower(lang.Attrs{}, config.Encoding); err != nil {
		return nil, err
	}
	src := lang.Source{Name: cmp.Or(config.SchemaFile, "<schema>"), Text: config.Schema, FS: config.FS, Strict: !config.Lenient}
	var err error
	switch {
	case config.Schema != "":
	case config.SchemaFile != "":
		if src.Text, err = e.read(config.SchemaFile); err != nil {
			return nil, err
		}
	case config.Lenient:
		return e, nil
	default:
		return nil, errors.New("an Env needs a schema: set Config.Schema or Config.SchemaFile, or else Config.Lenient")
	}
	if e.schema, err = lang.Parse(src); err != nil {
		return nil, err
	}
	for _, attr := range e.schema.Schema.Attributes {
		e.attrs[attr.Name] = attr
	}
	for _, tag := range e.schema.Schema.Tags {
		e.tags[tag.Name] = true
	}
	return e, nil
}

func (e *Env) read(name string) (string, error) {
	if e.config.FS == nil {
		return "", fmt.Errorf("cannot read %s: Config.FS is nil", name)
	}
	f, err := e.config.FS.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()                                                  //nolint:errcheck // only read
	text, err := io.ReadAll(io.LimitReader(f, lang.MaxSourceSize+1)) // the parser words the refusal
	return string(text), err
}

// Source returns a text with e's dialect, schema, file system and strictness, for
// functions such as [lang.Parse] and the linter's.
func (e *Env) Source(name, text string) lang.Source {
	return lang.Source{Name: name, Text: text, Dialect: e.config.Dialect, FS: e.config.FS, Schema: e.schema, Strict: !e.config.Lenient}
}

// Policy is one policy of a checked source.
type Policy struct {
	File *lang.File
	// Name may be empty if the source has only one.
	Name string
}

// Given folds a list, such as a user's attributes, into p and returns the rest;
// see [compiler.Given]. Parse once, and call Given for each user or record.
func (p Policy) Given(list lang.Attrs) (Policy, error) {
	if p.File == nil {
		return Policy{}, errEmptyPolicy
	}
	file, err := compiler.Given(p.File, p.Name, list)
	if err != nil {
		return Policy{}, err
	}
	return Policy{File: file, Name: p.Name}, nil
}

var errEmptyPolicy = errors.New("the policy is empty: get one from Env.Parse or Env.Load")

// Parse checks a policy such as "Doctor and Year >= 2020". A fault in it is a
// [lang.Diagnostics] error.
func (e *Env) Parse(text string) (Policy, error) { return e.policy("<policy>", text, "") }

// Load checks a file of the Config's FS, and returns the policy of that name. The
// empty name picks the only one.
func (e *Env) Load(path, name string) (Policy, error) {
	text, err := e.read(path)
	if err != nil {
		return Policy{}, err
	}
	return e.policy(path, text, name)
}

func (e *Env) policy(path, text, name string) (Policy, error) {
	file, err := lang.Parse(e.Source(path, text))
	if err != nil {
		return Policy{}, err
	}
	p := Policy{File: file, Name: name}
	if _, err = e.definition(p); err != nil {
		return Policy{}, err
	}
	return p, nil
}

// definition looks a policy up. Unless e is lenient, it refuses a source that
// declares anything otherwise than the schema, which no list of e could match.
func (e *Env) definition(p Policy) (*lang.Definition, error) {
	if p.File == nil {
		return nil, errEmptyPolicy
	}
	if !e.config.Lenient {
		refuse := func(name string, at lang.Span) error {
			return lang.Diagnostics{p.File.Diagnostic(at, lang.Error, "type",
				lang.Quote(name)+" is not declared so in the schema, and no list made with the schema could match it", "declare it in the schema alone")}
		}
		for _, attr := range p.File.Schema.Attributes {
			if !e.declares(attr) {
				return nil, refuse(attr.Name, attr.Span)
			}
		}
		for _, tag := range p.File.Schema.Tags {
			if !e.tags[tag.Name] {
				return nil, refuse(tag.Name, tag.Span)
			}
		}
	}
	return p.File.Policy(p.Name)
}

func (e *Env) declares(attr *lang.Attribute) bool {
	own := e.attrs[attr.Name]
	return own != nil && own.Type.Equal(attr.Type) && own.Encoding == attr.Encoding
}

func (e *Env) options(p Policy) (compiler.Options, error) {
	opts := e.config.Options
	opts.Policy = p.Name
	_, err := e.definition(p)
	return opts, err
}

// Compile compiles a policy for the Config's target; see [Compile].
func (e *Env) Compile(ctx context.Context, p Policy) (*Output, error) {
	opts, err := e.options(p)
	if err != nil {
		return nil, err
	}
	return CompileFile(ctx, p.File, e.config.Target, opts)
}

// Eval reports whether a policy allows a list, and why in a few lines.
func (e *Env) Eval(p Policy, list lang.Attrs) (allowed bool, reasons []string, err error) {
	def, err := e.definition(p)
	if err = cmp.Or(err, e.check(list)); err != nil {
		return false, nil, err
	}
	return lang.Eval(def.Expr, list), lang.Explain(def.Expr, list), nil
}

// ParseAttrs reads an attribute list, such as Doctor|Year=2021 or a JSON object.
// A fault in it is a [lang.Diagnostics] error.
func (e *Env) ParseAttrs(text string) (lang.Attrs, error) { return e.ReadAttrs("<attrs>", text) }

// ReadAttrs is [Env.ParseAttrs] with a name for the text, which diagnostics show.
func (e *Env) ReadAttrs(name, text string) (lang.Attrs, error) {
	list, err := lang.ParseAttrs(e.Source(name, text), nil)
	// To be lenient and have no schema is a choice, not a slip.
	list.Warnings = slices.DeleteFunc(list.Warnings, func(d lang.Diagnostic) bool { return d.Code == lang.CodeNoSchema })
	return list, err
}

// check refuses, unless e is lenient, a list that was not made with its schema.
func (e *Env) check(list lang.Attrs) error {
	if e.config.Lenient {
		return nil
	}
	const remedy = "; make the list with this Env"
	for _, tag := range list.Tags {
		if !e.tags[tag] {
			return fmt.Errorf("the schema has no tag %s%s", lang.Quote(tag), remedy)
		}
	}
	for _, attr := range list.Attributes() {
		if attr == nil {
			return list.Check()
		}
		if !e.declares(attr) {
			return fmt.Errorf("the schema has no attribute %s of type %s%s", lang.Quote(attr.Name), attr.Type, remedy)
		}
	}
	return nil
}

// Spell returns a list as the Config's target writes it.
func (e *Env) Spell(list lang.Attrs) (string, error) {
	if err := e.check(list); err != nil {
		return "", err
	}
	var schema *lang.Schema
	if e.schema != nil {
		schema = e.schema.Schema
	}
	return Attrs(list, schema, e.config.Target, e.config.Encoding)
}

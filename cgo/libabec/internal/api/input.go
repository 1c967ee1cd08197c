package api

import (
	"errors"
	"os"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/lang"
)

var errNullList = errors.New("the attribute list is NULL")

// request is the options of one call, and the Env that they make.
type request struct {
	*settings
	env *backend.Env
}

// open reads the schema. The caller must call done.
func (s *settings) open() (r request, done func(), err error) {
	config, done := s.config(), func() {}
	if s.strict && s.schema == "" {
		return r, done, errors.New("option strict needs a schema")
	}
	if s.folder != "" {
		// Unlike os.DirFS, a root also keeps links from leading out of the folder.
		root, err := os.OpenRoot(s.folder)
		if err != nil {
			return r, done, err
		}
		config.FS, done = root.FS(), func() { _ = root.Close() } // only read
	}
	env, err := backend.NewEnv(config)
	return request{s, env}, done, err
}

func (r request) source(text *string) (lang.Source, error) {
	if text == nil {
		return lang.Source{}, errors.New("the source is NULL")
	}
	return r.env.Source(r.name, *text), nil
}

func (r request) parse(text *string) (backend.Policy, error) {
	src, err := r.source(text)
	if err != nil {
		return backend.Policy{}, err
	}
	file, err := lang.Parse(src)
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok && r.dialect == "" {
		// Names such as /srv/data are the first thing that a program moving from
		// OpenABE trips over. Guessing the dialect would be unsafe, so only tell.
		src.Dialect = lang.OpenABE
		if _, err := lang.Parse(src); err == nil {
			diagnostics[0].Hint = `to read this as OpenABE does, set the option "from" to "openabe"`
		}
	}
	return backend.Policy{File: file, Name: r.compile.Policy}, err
}

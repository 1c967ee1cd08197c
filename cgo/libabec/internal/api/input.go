package api

import (
	"errors"

	"github.com/abec/abec/lang"
)

func (s *settings) source(text *string) (lang.Source, error) {
	if text == nil {
		return lang.Source{}, errors.New("the source is NULL")
	}
	return lang.Source{Name: s.name, Text: *text, Dialect: s.dialect}, nil
}

func (s *settings) parse(text *string) (*lang.File, error) {
	src, err := s.source(text)
	if err != nil {
		return nil, err
	}
	file, err := lang.Parse(src)
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok && s.dialect == "" {
		// Names such as /srv/data are the first thing that a program moving from
		// OpenABE trips over. Guessing the dialect would be unsafe, so only tell.
		src.Dialect = lang.OpenABE
		if _, err := lang.Parse(src); err == nil {
			diagnostics[0].Hint = `to read this as OpenABE does, set the option "from" to "openabe"`
		}
	}
	return file, err
}

func (s *settings) parseList(text *string, schema *lang.Schema) (lang.Attrs, error) {
	if text == nil {
		return lang.Attrs{}, errors.New("the attribute list is NULL")
	}
	return lang.ParseAttrs(lang.Source{Name: "<attrs>", Text: *text, Dialect: s.dialect}, schema)
}

func parseSchema(text *string) (*lang.Schema, error) {
	if text == nil {
		return nil, errors.New("the schema is NULL but its size is not 0")
	}
	if *text == "" {
		return nil, nil
	}
	file, err := lang.Parse(lang.Source{Name: "<schema>", Text: *text})
	if err != nil {
		return nil, err
	}
	return file.Schema, nil
}

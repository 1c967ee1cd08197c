package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/abec/abec/lang"
)

// maxLineErrors keeps the report on a file of the wrong kind short.
const maxLineErrors = 20

// readFormulas parses a file of one formula a line, skipping blank lines. It
// reports the faults of all lines together, each at its place in the file.
func (a *app) readFormulas(path string) ([]*lang.File, error) {
	src, err := a.readSource(path, lang.Formula)
	if err != nil {
		return nil, err
	}
	text, err := src.Decode()
	if err != nil {
		return nil, err
	}
	var formulas []*lang.File
	var faults lang.Diagnostics
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
	for before, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		file, err := lang.Parse(lang.Source{Name: src.Name, Text: line, Dialect: lang.Formula})
		diagnostics, _ := errors.AsType[lang.Diagnostics](err)
		for _, d := range diagnostics {
			d.Span.Start.Line += before
			d.Span.End.Line += before
			faults = append(faults, d)
		}
		if len(faults) >= maxLineErrors {
			break
		}
		formulas = append(formulas, file)
	}
	switch {
	case len(faults) > 0:
		return nil, faults
	case len(formulas) == 0:
		return nil, fmt.Errorf("%s has no formulas", src.Name)
	}
	return formulas, nil
}

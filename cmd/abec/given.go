package main

import (
	"iter"
	"slices"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/lang"
)

// givenFlag holds the values to fold into a policy.
type givenFlag struct {
	Given *string `help:"Values to fold into the policy, such as one user's or one record's, as a list or a JSON object; @FILE or - reads them." placeholder:"LIST"`
}

// read parses the list, and returns a function that folds it into a policy of file.
func (f givenFlag) read(a *app, env *backend.Env, file *lang.File) (func(backend.Policy) (backend.Policy, error), error) {
	if f.Given == nil {
		return func(p backend.Policy) (backend.Policy, error) { return p, nil }, nil
	}
	src, err := a.listSource(env, *f.Given)
	if err != nil {
		return nil, err
	}
	if src.Name == "<attrs>" {
		src.Name = "<given>"
	}
	list, err := lang.ParseAttrs(src, file.Schema) // the source may declare more than --schema
	if err != nil {
		return nil, err
	}
	a.warn(list.Warnings)
	return func(p backend.Policy) (backend.Policy, error) { return p.Given(list) }, nil
}

// fold is read for one policy.
func (f givenFlag) fold(a *app, env *backend.Env, p backend.Policy) (backend.Policy, error) {
	fold, err := f.read(a, env, p.File)
	if err != nil {
		return p, err
	}
	return fold(p)
}

// files returns the file that the list is read from, if there is one.
func (f givenFlag) files() []string {
	if f.Given != nil && strings.HasPrefix(*f.Given, "@") && *f.Given != "@-" {
		return []string{(*f.Given)[1:]}
	}
	return nil
}

// sides yields the part of list under each prefix that it names.
func sides(list lang.Attrs) iter.Seq[lang.Attrs] {
	prefix := func(name string) string { return strings.SplitAfterN(name, ".", 2)[0] }
	return func(yield func(lang.Attrs) bool) {
		names := slices.Concat(list.Tags, list.Omitted)
		for _, attr := range list.Attributes() {
			names = append(names, attr.Name)
		}
		seen := map[string]bool{}
		for _, name := range names {
			side := prefix(name)
			if !seen[side] && !yield(list.Only(func(name string) bool { return prefix(name) == side })) {
				return
			}
			seen[side] = true
		}
	}
}

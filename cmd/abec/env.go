package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/lang"
)

// envFlags say how policies and attribute lists are read.
type envFlags struct {
	Schema string       `help:"Any .abe file, whose declarations and lets then apply as if imported." placeholder:"FILE"`
	From   lang.Dialect `help:"Syntax of the input: ${enum} (default: ${default})." enum:"${dialects}" default:"abec" placeholder:"SYNTAX"`
}

// env completes config with the flags. Only "option strict" makes it strict.
func (f envFlags) env(a *app, config backend.Config) (*backend.Env, error) {
	config.FS, config.Dialect, config.Lenient = hostFS{}, f.From, true
	if f.Schema != "" {
		src, err := a.readSource(f.Schema, lang.Abec)
		if err != nil {
			return nil, err
		}
		if src.Text == "" {
			return nil, fmt.Errorf("the schema %s is empty", src.Name)
		}
		config.SchemaFile, config.Schema = src.Name, src.Text
	}
	return backend.NewEnv(config)
}

// readIn reads a file, or standard input for "-", as a source of env.
func (a *app) readIn(env *backend.Env, path string) (lang.Source, error) {
	src, err := a.readSource(path, "")
	src = env.Source(src.Name, src.Text)
	for _, other := range lang.Dialects() {
		// Most of OpenABE's policies are valid abec too, but are then judged on other lists.
		if err == nil && src.Dialect == lang.Abec && other != lang.Abec && strings.EqualFold(filepath.Ext(path), other.Extension()) {
			a.note(fmt.Sprintf("%s is read as abec source; for the syntax that its name suggests, give --from %s", path, other))
		}
	}
	return src, err
}

// exprSource returns the text of -e as a source of env. A path is a valid tag,
// so one that is meant as a file would otherwise pass in silence.
func (a *app) exprSource(env *backend.Env, text string) (lang.Source, error) {
	const name = "<expr>"
	if text != "-" && regularFile(text, nil) != nil {
		a.note(fmt.Sprintf("-e takes %s as the policy itself, and does not read the file of that name", text))
	}
	return env.Source(name, text), checkText(name, []byte(text))
}

// listSource returns an attribute list from the command line: the list itself,
// @FILE, or - for standard input.
func (a *app) listSource(env *backend.Env, arg string) (lang.Source, error) {
	if path, ok := strings.CutPrefix(arg, "@"); ok || arg == "-" {
		return a.readIn(env, path)
	}
	if regularFile(arg, os.Stdin) != nil {
		a.note(fmt.Sprintf("%s is taken as the list itself; to read the file of that name, write @%[1]s", arg))
	}
	return env.Source("<attrs>", arg), nil
}

// readAttrs parses a [app.listSource], and prints its warnings.
func (a *app) readAttrs(env *backend.Env, arg string) (lang.Attrs, error) {
	src, err := a.listSource(env, arg)
	if err != nil {
		return lang.Attrs{}, err
	}
	list, err := env.ReadAttrs(src.Name, src.Text)
	a.warn(list.Warnings)
	return list, err
}

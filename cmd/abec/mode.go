package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
)

// modeFlags serves the commands that take a policy in one mode and an attribute
// list in the other. The authority's key says which.
type modeFlags struct {
	// given names the flags on the command line, as against their defaults.
	given []string
}

// AfterApply is called by kong.
func (f *modeFlags) AfterApply(command *kong.Context) error { //nolint:unparam // kong needs this signature
	for _, step := range command.Path {
		if step.Flag != nil {
			f.given = append(f.given, step.Flag.Name)
		}
	}
	return nil
}

// listFlags are all the flags that make sense without a policy.
var listFlags = []string{"master", "public", "output", "force", "key", "attrs", "schema", "from", "encoding"}

// misfit returns what on the command line does not suit a command that takes a
// list, or else a policy. It returns "" if all does.
func (f *modeFlags) misfit(takesList, hasPolicy bool) string {
	hasList := slices.Contains(f.given, "attrs")
	switch other := slices.IndexFunc(f.given, func(name string) bool { return !slices.Contains(listFlags, name) }); {
	case !takesList && hasList:
		return "a policy, not --attrs"
	case !takesList && !hasPolicy && slices.Contains(f.given, "policy"):
		return "a policy from --to FILE or -e TEXT; --policy only picks one of those by name"
	case !takesList && !hasPolicy:
		return "a policy from --to FILE or -e TEXT"
	case !takesList:
		return ""
	case hasPolicy:
		return "--attrs, not a policy"
	case other >= 0:
		return "--attrs and no policy, so --" + f.given[other] + " does not apply"
	case !hasList:
		return "--attrs"
	}
	return ""
}

// config leaves the encoding to the authority's mode, unless it was given.
func (f *modeFlags) config(options *compileFlags) backend.Config {
	config := options.config("")
	if !slices.Contains(f.given, "encoding") {
		config.Encoding = ""
	}
	return config
}

// wrongMode words a misfit, and shows the command that suits the authority.
func wrongMode(key string, mode native.Mode, verb, misfit, command string) error {
	hint := "hint: abec " + verb + " " + command
	if strings.Contains(misfit, ", not ") {
		other := map[native.Mode]native.Mode{native.KeyPolicy: native.CiphertextPolicy, native.CiphertextPolicy: native.KeyPolicy}[mode]
		hint += fmt.Sprintf("\nhint: for the other way round, make an authority with 'abec setup --mode %s'", other)
	}
	return fmt.Errorf("%s is of a %s authority, for which %s takes %s\n%s", key, mode.Name(), verb, misfit, hint)
}

// listFiles returns the files that an attribute list and its schema are read from.
func listFiles(env *backend.Env, list, schemaPath string) (files []string) {
	if schema := env.Source("", "").Schema; schema != nil {
		files = inputFiles(schemaPath, schema)
	}
	if path, ok := strings.CutPrefix(list, "@"); ok || path == "-" {
		files = append(files, path)
	}
	return files
}

// modeHelp ends the help of a command with modeFlags.
const modeHelp = "Keys and files need the same declarations and encoding."

package main

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// verb is one command of abec.
type verb struct {
	group, name, summary string
	// command points to the verb's flags, as kong reads them.
	command interface {
		// Help returns details and an example.
		Help() string
		Run(*app) error
	}
}

func verbs() []verb {
	return []verb{
		{"Compile", "compile", "Compile a policy to a smaller one, proved equivalent.", &compileCmd{}},
		{"Compile", "attrs", "Print the attribute list that goes with a target.", &attrsCmd{}},
		{"Compile", "eval", "Say whether a policy allows an attribute list, and why.", &evalCmd{}},
		{"Compile", "optimize", "Minimise monotone formulas, one a line.", &optimizeCmd{}},
		{"Check", "lint", "Find mistakes in policies.", &lintCmd{}},
		{"Check", "test", "Run the test lines of policies, on the source and on the compiled circuit.", &testCmd{}},
		{"Check", "fmt", "Format policies, or convert them to the abec language.", &fmtCmd{}},
		{"Check", "diff", "Prove how two versions of a policy file differ in what they allow.", &diffCmd{}},
		{"Encrypt", "cost", "Show the bytes of keys and files under each encoding, and what to declare.", &costCmd{}},
		{"Check", "lsp", "Serve an editor: findings as you type, completion, navigation and shares.", &lspCmd{}},
		{"Encrypt", "setup", "Create an authority: a public key and a master key.", &setupCmd{}},
		{"Encrypt", "keygen", "Issue a key for a policy, or for attributes.", &keygenCmd{}},
		{"Encrypt", "encrypt", "Encrypt a file under attributes, or to a policy.", &encryptCmd{}},
		{"Encrypt", "decrypt", "Decrypt a file, if the key is allowed to.", &decryptCmd{}},
		{"Encrypt", "inspect", "Describe a key or an encrypted file.", &inspectCmd{}},
		{"Encrypt", "recipient", "Print a recipient for the age command.", &recipientCmd{}},
		{"Encrypt", "identity", "Print an identity for the age command.", &identityCmd{}},
		{"Other", "gen", "Generate random formulas to measure the optimisers on.", &genCmd{}},
		{"Other", "bench", "Measure the optimisers, or their effect on keys.", &benchCmd{}},
		{"Other", "completion", "Print a shell's completion script.", &completionCmd{}},
	}
}

const description = `Compile readable access policies for attribute-based encryption into smaller ones that provably mean the same.

Example:

    abec compile -e '(Cardiology or Neurology) and Year <= 2022' --target openabe

Exit codes: 0 done or yes; 1 no (denied, findings, differs); 2 bad input or usage.`

// newParser returns the grammar of the command line. Building it is much of a
// short run, so it leaves out the other verbs if first, the first argument, is one.
func newParser(a *app, first string) *kong.Kong {
	options := []kong.Option{
		kong.Name("abec"),
		kong.Description(description),
		kong.Vars{
			"version": "abec " + backend.Version(), "dialects": enum(lang.Dialects()), "encodings": enum(lang.Encodings()),
			"targets": enum(backend.Targets()), "heuristics": enum(compiler.Heuristics()), "efforts": enum(compiler.Efforts()),
			"cpEncoding": string(native.CiphertextPolicy.DefaultEncoding()),
		},
		kong.Exit(func(int) { os.Exit(a.exit(a.stdout.err)) }), // after --help or --version
		kong.Writers(a.stdout, a.stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.KindMapper(reflect.String, kong.MapperFunc(verbatim)),
		kong.WithHyphenPrefixedParameters(true), // -e '-5 < Temp'
	}
	wanted := verbs()
	if i := slices.IndexFunc(wanted, func(v verb) bool { return v.name == first }); i >= 0 {
		wanted = wanted[i : i+1]
	}
	for _, v := range wanted {
		options = append(options, kong.DynamicCommand(v.name, v.summary, v.group, v.command))
	}
	var global struct {
		Version kong.VersionFlag `help:"Print the version and exit."`
	}
	return kong.Must(&global, options...)
}

// verbatim reads a string argument byte for byte. kong's own way turns each byte
// that is not UTF-8 into U+FFFD, so that two names, or two paths, become one.
func verbatim(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(fmt.Sprint(token.Value))
	}
	return err
}

// enum returns the names in a table as kong's enum tag takes them.
func enum[T ~string](names []T) string {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	return strings.Join(words, ",")
}

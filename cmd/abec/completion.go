package main

import (
	"cmp"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/alecthomas/kong"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// The scripts hold no list of commands: they ask abec, so they never go stale.
//
//go:embed completions
var completionScripts embed.FS

type completionCmd struct {
	Shell string  `arg:"" enum:"bash,zsh,fish,powershell" help:"One of ${enum}."`
	Line  *string `hidden:"" help:"Print the completions of a partial command line."`
	Whole string  `hidden:"" help:"The command line with what follows the cursor."`
}

func (*completionCmd) Help() string {
	return `Examples, for the shell's start-up file:

    source <(abec completion bash)
    source <(abec completion zsh)
    abec completion fish | source
    abec completion powershell | Out-String | Invoke-Expression`
}

func (c *completionCmd) Run(a *app) error {
	if c.Line != nil {
		words, quoted := splitLine(*c.Line, c.Shell)
		whole, _ := splitLine(cmp.Or(c.Whole, *c.Line), c.Shell)
		for _, word := range complete(a, words, whole) {
			if word, ok := insertion(word, words[len(words)-1], quoted, c.Shell); ok {
				fmt.Fprintln(a.stdout, word)
			}
		}
		return nil
	}
	script, err := completionScripts.ReadFile("completions/abec." + c.Shell)
	if err == nil {
		_, err = a.stdout.Write(script)
	}
	return err
}

// complete returns the commands, flags or values that could finish the last of
// words. With none, the shell offers file names. whole goes on past the cursor.
func complete(a *app, words, whole []string) []string {
	if len(words) < 2 {
		return nil
	}
	previous, partial := words[len(words)-2], words[len(words)-1]
	if flag, value, ok := strings.Cut(partial, "="); ok && strings.HasPrefix(flag, "--") {
		previous, partial = flag, value
	}

	root := newParser(a, "").Model.Node
	verb := root
	var options []string
	for _, child := range root.Children {
		if len(words) == 2 {
			options = append(options, child.Name)
		} else if child.Name == words[1] {
			verb = child
		}
	}
	for _, arg := range verb.Positional {
		options = append(options, enumOf(arg)...)
	}
	for _, flag := range slices.Concat(verb.AllFlags(true)...) {
		if takesValue(flag, previous) {
			switch flag.Name {
			case "policy":
				options = policyNames(a, operands(verb, whole))
			case "disable":
				options = ruleLists(partial)
			default:
				options = enumOf(flag.Value)
			}
			break
		}
		if strings.HasPrefix(partial, "-") {
			options = append(options, "--"+flag.Name)
		}
	}
	return slices.DeleteFunc(options, func(o string) bool { return !strings.HasPrefix(o, partial) })
}

func enumOf(v *kong.Value) []string {
	return slices.DeleteFunc(v.EnumSlice(), func(s string) bool { return s == "" })
}

func takesValue(flag *kong.Flag, word string) bool {
	return !flag.IsBool() && (word == "--"+flag.Name || word == "-"+string(flag.Short))
}

// operands returns the words after the verb that are neither flags nor their values.
func operands(verb *kong.Node, words []string) (found []string) {
	flags := slices.Concat(verb.AllFlags(false)...)
	for i := 2; i < len(words); i++ {
		isValue := slices.ContainsFunc(flags, func(flag *kong.Flag) bool { return takesValue(flag, words[i-1]) })
		if !isValue && words[i] != "" && !strings.HasPrefix(words[i], "-") {
			found = append(found, words[i])
		}
	}
	return found
}

// policyNames returns those in some files and folders, even if they have errors.
func policyNames(a *app, paths []string) (names []string) {
	for i, path := range paths {
		if rest, ok := strings.CutPrefix(path, "~/"); ok {
			home, _ := os.UserHomeDir()
			paths[i] = filepath.Join(home, rest)
		}
	}
	paths, _ = findSources(paths, lang.Abec)
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue // a pipe would hang the shell
		}
		src, err := a.readSource(path, lang.Abec)
		if err != nil {
			continue
		}
		file := lang.Analyze(src)
		for _, def := range slices.Concat(file.Policies, file.Faulty) {
			isPolicy := def.Expr != nil || strings.HasPrefix(strings.ToLower(file.Excerpt(def.Span)), "policy")
			if isPolicy && def.Name != "" && !strings.ContainsFunc(def.Name, func(r rune) bool { return !unicode.IsGraphic(r) }) {
				names = append(names, def.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// ruleLists returns a list of rules with each that could be its last.
func ruleLists(list string) (lists []string) {
	head := list[:strings.LastIndex(list, ",")+1]
	for _, r := range lint.Rules() {
		if !slices.Contains(strings.Split(head, ","), r.Name) && (lint.Options{Disable: []string{r.Name}}).Validate() == nil {
			lists = append(lists, head+r.Name)
		}
	}
	return lists
}

// splitLine returns the words of a line without their quotes, the last of them
// perhaps empty, and whether a quote is still open.
func splitLine(line, shell string) (words []string, quoted bool) {
	escape := '\\'
	if shell == "powershell" {
		escape = '`'
	}
	var word []rune
	var quote rune
	escaped := false
	for _, r := range line {
		switch {
		case escaped:
			word, escaped = append(word, r), false
		case r == escape && quote != '\'':
			escaped = true
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, word = r, append([]rune{}, word...) // '' is a word
		case quote != 0 || !unicode.IsSpace(r):
			word = append(word, r)
		case word != nil:
			words, word = append(words, string(word)), nil
		}
	}
	return append(words, string(word)), quote != 0
}

var shellSpecial = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^\pL\pN_,.:/+-]`) })

// insertion returns what a shell must put in place of the word typed so far. A
// name comes from a file, so none of it may reach the line as shell syntax.
func insertion(word, typed string, quoted bool, shell string) (text string, ok bool) {
	switch {
	case shell == "bash" && quoted:
		return word, !strings.ContainsAny(word, "'\"`$!\\")
	case shell == "bash":
		// Bash replaces only what follows the last colon.
		if flag, value, ok := strings.Cut(typed, "="); ok && strings.HasPrefix(flag, "--") {
			typed = value
		}
		return shellSpecial().ReplaceAllString(word[strings.LastIndex(typed, ":")+1:], `\$0`), true
	case shell == "powershell" && shellSpecial().MatchString(word):
		return "'" + word + "'", !strings.ContainsAny(word, "'‘’‚‛") // all of them close the quote
	}
	return word, true // zsh and fish quote what they insert
}

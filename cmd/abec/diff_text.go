package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/abec/internal/changes"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

const cutsOff = "cuts old keys off from new ciphertexts"

func (c *diffCmd) print(a *app, r *changes.Report) (err error) {
	switch {
	case c.Format == "github":
		c.printGitHub(a.stdout, r)
		return nil
	case c.Format == "markdown":
		c.printMarkdown(a.stdout, r)
	case r.Files == nil && len(r.Errors) > 0: // nothing was compared
	case c.Format == "json":
		err = c.printJSON(a.stdout, r)
	default:
		c.printText(a.stdout, r)
	}
	for _, fault := range r.Errors {
		a.report(fault)
	}
	return err
}

// distinctErrors gives each diagnostic an error of its own, and drops the repeats
// that come from a faulty file with many importers.
func distinctErrors(errs []error) (distinct []error) {
	seen := map[lang.Diagnostic]bool{}
	for _, err := range errs {
		diagnostics, ok := errors.AsType[lang.Diagnostics](err)
		if !ok {
			distinct = append(distinct, err)
		}
		for _, d := range diagnostics {
			key := d
			if key.File = filepath.Clean(d.File); !seen[key] {
				seen[key], distinct = true, append(distinct, lang.Diagnostics{d})
			}
		}
	}
	return distinct
}

func (c *diffCmd) printText(out *stream, r *changes.Report) {
	policies := r.Policies
	for _, f := range r.Files {
		note := map[changes.Status]string{changes.Added: ": added", changes.Removed: ": removed", changes.Failed: ": " + out.paint(red, "not compared in full")}
		if note[f.Status] == "" && (len(policies) == 0 || policies[0].Path != f.Path) {
			note[f.Status] = ": no policies to compare"
		}
		fmt.Fprintln(out, showPath(f.Path)+note[f.Status])
		for ; len(policies) > 0 && policies[0].Path == f.Path; policies = policies[1:] {
			c.printPolicy(out, "  ", policies[0])
		}
	}
	for _, p := range policies {
		c.printPolicy(out, "", p)
	}
	for _, b := range r.Breaks {
		if r.Files != nil {
			fmt.Fprint(out, showPath(showPlace(b.At)), ": ")
		}
		fmt.Fprintf(out, "%s: %s\n  %s\n", lang.Quote(b.Name), out.paint(red, cutsOff), strings.Join(breakDetails(b, plain), "\n  "))
	}
}

func (c *diffCmd) printPolicy(out *stream, indent string, p changes.Policy) {
	shade := yellow
	if p.Verdict == compiler.Equivalent {
		shade = green
	} else if p.Gained != nil {
		shade = red
	}
	fmt.Fprintln(out, indent+headline(p, out.paint(shade, string(p.Verdict))))
	for _, line := range c.witnesses(p, plain) {
		fmt.Fprintln(out, indent+"  "+line)
	}
}

// headline returns a verdict with the policy's name, and where it moved from.
func headline(p changes.Policy, verdict string) string {
	if p.Name != "" {
		verdict = lang.Quote(p.Name) + ": " + verdict
	}
	if p.MovedFrom != "" {
		verdict += ", moved from " + showPath(p.MovedFrom)
	}
	return verdict
}

// plain is the quoting of a format in which users' text means nothing.
func plain(text string) string { return text }

// witnesses returns the lines that show a verdict, with users' text put through quote.
func (c *diffCmd) witnesses(p changes.Policy, quote func(string) string) (lines []string) {
	add := func(w *compiler.Witness, allower, other string) {
		if w == nil {
			return
		}
		lines = append(lines, "only "+allower+" allows: "+quote(c.spell(w.Attrs)))
		if w.Refusal != "" {
			lines = append(lines, "  "+other+" cannot read this list: "+quote(w.Refusal))
		}
		if w.Caveat != "" {
			lines = append(lines, "  "+quote(w.Caveat))
		}
		if !w.Smallest {
			lines = append(lines, "  a shorter list may exist")
		}
	}
	add(p.Gained, "new", "old")
	add(p.Lost, "old", "new")
	return lines
}

func breakDetails(b changes.Break, quote func(string) string) []string {
	return []string{"was: " + quote(b.Old), "now: " + quote(cmp.Or(b.New, "not declared")), quote(b.Reason)}
}

func showPlace(at changes.Place) string {
	file := filepath.ToSlash(at.File)
	if at.Span.Start.Line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, at.Span.Start.Line)
}

// showPath quotes a path that could otherwise break its line or hide a part of it.
func showPath(path string) string {
	if strings.ContainsFunc(path, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(path)
	}
	return path
}

// spell returns a list as "abec eval" reads it with the same --from.
func (c *diffCmd) spell(list lang.Attrs) string {
	own := backend.Target(c.Env.From.Target())
	if own == "" {
		return list.String()
	}
	if env, err := backend.NewEnv(backend.Config{Target: own, Lenient: true}); err == nil {
		if text, err := env.Spell(list); err == nil {
			return text
		}
	}
	// The dialect's library cannot spell it, but keys for other targets can meet it.
	object := map[string]json.RawMessage{}
	for _, tag := range list.Tags {
		object[tag] = json.RawMessage("true")
	}
	for _, v := range list.Values {
		value := v.Attr.Type.Format(v.N)
		if v.Attr.Type.Kind == lang.Date {
			value = `"` + value + `"`
		}
		object[v.Attr.Name] = json.RawMessage(value)
	}
	text, _ := json.Marshal(object) // numbers, dates and true are all valid JSON
	return string(text)
}

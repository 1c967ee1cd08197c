package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/abec/abec/cmd/abec/internal/changes"
	"github.com/abec/abec/cmd/abec/internal/report"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// printGitHub writes an annotation for each change. It is an error if it fails the run.
func (c *diffCmd) printGitHub(out *stream, r *changes.Report) {
	annotate := func(level report.Level, fails bool, at changes.Place, title, head string, details []string) {
		if fails {
			level = report.Error
		}
		// The job's log shows the message alone, so that names the file too.
		message := strings.Join(append([]string{showPlace(at) + ": " + head}, details...), "\n")
		fmt.Fprintln(out, report.Annotation{Level: level, File: at.File, Span: at.Span, Title: title, Message: message})
	}
	for _, err := range r.Errors {
		annotateError(out, err)
	}
	for _, b := range r.Breaks {
		annotate(report.Warning, c.NoBreaks || !c.gated(), b.At, "break", lang.Quote(b.Name)+": "+cutsOff, breakDetails(b, plain))
	}
	for _, p := range r.Policies {
		level, fails := report.Notice, !c.gated() && p.Verdict != compiler.Equivalent
		if p.NewAccess() {
			level, fails = report.Warning, fails || c.NoNewAccess
		}
		if changed(p) {
			annotate(level, fails, p.At, string(p.Verdict), headline(p, string(p.Verdict)), c.witnesses(p, plain))
		}
	}
	fmt.Fprintln(out, "abec diff:", conclusion(r))
}

func changed(p changes.Policy) bool { return p.Verdict != compiler.Equivalent || p.MovedFrom != "" }

// annotateError writes an error for GitHub Actions, at its places if it has any.
func annotateError(out *stream, err error) {
	diagnostics, ok := errors.AsType[lang.Diagnostics](err)
	if !ok {
		fmt.Fprintln(out, report.Annotation{Level: report.Error, Title: "abec", Message: err.Error()})
	}
	for _, d := range diagnostics {
		fmt.Fprintln(out, report.Annotate(d))
	}
}

// conclusion sums a report up in a few words.
func conclusion(r *changes.Report) string {
	var found []string
	if len(r.Errors) > 0 {
		found = append(found, "not everything could be compared")
	}
	if r.NewAccess() {
		found = append(found, "new access")
	}
	if len(r.Breaks) > 0 {
		found = append(found, "old keys cut off")
	}
	switch {
	case len(found) > 0:
		return strings.Join(found, ", ")
	case r.Differs():
		return "less access, and none that is new"
	}
	return "no change in access"
}

// printMarkdown writes a report for a pull request. All users' text is in code spans.
func (c *diffCmd) printMarkdown(out *stream, r *changes.Report) {
	code := report.MarkdownCode
	section := func(title string, items []string) {
		if len(items) > 0 {
			fmt.Fprintf(out, "\n#### %s\n\n- %s\n", title, strings.Join(items, "\n- "))
		}
	}
	item := func(head string, details []string) string {
		for _, line := range details {
			text := strings.TrimLeft(line, " ")
			head += "\n  " + line[:len(line)-len(text)] + "- " + text
		}
		return head
	}
	var faults, wider, breaks, others, files []string
	for _, err := range r.Errors {
		first, _, _ := strings.Cut(err.Error(), "\n |") // without the quoted source
		faults = append(faults, code(first))
	}
	for _, b := range r.Breaks {
		breaks = append(breaks, item(code(lang.Quote(b.Name))+" in "+code(showPlace(b.At)), breakDetails(b, code)))
	}
	for _, p := range r.Policies {
		head := code(showPlace(p.At)) + ": **" + string(p.Verdict) + "**"
		if p.Name != "" {
			head = code(lang.Quote(p.Name)) + " in " + head
		}
		if p.MovedFrom != "" {
			head += ", moved from " + code(p.MovedFrom)
		}
		if p.NewAccess() {
			wider = append(wider, item(head, c.witnesses(p, code)))
		} else if changed(p) {
			others = append(others, item(head, c.witnesses(p, code)))
		}
	}
	for _, f := range r.Files {
		if f.Status != changes.Kept {
			files = append(files, code(f.Path)+": "+string(f.Status))
		}
	}
	fmt.Fprintln(out, "### Policies:", conclusion(r))
	section("Not compared", faults)
	section("New access", wider)
	section("Old keys cut off", breaks)
	section("Other changes", others)
	section("Files", files)
	if same := len(r.Policies) - len(wider) - len(others); same > 0 {
		fmt.Fprintf(out, "\nProved unchanged: %d of %d.\n", same, len(r.Policies))
	}
}

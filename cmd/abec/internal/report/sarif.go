package report

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// The part of SARIF 2.1.0 that abec uses.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool        sarifTool         `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		ColumnKind  string            `json:"columnKind"`
		Results     []sarifResult     `json:"results"`
	}
	sarifTool struct {
		Driver sarifDriver `json:"driver"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID            string     `json:"id"`
		Description   sarifText  `json:"shortDescription"`
		Full          sarifText  `json:"fullDescription"`
		Help          sarifHelp  `json:"help"`
		HelpURI       string     `json:"helpUri"`
		Configuration sarifLevel `json:"defaultConfiguration"`
	}
	sarifHelp struct {
		Text     string `json:"text"`
		Markdown string `json:"markdown"`
	}
	sarifLevel struct {
		Level lang.Severity `json:"level"`
	}
	sarifInvocation struct {
		Successful    bool                `json:"executionSuccessful"`
		Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		sarifLevel
		Message sarifText `json:"message"`
	}
	sarifResult struct {
		RuleID string `json:"ruleId"`
		sarifLevel
		Message   sarifText       `json:"message"`
		Locations []sarifLocation `json:"locations"`
		Related   []sarifLocation `json:"relatedLocations,omitempty"`
		Fixes     []sarifFix      `json:"fixes,omitempty"`
	}
	sarifLocation struct {
		ID       int           `json:"id,omitempty"`
		Physical sarifPhysical `json:"physicalLocation"`
		Message  sarifText     `json:"message,omitzero"`
	}
	sarifPhysical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   sarifRegion   `json:"region"`
	}
	sarifArtifact struct {
		URI string `json:"uri"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"`
	}
	sarifFix struct {
		Description sarifText     `json:"description"`
		Changes     []sarifChange `json:"artifactChanges"`
	}
	sarifChange struct {
		Artifact     sarifArtifact      `json:"artifactLocation"`
		Replacements []sarifReplacement `json:"replacements"`
	}
	sarifReplacement struct {
		Deleted  sarifRegion `json:"deletedRegion"`
		Inserted sarifText   `json:"insertedContent"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
)

const (
	sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	ruleDocs    = "https://github.com/abec/abec/blob/main/docs/lint.md#"
)

// SARIF writes a SARIF 2.1.0 log for a run of the given version of abec.
// failures are the errors that kept files from being linted.
func SARIF(w io.Writer, findings lint.Findings, failures []error, version string) error {
	run := sarifRun{
		Tool:        sarifTool{sarifDriver{Name: "abec", Version: version}},
		Invocations: []sarifInvocation{{Successful: len(failures) == 0}},
		ColumnKind:  "unicodeCodePoints",
		Results:     make([]sarifResult, len(findings)),
	}
	for _, r := range lint.Rules() {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, rule(r))
	}
	for _, err := range failures {
		run.Invocations[0].Notifications = append(run.Invocations[0].Notifications, sarifNotification{sarifLevel{lang.Error}, message(err.Error())})
	}
	for i, f := range findings {
		run.Results[i] = result(f)
	}
	return encode(w, sarifLog{sarifSchema, "2.1.0", []sarifRun{run}})
}

// rule has all that GitHub requires of one. The examples stay in the manual, to
// which the help links.
func rule(r lint.Rule) sarifRule {
	link := ruleDocs + r.Name
	full, advice := r.Summary+" This stops the policy from compiling.", "It cannot be silenced."
	if (lint.Options{Disable: []string{r.Name}}).Validate() == nil {
		full = r.Summary + " Check it before any key is issued, since none can be recalled."
		advice = fmt.Sprintf("If it is meant, end the line with `// abec:ignore %s`, or lint with `--disable %[1]s`.", r.Name)
	}
	return sarifRule{
		ID: r.Name, Description: sarifText{r.Summary}, Full: sarifText{full}, HelpURI: link, Configuration: sarifLevel{r.Severity},
		Help: sarifHelp{
			Text:     full + " " + advice + " For a bad and a good example, see " + link,
			Markdown: full + " " + advice + " See [a bad and a good example](" + link + ").",
		},
	}
}

func result(f lint.Finding) sarifResult {
	file := sarifArtifact{uri(f.File)}
	r := sarifResult{
		RuleID: f.Code, sarifLevel: sarifLevel{f.Severity}, Message: message(fullText(f.Diagnostic)),
		Locations: []sarifLocation{{Physical: sarifPhysical{file, region(f.Span)}}},
	}
	for i, related := range f.Related {
		other := sarifArtifact{uri(cmp.Or(related.File, f.File))}
		r.Related = append(r.Related, sarifLocation{i + 1, sarifPhysical{other, region(related.Span)}, message(related.Message)})
	}
	if f.Fix != nil {
		change := sarifChange{Artifact: file}
		for _, e := range f.Fix.Edits {
			change.Replacements = append(change.Replacements, sarifReplacement{region(e.Span), sarifText{e.Text}})
		}
		r.Fixes = []sarifFix{{message(f.Fix.Message), []sarifChange{change}}}
	}
	return r
}

// In a SARIF message, braces mark a placeholder and brackets a link.
var escapeSARIF = strings.NewReplacer("{", "{{", "}", "}}", "[", `\[`, "]", `\]`)

func message(text string) sarifText { return sarifText{escapeSARIF.Replace(text)} }

func region(s lang.Span) sarifRegion {
	return sarifRegion{s.Start.Line, s.Start.Column, s.End.Line, s.End.Column}
}

// uri returns a path as a URI reference, relative if the path is.
func uri(path string) string {
	u := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		u.Scheme, u.Path = "file", "/"+strings.TrimPrefix(u.Path, "/")
	}
	return u.String()
}

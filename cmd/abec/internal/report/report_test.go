package report

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

var (
	span    = lang.Span{Start: lang.Pos{Line: 2, Column: 3}, End: lang.Pos{Line: 2, Column: 7}}
	awkward = lint.Findings{{
		Diagnostic: lang.Diagnostic{
			File: "a:b,c\n%#.abe", Span: span, Severity: lang.Warning, Code: "redundant",
			Message: "{1} 100%\r\n::error::[x](1)", Hint: "h",
		},
		Related: []lint.Related{{Span: span, Message: "r"}},
		Fix:     &lint.Fix{Message: "f", Edits: []lint.Edit{{Span: span, Text: "{2}"}}},
	}}
)

func TestGitHub(t *testing.T) {
	var b strings.Builder
	if err := GitHub(&b, awkward); err != nil {
		t.Fatal(err)
	}
	want := "::warning file=a%3Ab%2Cc%0A%25#.abe,line=2,endLine=2,col=3,endColumn=6,title=redundant::{1} 100%25%0D%0A::error::[x](1)%0Ahint: h\n"
	if diff := cmp.Diff(want, b.String()); diff != "" {
		t.Error(diff)
	}
}

func TestMarkdownCode(t *testing.T) {
	for text, want := range map[string]string{
		"@team #1 <b>|*x*": "`@team #1 <b>|*x*`",
		"a`b``c":           "```a`b``c```",
		"`a":               "`` `a ``",
		"a\n# b\u202e":     "`a\\n# b\\u202e`",
	} {
		if got := MarkdownCode(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

// GitHub requires these texts, and takes at most 1,000 characters of a description.
func TestSARIFRules(t *testing.T) {
	var b strings.Builder
	type text struct{ Text string }
	type rule struct {
		ID                                      string
		ShortDescription, FullDescription, Help text
	}
	var log struct {
		Runs []struct {
			Tool struct{ Driver struct{ Rules []rule } }
		}
	}
	if err := errors.Join(SARIF(&b, nil, nil, "v1"), json.Unmarshal([]byte(b.String()), &log)); err != nil {
		t.Fatal(err)
	}
	rules := log.Runs[0].Tool.Driver.Rules
	if len(rules) != len(lint.Rules()) {
		t.Errorf("%d rules", len(rules))
	}
	for _, r := range rules {
		full, help := r.FullDescription.Text, r.Help.Text
		if r.ShortDescription.Text == "" || full == "" || len(full) > 1000 || !strings.HasSuffix(help, "lint.md#"+r.ID) {
			t.Errorf("incomplete: %+v", r)
		}
		if advised := strings.Contains(help, "abec:ignore "+r.ID); r.ID == "syntax" && advised || r.ID == "redundant" && !advised {
			t.Errorf("wrong advice: %s", help)
		}
	}
}

func TestSARIF(t *testing.T) {
	var b strings.Builder
	if err := SARIF(&b, awkward, []error{errors.New("unreadable")}, "v1"); err != nil {
		t.Fatal(err)
	}
	type run struct{ Invocations, Results any }
	var got struct{ Runs []run }
	var want run
	const (
		file   = `"artifactLocation": {"uri": "./a:b,c%0A%25%23.abe"}`
		region = `{"startLine": 2, "startColumn": 3, "endLine": 2, "endColumn": 7}`
		place  = `"physicalLocation": {` + file + `, "region": ` + region + `}`
	)
	err := errors.Join(json.Unmarshal([]byte(b.String()), &got), json.Unmarshal([]byte(`{
		"invocations": [{"executionSuccessful": false, "toolExecutionNotifications": [{"level": "error", "message": {"text": "unreadable"}}]}],
		"results": [{
			"ruleId": "redundant", "level": "warning",
			"message": {"text": "{{1}} 100%\r\n::error::\\[x\\](1)\nhint: h"},
			"locations": [{`+place+`}],
			"relatedLocations": [{"id": 1, `+place+`, "message": {"text": "r"}}],
			"fixes": [{"description": {"text": "f"}, "artifactChanges": [{`+file+`,
				"replacements": [{"deletedRegion": `+region+`, "insertedContent": {"text": "{2}"}}]}]}]
		}]}`), &want))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]run{want}, got.Runs); diff != "" {
		t.Error(diff)
	}
}

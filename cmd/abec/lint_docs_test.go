package main

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/lint"
)

// ruleExamples completes the examples of docs/lint.md.
var ruleExamples = map[string]struct {
	mended     string // has no finding, under the example's flags
	bad, flags string // an example that the page gives in words
	newFlags   string // the flags, where mending changes those
}{
	"syntax":               {mended: "Doctor and (Nurse or Midwife)"},
	"encoding":             {mended: "Médecin", bad: "M\xe9decin"},
	"import":               {mended: "tag Doctor"},
	"type":                 {mended: "attr Contract: enum(employee, intern, contractor); Staff and Contract != contractor"},
	"limit":                {mended: nested(100), bad: nested(1001)},
	"out-of-range":         {mended: "attr Month: 1..12; Month == 12"},
	"reversed-range":       {mended: "attr Month: 1..12; Month in {11..12, 1..2}"},
	"impossible-threshold": {mended: "2 of (Doctor, Nurse, Auditor)"},
	"never-satisfiable":    {mended: "attr Year: 1900..2155; Auditor or Year < 2000 or Year > 2010"},
	"empty-range":          {mended: "attr Floor: 1..9; Auditor or 2 <= Floor <= 3"},
	"any-value":            {mended: "attr Age: 0..127; Doctor and Age >= 18"},
	"redundant":            {mended: "attr Year: 1900..2155; Year >= 2000 or (Year >= 1990 and Auditor)"},
	"trivial-threshold":    {mended: "Doctor or Nurse"},
	"counted-twice":        {mended: "2 of (Doctor, Nurse, Auditor)"},
	"exclusive-range":      {mended: "attr Floor: 1..9; Floor in 3..4"},
	"mixed-and-or":         {mended: "Auditor or (Doctor and Ward_7)"},
	"near-miss":            {mended: "Cardiology and (Ward_7 or Ward_8)"},
	"confusable":           {mended: "Admin or Хирург", bad: "\u0410dmin or Auditor"},
	"invisible-character":  {mended: "Admin or Auditor", bad: "\"Ad\u200bmin\" or Auditor"},
	"tag-and-number":       {mended: "attr Year: 1900..2155; Year == 2022 or Year <= 2020"},
	"unused":               {mended: "tag Doctor, OnCall; Doctor and OnCall"},
	"undeclared-number":    {mended: "attr Month: 1..12; Month in 2..5"},
	"undeclared-attribute": {mended: `Doctor; test denies "Nurse"`},
	"lookalike-tag":        {mended: "attr Dept: enum(cardio, neuro, onco); Dept in {cardio, neuro}"},
	"quoted-attribute":     {mended: "attr id: string; attr owner: string; id == owner"},
	"max-shares":           {mended: "attr Age: 0..127; Age >= 18"},
	"target-unsupported":   {mended: `"kim+lab@example.org"`, newFlags: "--target openabe-bits"},
	"openabe-two-values":   {mended: "Floor:5 and Floor:10"},
	"openabe-time-zone":    {mended: "Issued >= 2024-01-31", newFlags: "--target openabe-bits"},
	"openabe-time-name":    {mended: "Issued > May 1, 2016", newFlags: "--from openabe --disable openabe-time-zone"},
	"openabe-double-colon": {mended: "Dept:cardio"},
	"openabe-one-name":     {mended: "RED and BLUE"},
	"openabe-width":        {mended: "x > 3#4\nx < 9#4", bad: "x > 3#4\nx < 9#8", flags: "--from openabe"},
	"unproved":             {mended: "attr p1: 1..30; attr p2: 1..30; Staff and p1 <= 15 and p2 > 15", bad: pigeonholes(30)},
	"bad-ignore":           {mended: "Doctor or Doctor // abec:ignore redundant"},
}

func nested(depth int) string {
	return strings.Repeat("(", depth) + "Doctor" + strings.Repeat(")", depth)
}

// pigeonholes asks for one more person than there are rooms, no two together.
func pigeonholes(rooms int) string {
	var b strings.Builder
	for p := range rooms + 1 {
		fmt.Fprintf(&b, "attr p%d: 1..%d\n", p+1, rooms)
	}
	for room := range rooms {
		fmt.Fprintf(&b, "%d of (", rooms)
		for p := range rooms + 1 {
			fmt.Fprintf(&b, "p%d != %d, ", p+1, room+1)
		}
		b.WriteString(") and\n")
	}
	return b.String() + "Staff"
}

var (
	ruleRow     = regexp.MustCompile("(?m)^\\| <a name=\"(.*?)\"></a>`(.*?)` \\| (\\w+) \\| .* \\| (.*) \\|\r?$")
	exampleCell = regexp.MustCompile("^`([^`]*)`(?: with `([^`]*)`)?$")
)

// TestLintDocs requires docs/lint.md to have a row for each rule, with the anchor that
// SARIF links to, whose example has that finding and once mended has none at all.
func TestLintDocs(t *testing.T) {
	rows := ruleRow.FindAllStringSubmatch(readFile(t, root+"/docs/lint.md"), -1)
	rules := lint.Rules()
	if len(rows) != len(rules) {
		t.Fatalf("%d rows for %d rules", len(rows), len(rules))
	}
	for i, rule := range rules {
		t.Run(rule.Name, func(t *testing.T) {
			anchor, name, severity, cell := rows[i][1], rows[i][2], rows[i][3], rows[i][4]
			if anchor != rule.Name || name != rule.Name || severity != string(rule.Severity) {
				t.Fatalf("want the %s %s in this row:\n%s", rule.Severity, rule.Name, rows[i][0])
			}
			e := ruleExamples[name]
			if m := exampleCell.FindStringSubmatch(cell); m != nil {
				e.bad, e.flags = m[1], m[2]
			}
			if e.bad == "" || e.mended == "" {
				t.Fatal("want an example, and its mended form in ruleExamples")
			}
			if out, exit := lintText(t, e.bad, e.flags); exit == exitYes || !strings.Contains(out, " ["+name+"]\n") {
				t.Errorf("the example gives exit code %d and:\n%s", exit, out)
			}
			if out, exit := lintText(t, e.mended, cmp.Or(e.newFlags, e.flags)); exit != exitYes || out != "" {
				t.Errorf("the mended example gives exit code %d and:\n%s", exit, out)
			}
		})
	}
}

func lintText(t *testing.T, source, flags string) (output string, exit int) {
	var out strings.Builder
	a := &app{ctx: t.Context(), stdin: strings.NewReader(source), stdout: &stream{w: &out}, stderr: &stream{w: &out}}
	exit = run(a, append([]string{"lint", "-"}, strings.Fields(flags)...))
	return out.String(), exit
}

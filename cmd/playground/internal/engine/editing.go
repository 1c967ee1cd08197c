package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// document converts between the places of package editor and those of the page.
type document struct {
	*editor.Document
	// skipped is 1 if the page's text starts with a byte-order mark.
	skipped int
}

func (s State) open() document {
	d := document{Document: editor.Open(s.source())}
	if strings.HasPrefix(s.Source, "\ufeff") {
		d.skipped = 1
	}
	return d
}

// extent is a part of the source.
type extent struct {
	Start int `json:"start"`
	End   int `json:"end"`
}

func (d document) extent(r editor.Range) extent {
	return extent{d.Text.Units(r.Start) + d.skipped, d.Text.Units(r.End) + d.skipped}
}

func (d document) offset(at int) int { return d.Text.FromUnits(at - d.skipped) }

// outline is what can be told of a source at every keystroke.
type outline struct {
	Highlights []highlight `json:"highlights,omitempty"`
	Policies   []string    `json:"policies,omitempty"`
	Policy     string      `json:"policy"`
	Imports    []imported  `json:"imports,omitempty"`
	// Tests are the chosen policy's that agree with the given values.
	Tests []test `json:"tests,omitempty"`
	// Given is a list that the policy could be given, if it needs one.
	Given string `json:"given"`
}

type highlight struct {
	extent
	Class editor.Class `json:"class"`
}

type imported struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

type test struct {
	List   string `json:"list"`
	Allows bool   `json:"allows"`
}

func (s State) outline() outline {
	d, out := s.open(), outline{}
	for _, h := range d.Highlights() {
		out.Highlights = append(out.Highlights, highlight{d.extent(h.Range), h.Class})
	}
	for _, text := range d.Imports() {
		out.Imports = append(out.Imports, imported{text.Name, text.Content})
	}
	policies := d.Policies()
	for _, p := range policies {
		out.Policies = append(out.Policies, p.Name)
	}
	policy, file := s.pick(policies), d.File
	if policy == nil {
		return out
	}
	out.Policy, out.Given = policy.Name, suggestGiven(file, policy)
	if rest, err := s.subjectOf(file); err == nil {
		file, policy = rest.file, rest.policy
	}
	for _, t := range file.Tests {
		if t.Policy == policy {
			out.Tests = append(out.Tests, test{t.Attrs.String(), t.Allows})
		}
	}
	return out
}

type finding struct {
	extent
	problem
	Severity lang.Severity `json:"severity"`
	Fix      *fix          `json:"fix,omitempty"`
}

// fix replaces one extent, so that one undo takes it back.
type fix struct {
	extent
	Text  string `json:"text"`
	Title string `json:"title"`
	Safe  bool   `json:"safe"`
}

func (s State) findings(ctx context.Context) ([]finding, error) {
	all := []finding{}
	if blank(s.Source) {
		return all, nil
	}
	d := s.open()
	found, err := d.Findings(ctx, lint.Options{Target: s.withDefaults().Target, Compile: s.options()})
	for _, f := range found {
		at := d.Text.Position(f.Start)
		all = append(all, finding{
			extent: d.extent(f.Range), Severity: f.Severity, Fix: d.fix(f.Fix),
			problem: problem{Message: f.Message, Hint: f.Hint, Code: f.Code, Line: at.Line + 1},
		})
	}
	return all, err
}

func (d document) fix(f *editor.Fix) *fix {
	if f == nil || len(f.Edits) == 0 {
		return nil
	}
	whole := editor.Range{Start: f.Edits[0].Start, End: f.Edits[len(f.Edits)-1].End}
	fixed, after := d.Text.Apply(f.Edits...), len(d.Text.Content)-whole.End
	return &fix{d.extent(whole), fixed[whole.Start : len(fixed)-after], f.Title, f.Safe}
}

type section struct {
	Code string `json:"code"`
	Text string `json:"text"`
}

// meterFor keeps the costs that are known for as long as they hold.
func (e *Engine) meterFor(s State) *editor.Meter {
	e.mu.Lock()
	defer e.mu.Unlock()
	if m := e.meter; m == nil || m.Target != s.Target || m.Options.Encoding != s.Encoding || m.Options.Effort != s.Effort {
		e.meter = &editor.Meter{Target: s.Target, Options: s.options()}
	}
	return e.meter
}

func (s State) hover(ctx context.Context, at int, meter *editor.Meter) []section {
	d, sections := s.open(), []section{}
	hover, _ := d.Hover(ctx, d.offset(at), meter)
	for _, part := range hover.Sections {
		sections = append(sections, section(part))
	}
	return sections
}

// completion is the words that could replace an extent.
type completion struct {
	extent
	Words []word `json:"words,omitempty"`
}

type word struct {
	Text   string       `json:"text"`
	Class  editor.Class `json:"class"`
	Detail string       `json:"detail"`
}

const maxWords = 50

// complete offers the words that begin as the one at the cursor does, in any case.
func (s State) complete(at int) completion {
	d := s.open()
	replaced, words := d.Complete(d.offset(at))
	typed := d.Text.Content[replaced.Start:replaced.End]
	plain := func(text string) string { return strings.ToLower(strings.TrimPrefix(text, `"`)) }
	words = slices.DeleteFunc(words, func(c editor.Completion) bool { return !strings.HasPrefix(plain(c.Text), plain(typed)) })
	out := completion{extent: d.extent(replaced)}
	for _, c := range words[:min(len(words), maxWords)] {
		out.Words = append(out.Words, word(c))
	}
	return out
}

// format returns the source in the style of abec fmt.
func (s State) format() (string, error) {
	if blank(s.Source) {
		return "", nil
	}
	return lang.Format(s.source())
}

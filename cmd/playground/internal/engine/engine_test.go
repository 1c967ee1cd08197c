package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/playground/internal/drawing"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func compile(t *testing.T, e *Engine, s State) compiled {
	t.Helper()
	out, err := e.compile(t.Context(), s, nil)
	if err != nil {
		t.Fatalf("%s for %s: %v", s.Name, s.Target, err)
	}
	return out
}

func try(e *Engine, s State) trial { return e.try(s, sides[map[string]bool]{}) }

// checkTests fails unless the verdict and both circuits agree with the test lines.
func checkTests(t *testing.T, s State) {
	t.Helper()
	e, tests := &Engine{}, s.outline().Tests
	compile(t, e, s)
	if len(tests) == 0 {
		t.Errorf("%s: %s has no list to try", s.Name, s.Policy)
	}
	for _, test := range tests {
		s.List = test.List
		got := try(e, s)
		if got.Verdict == nil || got.Verdict.Allowed != test.Allows || len(got.Verdict.Reasons) == 0 || got.Verdict.Spelled == "" {
			t.Fatalf("%s for %s, %s: %+v, %+v", s.Name, s.Target, s.List, got.Verdict, got.Problem)
		}
		for _, d := range []*drawing.Drawing{got.Drawings.Written, got.Drawings.Compiled} {
			if (d.Boxes[0].Light == drawing.Used) != test.Allows {
				t.Errorf("%s for %s, %s: the root is %+v", s.Name, s.Target, s.List, d.Boxes[0])
			}
		}
	}
}

func TestExamples(t *testing.T) {
	c, err := allChoices()
	if err != nil || len(c.Examples) < 7 {
		t.Fatalf("%d examples: %v", len(c.Examples), err)
	}
	for _, s := range c.Examples[:len(c.Examples)-1] {
		s.Effort = compiler.EffortFast
		if found, err := s.findings(t.Context()); err != nil || len(found) > 0 {
			t.Errorf("%s: %v, %+v", s.Name, err, found)
		}
		if v := try(&Engine{}, s).Verdict; v == nil || !v.Allowed {
			t.Errorf("%s starts with the verdict %+v", s.Name, v)
		}
		for _, s.Policy = range s.outline().Policies {
			s.Given = s.outline().Given
			checkTests(t, s)
		}
	}
}

func TestEachTargetAndEncoding(t *testing.T) {
	const numbers = `attr Age: 0..127
policy p = 2 of (A, B, Age >= 18)
test p allows "A|Age=18"
test p denies "A|Age=17"`
	const labels = `attr Dept: enum(a, b, c)
policy p = Dept != c
test p allows "Dept=a"
test p denies "Dept=c"`
	var s State
	for _, s.Target = range backend.Targets() {
		if s.Source = numbers; s.Target == backend.TKN20Labels {
			s.Source = labels
		}
		for _, s.Encoding = range lang.Encodings() {
			checkTests(t, s)
			want, err := backend.Compile(t.Context(), lang.Source{Text: s.Source}, s.Target, compiler.Options{Encoding: s.Encoding})
			if got := compile(t, &Engine{}, s); err != nil || got.Output != want.Text || got.Shares != (sides[int]{want.Result.Before, want.Result.After}) {
				t.Errorf("%s, %s: %v, %+v", s.Target, s.Encoding, err, got)
			}
		}
	}
}

func TestCircuitsAreOfTheStateAsked(t *testing.T) {
	e, s := &Engine{}, State{Source: "A or (A and B)"}
	compile(t, e, s)
	if got := try(e, s); got.Verdict != nil || len(got.Drawings.Written.Boxes) != 5 || len(got.Drawings.Compiled.Boxes) != 1 {
		t.Errorf("without a list: %+v", got)
	}
	if got := try(e, State{Source: "B", List: "A"}); got.Verdict.Allowed || got.Drawings.Compiled != nil {
		t.Errorf("another source: %+v", got)
	}

	// A compile that is overtaken leaves the later one's circuits.
	overtaken := false
	_, err := e.compile(t.Context(), State{Source: ring(9)}, func(compiler.Progress) { overtaken = compile(t, e, s).Proved })
	if err != nil || !overtaken || try(e, s).Drawings.Compiled == nil {
		t.Errorf("overtaken %v: %v", overtaken, err)
	}
}

// ring returns a policy whose search does not end early.
func ring(n int) string {
	terms := make([]string, n)
	for i := range terms {
		terms[i] = fmt.Sprintf("(t%d and t%d and t%d)", i, (i+1)%n, (i+3)%n)
	}
	return strings.Join(terms, " or ")
}

func ask[T any](ctx context.Context, t *testing.T, e *Engine, r request, progress func(compiler.Progress)) (out reply[T]) {
	t.Helper()
	question, err := json.Marshal(r)
	if err == nil {
		err = json.Unmarshal([]byte(e.Answer(ctx, string(question), progress)), &out)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestStopDuringAPause(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r := request{Op: "compile", State: State{Source: ring(30), Effort: compiler.EffortMax}}
	got := ask[compiled](ctx, t, &Engine{Pause: stop}, r, func(compiler.Progress) { time.Sleep(slice) })
	if got.Value == nil || !got.Value.Stopped || !got.Value.Proved {
		t.Errorf("%+v, %+v", got.Value, got.Problem)
	}
}

const relation = `attr user.id: string
attr record.patient: string
policy own = user.id == record.patient
test own allows "user.id=A17|record.patient=A17"
test own denies "user.id=B9|record.patient=A17"
`

func TestGiven(t *testing.T) {
	s := State{Source: relation, List: "user.id=B9|record.patient=B9"}
	if got := try(&Engine{}, s); !got.Verdict.Allowed {
		t.Errorf("both sides in one list: %+v", got.Verdict)
	}
	if s.Given = s.outline().Given; !strings.Contains(s.Given, "user.id") || strings.Contains(s.Given, "record") || len(s.outline().Tests) != 1 {
		t.Fatalf("given %q, the tests are %v", s.Given, s.outline().Tests)
	}
	checkTests(t, s)
	if got := try(&Engine{}, s); got.Verdict.Allowed || len(got.Verdict.Warnings) != 1 {
		t.Errorf("A17's key on B9's record, in a list that names another user: %+v", got.Verdict)
	}
	for _, s.List = range []string{"record.patient=A17", "record.patient=A17|user.id=A17"} {
		if got := try(&Engine{}, s); !got.Verdict.Allowed || len(got.Verdict.Warnings) != 0 {
			t.Errorf("%s: %+v", s.List, got.Verdict)
		}
	}
}

func TestProblems(t *testing.T) {
	for _, c := range []struct {
		request
		want string // is in the problem's file, line, code or message
	}{
		{request{Op: "compile"}, " empty "},
		{request{Op: "cost", State: State{Source: "attr Age: 0..9 // no policy"}}, " empty "},
		{request{Op: "compile", State: State{Source: "\nA and"}}, "policy.abe:2 "},
		{request{Op: "compile", State: State{Source: "import \"../go.mod\"\npolicy p = A"}}, "policy.abe:1 "},
		{request{Op: "compile", State: State{Source: relation}}, lang.CodeUnresolved},
		{request{Op: "compile", State: State{Source: relation, Given: "user.id="}}, "<given>:1 "},
		{request{Op: "cost", State: State{Source: "A", List: "A="}}, "<list>:1 "},
		{request{Op: "compile", State: State{Source: "A", Target: "none"}}, "unknown target"},
		{request{Op: "format", State: State{Source: "A and"}}, "policy.abe:1 "},
		{request{Op: "restore", Link: "top"}, "damaged"},
		{request{Op: "dance"}, "unknown request"},
	} {
		p := ask[json.RawMessage](t.Context(), t, &Engine{}, c.request, nil).Problem
		if p == nil || !strings.Contains(fmt.Sprintf("%s:%d %s %s", p.File, p.Line, p.Code, p.Message), c.want) {
			t.Errorf("%+v: got %+v, want %q", c.request, p, c.want)
		}
	}
}

func TestPlacesAreJavaScripts(t *testing.T) {
	for _, mark := range []string{"", "\ufeff"} {
		s := State{Source: mark + "attr Dept: enum(cardiology, oncology)\npolicy p = \"😀é\" or (\"😀é\" and Dept == oncology)"}
		units := utf16.Encode([]rune(s.Source))
		text := func(from, to int) string { return string(utf16.Decode(units[from:to])) }

		if !slices.ContainsFunc(s.outline().Highlights, func(h highlight) bool { return text(h.Start, h.End) == "Dept" && h.Start > 40 }) {
			t.Errorf("highlights: %v", s.outline().Highlights)
		}
		at := len(units) - len("cology)")
		if c := s.complete(at); len(c.Words) != 1 || c.Words[0].Text != "oncology" || text(c.Start, c.End) != "on" {
			t.Errorf("completion: %+v", c)
		}
		if got := fmt.Sprint(s.hover(t.Context(), at, (&Engine{}).meterFor(s))); !strings.Contains(got, "shares") {
			t.Errorf("hover: %s", got)
		}
		found, err := s.findings(t.Context())
		i := slices.IndexFunc(found, func(f finding) bool { return f.Fix != nil })
		if err != nil || i < 0 {
			t.Fatalf("findings: %+v, %v", found, err)
		}
		if f := found[i].Fix; !strings.HasSuffix(text(0, f.Start)+f.Text+text(f.End, len(units)), "\npolicy p = \"😀é\"") {
			t.Errorf("fix: %+v", f)
		}
	}
}

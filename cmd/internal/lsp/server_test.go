package lsp

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/abec/abec/compiler"
)

const schema = "attr Year: 1900..2155\nattr Dept: enum(cardio, neuro)\n// ![x](y) <b>\nlet recent = Year >= 2020\n"

func places(found []diagnostic) string {
	return strings.Join(each(found, func(d diagnostic) string { return fmt.Sprint(d.Code, d.Range) }), " ")
}

func TestDiagnosticsFollowEdits(t *testing.T) {
	c := start(t, nil)
	c.open("a.abe", "\uFEFFattr A: 1..9; \"😀é\" and A > 10\r\ntest denies \"A=9|😀é\"")
	expect(t, "opened", places(c.diagnostics("a.abe")), "out-of-range{{0 29} {0 31}}")
	c.change("a.abe", span(0, 29, 0, 31), "5")
	expect(t, "mended", places(c.diagnostics("a.abe")), "test{{1 0} {1 21}}")
	c.change("a.abe", nil, "A")
	expect(t, "replaced", places(c.diagnostics("a.abe")), "")
	c.change("a.abe", span(7, 7, 0, 1), " and") // reversed, and past the end
	expect(t, "broken", places(c.diagnostics("a.abe")), "syntax{{0 5} {0 5}}")
	c.close("a.abe")
	expect(t, "closed", places(c.diagnostics("a.abe")), "")

	c.open("untitled:1", "import \"a.abe\"")
	expect(t, "without a file", places(c.diagnostics("untitled:1")), "import{{0 7} {0 14}}")
	c.open("lines.openabe", "a or b\nc and")
	expect(t, "another dialect", places(c.diagnostics("lines.openabe")), "syntax{{1 5} {1 5}}")
}

func TestImportsSeeBuffersAndDisk(t *testing.T) {
	c := start(t, map[string]string{"real/other.abe": ""}, func(_ *client, _ *Options, capabilities object) {
		capabilities["workspace"] = object{"codeLens": object{"refreshSupport": true}, "didChangeWatchedFiles": object{"dynamicRegistration": true}}
	})
	expect(t, "request", <-c.asked, "client/registerCapability")
	if err := os.Symlink("real", c.path("link")); err != nil {
		t.Skip("cannot make a link: ", err)
	}
	c.open("main.abe", "import \"link/s.abe\"\npolicy p = Year > 2100")
	expect(t, "missing", places(c.diagnostics("main.abe")[:1]), "import{{0 7} {0 19}}")
	c.open("real/s.abe", "attr Year: 1900..2000")
	expect(t, "never saved", places(c.diagnostics("main.abe")), "out-of-range{{1 18} {1 22}}")
	expect(t, "request", <-c.asked, "workspace/codeLens/refresh")
	c.change("real/s.abe", nil, "attr Year: 1900..2200\nlet l = Year > 1")
	found := c.diagnostics("main.abe")
	expect(t, "error in the import", places(found), "out-of-range{{0 0} {0 19}}")
	expect(t, "its place", found[0].Related[0].Location, location{c.uri("real/s.abe"), *span(1, 15, 1, 16)})
	c.write("real/s.abe", schema)
	c.close("real/s.abe")
	expect(t, "from disk", places(c.diagnostics("main.abe")), "")
	c.write("real/s.abe", "attr Year: 1..2")
	c.notify("workspace/didChangeWatchedFiles", object{})
	expect(t, "changed on disk", places(c.diagnostics("main.abe")), "out-of-range{{1 18} {1 22}}")
}

func TestSchemaOption(t *testing.T) {
	c := start(t, map[string]string{"s.abe": schema}, func(c *client, opts *Options, _ object) { opts.Schema = filepath.ToSlash(c.path("s.abe")) })
	c.open("a.abe", "recent and Dept == neuro")
	expect(t, "saved", places(c.diagnostics("a.abe")), "")
	expect(t, "definition", ask[[]location](c, "textDocument/definition", c.at("a.abe", 0, 0)), []location{{c.uri("s.abe"), *span(3, 4, 3, 10)}})
	c.open("s.abe", strings.Replace(schema, "neuro", "renal", 1))
	expect(t, "unsaved", places(c.diagnostics("a.abe")), "out-of-range{{0 19} {0 24}}")
	c.must(os.Remove(c.path("s.abe")))
	c.close("s.abe")
	if found := c.diagnostics("a.abe"); len(found) != 1 || !strings.HasPrefix(found[0].Message, "cannot check") {
		t.Errorf("without the schema: %v", found)
	}
}

type workspaceEdit struct {
	Changes         map[string][]textEdit
	DocumentChanges []struct {
		TextDocument struct {
			URI     string
			Version *int
		}
	}
}

func TestNavigationInABrokenFile(t *testing.T) {
	const user = "import \"../s.abe\"\nrecent"
	c := start(t, map[string]string{"s.abe": schema, "sub/user.abe": user, ".hidden/user.abe": user})
	c.open("a.abe", "import \"s.abe\"\nlet bad = Year >\npolicy \"😀\" = bad and recent and Dept == n")
	recent := location{c.uri("a.abe"), *span(2, 22, 2, 28)}
	used, defined := location{c.uri("sub/user.abe"), *span(1, 0, 1, 6)}, location{c.uri("s.abe"), *span(3, 4, 3, 10)}

	expect(t, "definition", ask[[]location](c, "textDocument/definition", c.at("a.abe", 2, 14)), []location{{c.uri("a.abe"), *span(1, 4, 1, 7)}})
	expect(t, "references", ask[[]location](c, "textDocument/references", c.at("a.abe", 2, 22)), []location{recent, used})
	expect(t, "with the declaration", ask[[]location](c, "textDocument/references", c.at("a.abe", 2, 22, "context", object{"includeDeclaration": true})),
		[]location{recent, defined, used})
	expect(t, "mentions", ask[[]location](c, "textDocument/documentHighlight", c.at("a.abe", 2, 14)), []location{{"", *span(1, 4, 1, 7)}, {"", *span(2, 14, 2, 17)}})
	expect(t, "completion", ask[[]struct{ TextEdit textEdit }](c, "textDocument/completion", c.at("a.abe", 2, 42)),
		[]struct{ TextEdit textEdit }{{textEdit{*span(2, 41, 2, 42), "cardio"}}, {textEdit{*span(2, 41, 2, 42), "neuro"}}})
	expect(t, "symbols", ask[[]struct{ Name string }](c, "textDocument/documentSymbol", c.at("a.abe", 0, 0)), []struct{ Name string }{{"bad"}, {`"😀"`}})
	expect(t, "workspace symbols", ask[[]struct{ Location location }](c, "workspace/symbol", object{"query": "REC"}), []struct{ Location location }{{defined}})
	hover := ask[struct{ Contents struct{ Value string } }](c, "textDocument/hover", c.at("a.abe", 2, 22)).Contents.Value
	if want := "```abec\nlet recent = Year >= 2020\n```\n\n!\\[x](y) \\<b>\n\nshares: 5 as written"; !strings.HasPrefix(hover, want) {
		t.Errorf("hover: got %q, want %q first", hover, want)
	}
	data := ask[struct{ Data []int }](c, "textDocument/semanticTokens/full", c.at("a.abe", 0, 0)).Data
	expect(t, "tokens of the last line", data[7*5:11*5], []int{1, 0, 6, 1, 0 /**/, 0, 7, 4, 10, 1 /**/, 0, 5, 1, 2, 0 /**/, 0, 2, 3, 9, 0})

	expect(t, "rename", ask[workspaceEdit](c, "textDocument/rename", c.at("a.abe", 2, 22, "newName", "new")).Changes,
		map[string][]textEdit{recent.URI: {{recent.Range, "new"}}, used.URI: {{used.Range, "new"}}, defined.URI: {{defined.Range, "new"}}})
	for _, method := range []string{"textDocument/prepareRename", "textDocument/rename"} {
		if err := c.call(method, c.at("a.abe", 1, 10, "newName", "new"), nil); !strings.Contains(fmt.Sprint(err), "would cut off keys") {
			t.Errorf("%s of an attribute: %v", method, err)
		}
	}
	expect(t, "formatting", ask[[]textEdit](c, "textDocument/formatting", c.at("a.abe", 0, 0)), []textEdit{})
}

func TestFixesAndFormatting(t *testing.T) {
	type action struct {
		Kind        string
		IsPreferred bool
		Edit        workspaceEdit
	}
	const text = "let idle = x\npolicy p = a OR (a and b)"
	c := start(t, nil)
	c.open("a.abe", text)
	actions := func(r *textRange, only ...string) []action {
		return ask[[]action](c, "textDocument/codeAction", c.at("a.abe", 0, 0, "range", r, "context", object{"only": only}))
	}
	deleting := func(r *textRange) workspaceEdit {
		return workspaceEdit{Changes: map[string][]textEdit{c.uri("a.abe"): {{*r, ""}}}}
	}
	expect(t, "proved", actions(span(1, 20, 1, 20)), []action{{quickFix, true, deleting(span(1, 12, 1, 25))}})
	expect(t, "suggested", actions(span(0, 0, 0, 12)), []action{{quickFix, false, deleting(span(0, 0, 0, 12))}})
	expect(t, "all", actions(span(0, 0, 9, 0), "source"), []action{{fixAll, false, deleting(span(1, 12, 1, 25))}})
	expect(t, "formatting", ask[[]textEdit](c, "textDocument/formatting", c.at("a.abe", 0, 0)),
		[]textEdit{{*span(0, 0, 1, 25), "let idle = x\npolicy p = a or (a and b)\n"}})

	c = start(t, nil, func(_ *client, _ *Options, capabilities object) {
		capabilities["workspace"] = object{"workspaceEdit": object{"documentChanges": true}}
	})
	c.open("a.abe", "")
	c.change("a.abe", nil, text)
	expect(t, "version", *actions(span(1, 20, 1, 20))[0].Edit.DocumentChanges[0].TextDocument.Version, 2)
}

func TestShares(t *testing.T) {
	const text, saved = "let bad = (\npolicy p = (a and b) or (a and c)\npolicy q = bad", "shares: 4 as written, 3 compiled (optimal)"
	c := start(t, nil)
	expect(t, "hints", c.capabilities["inlayHintProvider"], false)
	c.open("a.abe", text)
	lenses := ask[[]codeLens](c, "textDocument/codeLens", c.at("a.abe", 0, 0))
	if len(lenses) != 2 || lenses[0].Command != nil || !strings.Contains(lenses[1].Command.Title, "error") {
		t.Fatal(lenses)
	}
	expect(t, "resolved", ask[codeLens](c, "codeLens/resolve", lenses[0]).Command.Title, saved)
	c.change("a.abe", span(0, 0, 0, 0), "policy first = z\n")
	expect(t, "stale", ask[codeLens](c, "codeLens/resolve", lenses[0]).Command.Title, "shares: …")
	expect(t, "remembered", ask[[]codeLens](c, "textDocument/codeLens", c.at("a.abe", 0, 0))[1].Command, &command{Title: saved})

	c = start(t, nil, func(_ *client, _ *Options, capabilities object) {
		capabilities["textDocument"] = object{"inlayHint": object{}}
	})
	expect(t, "hints", c.capabilities["inlayHintProvider"], true)
	c.open("a.abe", text)
	type hint struct {
		Position position
		Label    string
	}
	expect(t, "hint", ask[[]hint](c, "textDocument/inlayHint", c.at("a.abe", 0, 0, "range", span(0, 0, 2, 0))), []hint{{position{1, 33}, saved}})
}

func code(err error) int64 {
	if coded, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return coded.Code
	}
	return 0
}

// The search is held until the test lets it go, so nothing here depends on speed.
func TestACompileBlocksNothingAndIsCancelled(t *testing.T) {
	r, terms := rand.New(rand.NewPCG(1, 2)), make([]string, 40)
	for i := range terms {
		terms[i] = fmt.Sprintf("(t%d and u%d and v%d)", r.IntN(6), r.IntN(6), r.IntN(6))
	}
	for _, by := range []string{"an edit", "the editor"} {
		searching, release := make(chan bool, 1), make(chan bool)
		c := start(t, nil, func(_ *client, opts *Options, _ object) {
			opts.Lint.Compile.Progress = func(compiler.Progress) {
				select {
				case searching <- true:
				default:
				}
				<-release
			}
		})
		c.open("a.abe", strings.Join(terms, " or "))
		id := jsonrpc2.ID{Str: "slow", IsString: true}
		slow, err := c.conn.DispatchCall(t.Context(), "textDocument/inlayHint", c.at("a.abe", 0, 0, "range", span(0, 0, 1, 0)), jsonrpc2.PickID(id))
		c.must(err)
		<-searching
		want := int64(codeRequestCancelled)
		if by == "an edit" {
			want = codeContentModified
			c.change("a.abe", nil, "a and")
			expect(t, "diagnostics meanwhile", places(c.diagnostics("a.abe")), "syntax{{0 5} {0 5}}")
		} else {
			c.notify("$/cancelRequest", object{"id": id})
		}
		c.must(c.call("textDocument/completion", c.at("a.abe", 0, 0), nil))
		close(release)
		expect(t, "cancelled by "+by, code(slow.Wait(t.Context(), nil)), want)
	}
}

// faultyDisk stands for a fault anywhere in abec.
type faultyDisk struct{}

func (faultyDisk) Open(string) (fs.File, error) { panic("a planted fault") }

func TestAPanicCostsOneAnswer(t *testing.T) {
	c := start(t, nil, func(_ *client, opts *Options, _ object) { opts.FS = faultyDisk{} })
	c.open("a.abe", `import "b.abe"`)
	expect(t, "request", code(c.call("textDocument/hover", c.at("a.abe", 0, 0), nil)), jsonrpc2.CodeInternalError)
	if found := c.diagnostics("a.abe"); len(found) != 1 || !strings.Contains(found[0].Message, "a planted fault") {
		t.Error(found)
	}
	c.change("a.abe", nil, "a")
	expect(t, "afterwards", places(c.diagnostics("a.abe")), "")
}

func TestNoMessageEndsTheServer(t *testing.T) {
	exchange := []struct {
		message string
		// code is that of the error in the reply, 0 for a result, and 1 for no reply.
		code int64
	}{
		{`{"id":1,"method":"shutdown"}`, codeServerNotInitialized},
		{`{"id":2,"method":"initialize","params":[]}`, jsonrpc2.CodeInvalidParams},
		{`{"id":3,"method":"initialize"}`, 0},
		{`{"id":4,"method":"initialize"}`, jsonrpc2.CodeInvalidRequest},
		{`{"id":5,"method":`, jsonrpc2.CodeParseError},
		{``, jsonrpc2.CodeParseError},
		{`null`, jsonrpc2.CodeInvalidRequest},
		{`[{"id":6,"method":"shutdown"}]`, jsonrpc2.CodeInvalidRequest},
		{`{}`, jsonrpc2.CodeInvalidRequest},
		{`{"id":{},"method":"shutdown"}`, jsonrpc2.CodeInvalidRequest},
		{`{"id":7,"method":"unknown"}`, jsonrpc2.CodeMethodNotFound},
		{`{"id":99,"result":1}`, 1},
		{`{"method":"unknown"}`, 1},
		{`{"method":"$/cancelRequest","params":{"id":[]}}`, 1},
		{`{"method":"textDocument/didChange","params":{"contentChanges":[{}]}}`, 1},
		{`{"method":"textDocument/didOpen","params":5}`, 1},
		{`{"id":8,"method":"textDocument/hover","params":null}`, codeRequestFailed},
		{`{"id":9,"method":"shutdown"}`, 0},
		{`{"id":10,"method":"textDocument/hover"}`, jsonrpc2.CodeInvalidRequest},
	}
	var in, out bytes.Buffer
	var want, got []int64
	for _, e := range exchange {
		fmt.Fprintf(&in, "content-length:%d\r\nContent-Type: x\r\n\r\n%s", len(e.message), e.message)
		if e.code != 1 {
			want = append(want, e.code)
		}
	}
	if err := Serve(t.Context(), &in, &out, Options{FS: disk{}, Log: t.Output()}); err != nil {
		t.Error(err)
	}
	for replies := bufio.NewReader(&out); ; {
		var reply struct{ Error jsonrpc2.Error }
		if (jsonrpc2.VSCodeObjectCodec{}).ReadObject(replies, &reply) != nil {
			break
		}
		got = append(got, reply.Error.Code)
	}
	expect(t, "replies", got, want)

	for input, want := range map[string]error{"": ErrNoShutdown, "Content-Length: 9\r\n\r\n{": ErrNoShutdown, "help\n": errHeader, "Content-Length: -1\r\n": errHeader} {
		if err := Serve(t.Context(), strings.NewReader(input), &out, Options{Log: t.Output()}); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", input, err, want)
		}
	}
}

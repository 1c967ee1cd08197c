package lsp

import "github.com/abec/abec/cmd/internal/editor"

// This file holds the parts of version 3.17 of the protocol that the server uses,
// under the specification's names. The well-kept library that holds all of it,
// go.lsp.dev/protocol, is 84,000 lines and adds 40 s of CPU to a first build.

// The protocol's error codes, beyond those of JSON-RPC.
const (
	codeServerNotInitialized = -32002
	codeRequestCancelled     = -32800
	codeContentModified      = -32801
	codeRequestFailed        = -32803
)

// An object is a message, or a part of one, that is written in one place only.
type object map[string]any

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

func toRange(t *editor.Text, r editor.Range) textRange {
	return textRange{position(t.Position(r.Start)), position(t.Position(r.End))}
}

func (r textRange) in(t *editor.Text) editor.Range {
	start, end := t.Offset(editor.Position(r.Start)), t.Offset(editor.Position(r.End))
	return editor.Range{Start: min(start, end), End: max(start, end)}
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

func toEdits(t *editor.Text, edits []editor.Edit) []textEdit {
	return each(edits, func(e editor.Edit) textEdit { return textEdit{toRange(t, e.Range), e.New} })
}

type diagnostic struct {
	Range    textRange            `json:"range"`
	Severity int                  `json:"severity"`
	Code     string               `json:"code"`
	Source   string               `json:"source"`
	Message  string               `json:"message"`
	Related  []relatedInformation `json:"relatedInformation,omitempty"`
}

type relatedInformation struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

type codeLens struct {
	Range   textRange `json:"range"`
	Command *command  `json:"command,omitempty"`
	Data    lensData  `json:"data"`
}

// lensData says which policy a lens is for.
type lensData struct {
	URI     string `json:"uri"`
	Version int    `json:"version"`
	Policy  int    `json:"policy"`
}

type command struct {
	Title   string `json:"title"`
	Command string `json:"command"`
}

type initializeParams struct {
	RootURI          string
	WorkspaceFolders []struct{ URI string }
	Capabilities     clientCapabilities
}

type clientCapabilities struct {
	Workspace struct {
		WorkspaceEdit                       struct{ DocumentChanges bool }
		DidChangeWatchedFiles               struct{ DynamicRegistration bool }
		CodeLens, InlayHint, SemanticTokens struct{ RefreshSupport bool }
	}
	TextDocument struct{ CodeLens, InlayHint *struct{} }
}

// params holds the parameters of any other message. Each has only some of them.
type params struct {
	TextDocument struct {
		URI     string
		Version int
		Text    string
	}
	ContentChanges []struct {
		Range *textRange
		Text  string
	}
	Position position
	Range    textRange
	Context  struct {
		IncludeDeclaration bool
		Only               []string
	}
	NewName, Query string
	Data           lensData
}

// each converts a list. The result is never nil, which JSON would write as null.
func each[From, To any](list []From, convert func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/lang"
)

// A request is a question about one snapshot.
type request struct {
	*snapshot
	params
	// ctx ends with the snapshot's, or when the editor cancels.
	ctx context.Context
	// These are set for a question about one document.
	buffer *buffer
	doc    *analysis
	offset int
}

// answerTo returns the function that answers a method, or nil.
func answerTo(method string) func(*request) (any, error) {
	switch method {
	case "workspace/symbol":
		return (*request).workspaceSymbols
	case "codeLens/resolve":
		return (*request).resolveLens
	}
	answer := map[string]func(*request) (any, error){
		"textDocument/completion":          (*request).completion,
		"textDocument/hover":               (*request).hover,
		"textDocument/definition":          (*request).definition,
		"textDocument/references":          (*request).references,
		"textDocument/documentHighlight":   (*request).mentions,
		"textDocument/documentSymbol":      (*request).symbols,
		"textDocument/semanticTokens/full": (*request).semanticTokens,
		"textDocument/prepareRename":       (*request).prepareRename,
		"textDocument/rename":              (*request).rename,
		"textDocument/formatting":          (*request).formatting,
		"textDocument/codeAction":          (*request).codeActions,
		"textDocument/codeLens":            (*request).lenses,
		"textDocument/inlayHint":           (*request).hints,
	}[method]
	if answer == nil {
		return nil
	}
	return func(r *request) (any, error) {
		if err := r.open(r.TextDocument.URI); err != nil {
			return nil, err
		}
		return answer(r)
	}
}

func (r *request) open(uri string) (err error) {
	if r.buffer = r.bufferAt(uri); r.buffer == nil {
		return errNotOpen
	}
	if r.doc, err = r.analyze(r.buffer.name); err == nil {
		r.offset = r.doc.Text.Offset(editor.Position(r.Position))
	}
	return err
}

// A look is how the protocol names a class: as a semantic token, and by its
// numbers for a CompletionItemKind and a SymbolKind.
type look struct {
	class              editor.Class
	token              string
	completion, symbol int
}

var looks = [...]look{
	{editor.Comment, "comment", 0, 0},
	{editor.Keyword, "keyword", 14, 0},
	{editor.Operator, "operator", 0, 0},
	{editor.Type, "type", 25, 0},
	{editor.Constant, "number", 0, 0},
	{editor.String, "string", 0, 0},
	{editor.Attribute, "property", 10, 7},
	{editor.Value, "enumMember", 20, 22},
	{editor.Tag, "variable", 21, 14},
	{editor.Let, "function", 3, 12},
	{editor.Policy, "class", 7, 5},
}

// lookOf returns an index of looks.
func lookOf(class editor.Class) int {
	return slices.IndexFunc(looks[:], func(l look) bool { return l.class == class })
}

func legend() object {
	return object{"tokenTypes": each(looks[:], func(l look) string { return l.token }), "tokenModifiers": []string{"declaration"}}
}

func (r *request) semanticTokens() (any, error) {
	data, last := []int{}, position{}
	for _, h := range r.doc.Highlights() {
		at, modifiers := toRange(r.doc.Text, h.Range), 0
		if at.Start.Line > last.Line {
			last.Character = 0
		}
		if h.Defines {
			modifiers = 1
		}
		data = append(data, at.Start.Line-last.Line, at.Start.Character-last.Character, at.End.Character-at.Start.Character, lookOf(h.Class), modifiers)
		last = at.Start
	}
	return object{"data": data}, nil
}

func (r *request) completion() (any, error) {
	word, choices := r.doc.Complete(r.offset)
	items := make([]object, len(choices))
	for i, c := range choices {
		items[i] = object{
			"label": c.Text, "kind": looks[lookOf(c.Class)].completion, "detail": c.Detail, "sortText": fmt.Sprintf("%07d", i),
			"textEdit": textEdit{toRange(r.doc.Text, word), c.Text},
		}
	}
	return items, nil
}

// hoverPatience is how long a hover searches before it shows the best cost so far.
const hoverPatience = time.Second

func (r *request) hover() (any, error) {
	ctx, cancel := context.WithTimeout(r.ctx, hoverPatience)
	defer cancel()
	h, ok := r.doc.Hover(ctx, r.offset, &r.meter)
	if !ok {
		return nil, nil
	}
	// A comment is anyone's text: as Markdown it could load a picture from afar.
	plain := strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "< ", "< ", "<=", "<=", "<", `\<`, "\n", "  \n")
	var blocks []string
	for _, s := range h.Sections {
		if s.Code != "" {
			fence := "```"
			for strings.Contains(s.Code, fence) {
				fence += "`"
			}
			blocks = append(blocks, fence+"abec\n"+s.Code+"\n"+fence)
		}
		if s.Text != "" {
			blocks = append(blocks, plain.Replace(s.Text))
		}
	}
	return object{"range": toRange(r.doc.Text, h.Range), "contents": object{"kind": "markdown", "value": strings.Join(blocks, "\n\n")}}, nil
}

func (r *request) definition() (any, error) { return each(r.doc.Definition(r.offset), r.location), nil }

func (r *request) references() (any, error) {
	w, err := r.workspace(r.ctx)
	if err != nil {
		return nil, err
	}
	found := slices.DeleteFunc(w.References(r.doc.Document, r.offset), func(m editor.Mention) bool { return m.Defines && !r.Context.IncludeDeclaration })
	return each(found, func(m editor.Mention) location { return r.location(m.Location) }), nil
}

func (r *request) mentions() (any, error) {
	return each(r.doc.Mentions(r.offset), func(m editor.Mention) object { return object{"range": toRange(m.Text, m.Range)} }), nil
}

func (r *request) symbols() (any, error) {
	var convert func(editor.Symbol) object
	convert = func(s editor.Symbol) object {
		return object{
			"name": lang.Quote(s.Name), "kind": looks[lookOf(s.Class)].symbol, "detail": s.Detail, "children": each(s.Values, convert),
			"range": toRange(r.doc.Text, s.Range), "selectionRange": toRange(r.doc.Text, s.NameRange),
		}
	}
	return each(r.doc.Symbols(), convert), nil
}

func (r *request) workspaceSymbols() (any, error) {
	w, err := r.workspace(r.ctx)
	found := []object{}
	for _, d := range w.Documents {
		for _, s := range d.Symbols() {
			if strings.Contains(strings.ToLower(s.Name), strings.ToLower(r.Query)) {
				found = append(found, object{
					"name": lang.Quote(s.Name), "kind": looks[lookOf(s.Class)].symbol, "location": r.location(editor.Location{Text: d.Text, Range: s.NameRange}),
				})
			}
		}
	}
	return found, err
}

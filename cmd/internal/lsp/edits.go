package lsp

import (
	"slices"
	"strings"

	"github.com/abec/abec/cmd/internal/editor"
)

// The kinds of code action.
const (
	quickFix = "quickfix"
	fixAll   = "source.fixAll"
)

func (r *request) formatting() (any, error) { return toEdits(r.doc.Text, r.doc.Format()), nil }

func (r *request) prepareRename() (any, error) {
	name, err := r.doc.Renamable(r.offset)
	return toRange(r.doc.Text, name), err
}

func (r *request) rename() (any, error) {
	w, err := r.workspace(r.ctx)
	if err != nil {
		return nil, err
	}
	changes, err := w.Rename(r.doc.Document, r.offset, r.NewName)
	return r.workspaceEdit(changes...), err
}

func (r *request) codeActions() (any, error) {
	actions, text, selected := []object{}, r.doc.Text, r.Range.in(r.doc.Text)
	wants := func(kind string) bool {
		return slices.ContainsFunc(r.Context.Only, func(only string) bool { return strings.HasPrefix(kind+".", only+".") })
	}
	offers := func(f editor.Finding) bool {
		return f.Fix != nil && f.Touches(selected) && (len(r.Context.Only) == 0 || wants(quickFix))
	}
	// Editors ask at each move of the cursor, and mostly there is nothing to prove.
	found, err := r.doc.findings(r.ctx, &r.doc.quick)
	if err == nil && (wants(fixAll) || slices.ContainsFunc(found, offers)) {
		found, err = r.doc.findings(r.ctx, &r.doc.proved)
	}
	if err != nil {
		return nil, err
	}
	for _, f := range found {
		if !offers(f) {
			continue
		}
		title := f.Fix.Title
		if !f.Fix.Safe {
			title += " (not proved to keep the meaning)"
		}
		actions = append(actions, object{
			"title": title, "kind": quickFix, "isPreferred": f.Fix.Safe, "diagnostics": []diagnostic{r.diagnostic(text, f)},
			"edit": r.workspaceEdit(editor.Change{Text: text, Edits: f.Fix.Edits}),
		})
	}
	if safe := editor.SafeEdits(found); len(safe) > 0 && wants(fixAll) {
		actions = append(actions, object{
			"title": "make the fixes that are proved to keep the meaning", "kind": fixAll, "edit": r.workspaceEdit(editor.Change{Text: text, Edits: safe}),
		})
	}
	return actions, nil
}

// workspaceEdit names the version of each buffer if the editor allows, so that it
// refuses an edit that has gone stale.
func (r *request) workspaceEdit(changes ...editor.Change) object {
	if !r.client.Workspace.WorkspaceEdit.DocumentChanges {
		byURI := map[string][]textEdit{}
		for _, c := range changes {
			byURI[r.uriOf(c.Text.Name)] = toEdits(c.Text, c.Edits)
		}
		return object{"changes": byURI}
	}
	return object{"documentChanges": each(changes, func(c editor.Change) object {
		doc := object{"uri": r.uriOf(c.Text.Name), "version": nil}
		if b := r.bufferFor(c.Text.Name); b != nil {
			doc["version"] = b.version
		}
		return object{"textDocument": doc, "edits": toEdits(c.Text, c.Edits)}
	})}
}

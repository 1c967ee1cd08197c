package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/lang"
)

// wake says that the diagnostics may be out of date.
func (s *server) wake() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// A publisher keeps the editor's diagnostics up to date.
type publisher struct {
	conn *jsonrpc2.Conn
	// shown holds what the diagnostics for each URI came from. That is nil after a failure.
	shown map[string]*analysis
	// importChanged says that some buffer has a new meaning but no new text.
	importChanged bool
}

// publish runs until ctx ends. Each round takes the latest snapshot, so edits that
// come faster than they can be checked are checked together.
func (s *server) publish(ctx context.Context, conn *jsonrpc2.Conn) {
	p := publisher{conn: conn, shown: map[string]*analysis{}}
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.changed:
			p.round(ctx, s.current.Load())
		}
	}
}

func (p *publisher) round(ctx context.Context, s *snapshot) {
	for _, uri := range slices.Collect(maps.Keys(p.shown)) {
		if s.bufferAt(uri) == nil {
			delete(p.shown, uri)
			p.send(ctx, object{"uri": uri, "diagnostics": []diagnostic{}})
		}
	}
	for _, b := range s.buffers {
		var (
			a     *analysis
			found []editor.Finding
		)
		err := s.guard(func() (err error) {
			if a, err = s.analyze(b.name); err == nil {
				found, err = a.findings(s.ctx, &a.quick)
			}
			return err
		})
		last := p.shown[b.uri]
		switch {
		case s.ctx.Err() != nil:
			return
		case err != nil: // silence would pass for a clean file
			p.shown[b.uri] = nil
			p.send(ctx, object{"uri": b.uri, "version": b.version, "diagnostics": []diagnostic{{Severity: 1, Source: "abec", Message: "cannot check this file: " + err.Error()}}})
		case a != last:
			p.shown[b.uri], p.importChanged = a, p.importChanged || last != nil && last.files.see(b.name) == b
			p.send(ctx, object{"uri": b.uri, "version": b.version, "diagnostics": each(found, func(f editor.Finding) diagnostic { return s.diagnostic(a.Text, f) })})
		}
	}
	if p.importChanged {
		p.importChanged = false
		p.refresh(ctx, s.client)
	}
}

func (p *publisher) send(ctx context.Context, diagnostics object) {
	_ = p.conn.Notify(ctx, "textDocument/publishDiagnostics", diagnostics) // it fails only if the editor is gone
}

// refresh has the editor ask again for what it shows in buffers that it did not edit.
func (p *publisher) refresh(ctx context.Context, client clientCapabilities) {
	for feature, supported := range map[string]bool{
		"codeLens":       client.Workspace.CodeLens.RefreshSupport,
		"inlayHint":      client.Workspace.InlayHint.RefreshSupport,
		"semanticTokens": client.Workspace.SemanticTokens.RefreshSupport,
	} {
		if supported {
			_, _ = p.conn.DispatchCall(ctx, "workspace/"+feature+"/refresh", nil) // as in send
		}
	}
}

func (s *snapshot) diagnostic(text *editor.Text, f editor.Finding) diagnostic {
	d := diagnostic{Range: toRange(text, f.Range), Severity: 1, Code: f.Code, Source: "abec", Message: strings.TrimSpace(f.Message + "\n" + f.Hint)}
	if f.Severity == lang.Warning {
		d.Severity = 2
	}
	for _, note := range f.Related {
		d.Related = append(d.Related, relatedInformation{s.location(note.Location), note.Message})
	}
	return d
}

func (s *snapshot) location(l editor.Location) location {
	return location{s.uriOf(l.Text.Name), toRange(l.Text, l.Range)}
}

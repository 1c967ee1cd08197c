package lsp

import (
	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/lang"
)

// sharesAsHints reports whether the editor has inlay hints but no code lenses, as
// Helix does. One that has both would show the shares twice.
func (s *server) sharesAsHints() bool {
	return s.client.TextDocument.InlayHint != nil && s.client.TextDocument.CodeLens == nil
}

// lenses answers at once. The editor asks for the shares that are not known yet,
// usually only of the policies in view.
func (r *request) lenses() (any, error) {
	lenses := []codeLens{}
	for i, policy := range r.doc.policies() {
		start := policy.Span.Start.Offset
		lens := codeLens{Range: toRange(r.doc.Text, editor.Range{Start: start, End: start}), Data: lensData{r.buffer.uri, r.buffer.version, i}}
		if cost, known := r.meter.Known(r.doc.Document, policy); known {
			lens.Command = &command{Title: cost.String()}
		}
		lenses = append(lenses, lens)
	}
	return lenses, nil
}

// resolveLens gives no error for a stale lens, which editors would show.
func (r *request) resolveLens() (any, error) {
	lens := codeLens{r.Range, &command{Title: "shares: …"}, r.Data}
	if i := r.Data.Policy; r.open(r.Data.URI) == nil && r.buffer.version == r.Data.Version && 0 <= i && i < len(r.doc.policies()) {
		if cost, ok := r.cost(r.doc.policies()[i]); ok {
			lens.Command.Title = cost.String()
		}
	}
	return lens, nil
}

func (r *request) hints() (any, error) {
	hints, shown := []object{}, r.Range.in(r.doc.Text)
	for _, policy := range r.doc.policies() {
		end := policy.Span.End.Offset
		if end < shown.Start || end > shown.End {
			continue
		}
		cost, ok := r.cost(policy)
		if !ok {
			return nil, r.ctx.Err()
		}
		hints = append(hints, object{"position": position(r.doc.Text.Position(end)), "label": cost.String(), "paddingLeft": true})
	}
	return hints, nil
}

// cost waits for its turn to compile a policy. It fails if the request ends first.
func (r *request) cost(policy *lang.Definition) (editor.Cost, bool) {
	if cost, known := r.meter.Known(r.doc.Document, policy); known {
		return cost, true
	}
	select {
	case r.compiling <- struct{}{}:
		defer func() { <-r.compiling }()
	case <-r.ctx.Done():
	}
	if r.ctx.Err() != nil {
		return editor.Cost{}, false
	}
	cost := r.meter.Cost(r.ctx, r.doc.Document, policy)
	return cost, !cost.Partial
}

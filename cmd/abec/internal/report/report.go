// Package report writes findings and diagnostics for other programs to read.
package report

import (
	"encoding/json"
	"io"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// JSON writes abec's own versioned form.
func JSON(w io.Writer, findings lint.Findings) error { return encode(w, findings) }

func encode[T lint.Findings | sarifLog](w io.Writer, v T) error {
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(v)
}

// fullText returns a diagnostic's message and hint, for formats with one text.
func fullText(d lang.Diagnostic) string {
	if d.Hint == "" {
		return d.Message
	}
	return d.Message + "\nhint: " + d.Hint
}

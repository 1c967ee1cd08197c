// Package report writes lint findings for other programs to read.
package report

import (
	"encoding/json"
	"io"

	"github.com/abec/abec/compiler/lint"
)

// JSON writes abec's own versioned form.
func JSON(w io.Writer, findings lint.Findings) error { return encode(w, findings) }

func encode[T lint.Findings | sarifLog](w io.Writer, v T) error {
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(v)
}

// fullText returns a finding's message and hint, for formats with one text.
func fullText(f lint.Finding) string {
	if f.Hint == "" {
		return f.Message
	}
	return f.Message + "\nhint: " + f.Hint
}

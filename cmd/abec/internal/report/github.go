package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/abec/abec/compiler/lint"
)

// Unescaped, a line break in a name would start a workflow command of its own.
var (
	escapeMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// GitHub writes each finding as an annotation for GitHub Actions.
func GitHub(w io.Writer, findings lint.Findings) error {
	for _, f := range findings {
		start, end := f.Span.Start, f.Span.End
		place := fmt.Sprintf("line=%d,endLine=%d", start.Line, end.Line)
		if start.Line == end.Line {
			// GitHub takes columns on one line only, and includes the last.
			place += fmt.Sprintf(",col=%d,endColumn=%d", start.Column, max(start.Column, end.Column-1))
		}
		file := escapeProperty.Replace(filepath.ToSlash(filepath.Clean(f.File)))
		_, err := fmt.Fprintf(w, "::%s file=%s,%s,title=%s::%s\n",
			f.Severity, file, place, escapeProperty.Replace(f.Code), escapeMessage.Replace(fullText(f)))
		if err != nil {
			return err
		}
	}
	return nil
}

package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// Unescaped, a line break in a name would start a workflow command of its own.
var (
	escapeMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// Level is how GitHub shows an annotation.
type Level string

// The levels.
const (
	Error   Level = "error"
	Warning Level = "warning"
	Notice  Level = "notice"
)

// Annotation is a message that GitHub Actions shows on a line of a pull request.
type Annotation struct {
	Level Level
	// File is empty for a message about the run, and Span zero for one about a whole file.
	File           string
	Span           lang.Span
	Title, Message string
}

// Annotate returns a diagnostic as an annotation, with further lines of text.
func Annotate(d lang.Diagnostic, more ...string) Annotation {
	return Annotation{Level(d.Severity), d.File, d.Span, d.Code, strings.Join(append([]string{fullText(d)}, more...), "\n")}
}

// String returns the workflow command, which is one line.
func (a Annotation) String() string {
	var place string
	if a.File != "" {
		place = "file=" + escapeProperty.Replace(filepath.ToSlash(filepath.Clean(a.File))) + ","
	}
	if start, end := a.Span.Start, a.Span.End; start.Line > 0 {
		place += fmt.Sprintf("line=%d,endLine=%d,", start.Line, end.Line)
		if start.Line == end.Line {
			// GitHub takes columns on one line only, and includes the last.
			place += fmt.Sprintf("col=%d,endColumn=%d,", start.Column, max(start.Column, end.Column-1))
		}
	}
	return fmt.Sprintf("::%s %stitle=%s::%s", a.Level, place, escapeProperty.Replace(a.Title), escapeMessage.Replace(a.Message))
}

// GitHub writes each finding as an annotation.
func GitHub(w io.Writer, findings lint.Findings) error {
	for _, f := range findings {
		if _, err := fmt.Fprintln(w, Annotate(f.Diagnostic)); err != nil {
			return err
		}
	}
	return nil
}

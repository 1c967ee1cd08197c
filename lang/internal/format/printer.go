package format

import (
	"strings"
	"unicode"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

const (
	lineWidth = 100
	indent    = "    "
	// deepestLevel keeps the output of deep nesting from growing quadratically.
	deepestLevel = 12
)

// A printer collects lines, and weaves the comments in wherever one ends.
type printer struct {
	src  string
	flat flat
	// comments holds those not printed yet.
	comments []comment
	// passed is the offset in src up to which all is printed.
	passed int
	// moved is set once a comment could not stay between the same two tokens.
	moved bool

	lines   []line
	current strings.Builder
	column  int

	// The types of declarations before statement alignedUntil share a column.
	alignedUntil, nameWidth int
}

type line struct{ code, comment string }

type comment struct {
	syntax.Span
	// trailing is set where code stands before the comment on its line.
	trailing bool
	// The source from pinsFrom to the comment must not be wrapped: the linter
	// applies an abec:ignore comment to the line that it ends.
	pinsFrom int
}

func readComments(src string, spans []syntax.Span) []comment {
	comments := make([]comment, len(spans))
	for i, span := range spans {
		lineStart := strings.LastIndexAny(src[:span.Start], "\r\n") + 1
		comments[i] = comment{span, strings.TrimFunc(src[lineStart:span.Start], isBlank) != "", span.Start}
		if strings.Contains(src[span.Start:span.End], "abec:ignore") {
			comments[i].pinsFrom = lineStart
		}
	}
	return comments
}

func (p *printer) write(s string) {
	p.current.WriteString(s)
	p.column += text.Width(s)
}

func (p *printer) commentBefore(offset int) bool {
	return len(p.comments) > 0 && p.comments[0].Start < offset
}

// fits returns e on one line, if it holds no comment and there is room for it.
func (p *printer) fits(e syntax.Node) (string, bool) { return p.fitsAfter(e, e.Extent().Start, 0) }

// fitsAfter is fits for an expression that needs reserve more columns, and
// shares its line with what starts at offset from in the source.
func (p *printer) fitsAfter(e syntax.Node, from, reserve int) (string, bool) {
	switch {
	case p.commentBefore(e.Extent().End):
		return "", false
	case len(p.comments) > 0 && p.comments[0].pinsFrom <= from:
		return p.flat.expr(e, unlimited)
	}
	return p.flat.expr(e, lineWidth-p.column-reserve)
}

func (p *printer) nextComment() string {
	c := p.comments[0]
	p.comments, p.passed = p.comments[1:], max(p.passed, c.End)
	return strings.TrimRightFunc(p.src[c.Start:c.End], unicode.IsSpace)
}

// endLine ends the current line, with the next comment before offset if that
// followed code on its own line in the source.
func (p *printer) endLine(offset int) {
	if p.current.Len() == 0 {
		return
	}
	l := line{code: p.current.String()}
	if p.commentBefore(offset) && p.comments[0].trailing {
		l.comment = p.nextComment()
	}
	p.lines, p.column = append(p.lines, l), 0
	p.current.Reset()
}

func isBlank(r rune) bool { return r == '\uFEFF' || r != '\n' && r != '\r' && unicode.IsSpace(r) }

func indentation(level int) string { return strings.Repeat(indent, min(level, deepestLevel)) }

// newline starts a line for what stands at offset in the source.
func (p *printer) newline(offset, level int) {
	p.flush(offset, level)
	p.write(indentation(level))
}

// closeAt starts a line for a bracket that ends at end.
func (p *printer) closeAt(end, level int, closing string) {
	p.flush(end, level+1)
	p.write(indentation(level) + closing)
}

// flush ends the current line and prints the comments before offset.
func (p *printer) flush(offset, level int) {
	p.endLine(offset)
	for p.commentBefore(offset) {
		p.lines = append(p.lines, line{code: indentation(level) + p.nextComment()})
	}
}

// startStatement is newline between statements, where one blank line is kept.
func (p *printer) startStatement(offset int) {
	p.endLine(offset)
	for p.commentBefore(offset) {
		p.keepBlankLine(p.comments[0].Start)
		p.lines = append(p.lines, line{code: p.nextComment()})
	}
	if offset < len(p.src) {
		p.keepBlankLine(offset)
	}
}

func (p *printer) keepBlankLine(offset int) {
	if len(p.lines) > 0 && p.passed < offset && hasBlankLine(p.src[p.passed:offset]) {
		p.lines = append(p.lines, line{})
	}
}

// hasBlankLine reports whether the text between two statements holds a whole
// line with nothing to print.
func hasBlankLine(gap string) bool {
	ending := "\r"
	if strings.Contains(gap, "\n") {
		ending = "\n"
	}
	lines := strings.Split(gap, ending)
	for i := 1; i < len(lines)-1; i++ {
		if strings.TrimFunc(lines[i], func(r rune) bool { return isBlank(r) || r == '\r' }) == "" {
			return true
		}
	}
	return false
}

// finish returns the text, with the comments of neighbouring lines in one column.
func (p *printer) finish() string {
	var out strings.Builder
	column := 0
	for i, l := range p.lines {
		out.WriteString(l.code)
		if l.comment != "" {
			if i == 0 || p.lines[i-1].comment == "" {
				column = commentColumn(p.lines[i:])
			}
			out.WriteString(strings.Repeat(" ", max(0, column-text.Width(l.code))+1) + l.comment)
		}
		out.WriteByte('\n')
	}
	return out.String()
}

// commentColumn returns the width of the code in the run of commented lines
// that starts lines.
func commentColumn(lines []line) int {
	column := 0
	for _, l := range lines {
		if l.comment == "" {
			break
		}
		if w := text.Width(l.code); w <= lineWidth {
			column = max(column, w)
		}
	}
	return column
}

package report

import (
	"strconv"
	"strings"
)

// MarkdownCode returns text as a code span on one line. Backslashes would not do:
// GitHub finds mentions, issue numbers and links in escaped text too, but never
// in code. The span is not for a table's cell, which a bar would end.
func MarkdownCode(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strconv.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	text = b.String()
	if text == "" {
		return ""
	}
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if strings.Trim(text, "` ") != text {
		text = " " + text + " " // Markdown takes these two away again
	}
	return fence + text + fence
}

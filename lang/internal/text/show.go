package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Visible reports whether r shows as itself: it is no control, bidirectional
// or invisible character, and no space other than the plain one.
func Visible(r rune) bool {
	if r < utf8.RuneSelf {
		return ' ' <= r && r <= '~'
	}
	return unicode.IsPrint(r) && !unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector)
}

// Safe returns s with every character that is not [Visible] spelled out, as
// in <U+202E>. Tabs and other spaces become plain spaces.
func Safe(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case Visible(r):
			out.WriteRune(r)
		case r == '\t' || unicode.Is(unicode.Zs, r):
			out.WriteByte(' ')
		default:
			fmt.Fprintf(&out, "<%U>", r)
		}
	}
	return out.String()
}

// Width returns the number of terminal cells that s takes.
func Width(s string) int {
	n := 0
	for _, r := range s {
		switch {
		case r < utf8.RuneSelf:
			n++
		case unicode.In(r, unicode.Mn, unicode.Me):
		default:
			n++
			if k := width.LookupRune(r).Kind(); k == width.EastAsianWide || k == width.EastAsianFullwidth {
				n++
			}
		}
	}
	return n
}

// Clip shortens s to n code points and marks the cut with three dots.
func Clip(s string, n int) string {
	if head, rest := cut(s, n); rest != "" {
		return head + "..."
	}
	return s
}

// Excerpt returns the part of line around a column, made [Safe], and a marker
// to print beneath it that underlines length code points from that column.
func Excerpt(line string, column, length int) (shown, marker string) {
	const whole, context = 120, 50
	before, rest := cut(line, column-1)
	if _, over := cut(line, whole); over != "" {
		if _, near := cut(before, column-1-context); len(near) < len(before) {
			before = "..." + near
		}
		rest = Clip(rest, context)
	}
	marked, _ := cut(rest, length)
	before = Safe(before)
	return before + Safe(rest), strings.Repeat(" ", Width(before)) + "^" + strings.Repeat("~", max(0, Width(Safe(marked))-1))
}

// cut splits s after n code points.
func cut(s string, n int) (head, rest string) {
	for i := range s {
		if n <= 0 {
			return s[:i], s[i:]
		}
		n--
	}
	return s, ""
}

package editor

import (
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Range is the bytes of a [Text] from Start up to, but not including, End.
type Range struct{ Start, End int }

// Touches reports whether two ranges overlap or meet. A cursor touches the word
// that ends at it.
func (r Range) Touches(other Range) bool { return r.Start <= other.End && other.Start <= r.End }

// Location is a range in some file.
type Location struct {
	Text *Text
	Range
}

// Edit replaces a range, which may be empty.
type Edit struct {
	Range
	New string
}

// Position is a place as editors count it: both numbers start from 0, and
// Character counts UTF-16 code units.
type Position struct{ Line, Character int }

// Text is the content of one file. It converts between byte offsets, which the
// rest of this package uses, and what editors and browsers count, at a cost that
// does not grow with the length of a line. A place outside it is moved to its
// nearest end, and one inside a character to that character's start.
type Text struct {
	Name, Content string
	// lines holds the offset of each line. A line ends with LF, CRLF or CR.
	lines []int
	// wide holds the characters outside ASCII.
	wide []wideChar
}

type wideChar struct{ bytes, units Range }

// NewText indexes content.
func NewText(name, content string) *Text {
	t, saved := &Text{Name: name, Content: content, lines: []int{0}}, 0
	for i, r := range content {
		switch {
		case r == '\n', r == '\r' && !strings.HasPrefix(content[i+1:], "\n"):
			t.lines = append(t.lines, i+1)
		case r >= utf8.RuneSelf:
			_, size := utf8.DecodeRuneInString(content[i:])
			units := utf16.RuneLen(r)
			t.wide = append(t.wide, wideChar{Range{i, i + size}, Range{i - saved, i - saved + units}})
			saved += size - units
		}
	}
	return t
}

// Units returns the number of UTF-16 code units before a byte offset, which is
// how JavaScript indexes a string.
func (t *Text) Units(offset int) int {
	return t.convert(min(offset, len(t.Content)), func(c wideChar) (from, to Range) { return c.bytes, c.units })
}

// FromUnits is the inverse of [Text.Units].
func (t *Text) FromUnits(units int) int {
	return t.convert(min(units, t.Units(len(t.Content))), func(c wideChar) (from, to Range) { return c.units, c.bytes })
}

func (t *Text) convert(n int, measure func(wideChar) (from, to Range)) int {
	before := sort.Search(len(t.wide), func(i int) bool { from, _ := measure(t.wide[i]); return from.Start >= n })
	if before == 0 {
		return max(n, 0)
	}
	from, to := measure(t.wide[before-1])
	if n < from.End {
		return to.Start
	}
	return to.End + n - from.End
}

// Position returns the place of a byte offset.
func (t *Text) Position(offset int) Position {
	line := t.line(offset)
	return Position{line, t.Units(offset) - t.Units(t.lines[line])}
}

// Offset returns the byte offset of a place. One past the end of its line is that end.
func (t *Text) Offset(p Position) int {
	switch {
	case p.Line < 0:
		return 0
	case p.Line >= len(t.lines):
		return len(t.Content)
	}
	line := t.lineRange(p.Line)
	return min(line.End, t.FromUnits(t.Units(line.Start)+min(max(p.Character, 0), line.End-line.Start)))
}

func (t *Text) line(offset int) int { return max(0, sort.SearchInts(t.lines, offset+1)-1) }

// lineRange returns a line without its ending.
func (t *Text) lineRange(line int) Range {
	r := Range{t.lines[line], len(t.Content)}
	if line+1 < len(t.lines) {
		r.End = t.lines[line+1]
	}
	r.End = r.Start + len(strings.TrimRight(t.excerpt(r), "\r\n"))
	return r
}

func (t *Text) excerpt(r Range) string { return t.Content[r.Start:r.End] }

// Apply returns the content after some edits, which are in order and do not overlap.
func (t *Text) Apply(edits ...Edit) string {
	var out strings.Builder
	done := 0
	for _, e := range edits {
		out.WriteString(t.Content[done:e.Start])
		out.WriteString(e.New)
		done = e.End
	}
	out.WriteString(t.Content[done:])
	return out.String()
}

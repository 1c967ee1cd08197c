package text

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// stride is the distance in bytes between an Index's counts of code points.
const stride = 32

// Index turns offsets into lines and columns, at a cost that does not grow
// with the length of a line. A line ends with LF, CRLF or CR.
type Index struct {
	text   string
	starts []int // of each line
	points []int // code points before each multiple of stride; nil for ASCII
}

// NewIndex indexes s.
func NewIndex(s string) *Index {
	x := &Index{text: s, starts: []int{0}}
	ascii := true
	for i := range len(s) {
		switch c := s[i]; {
		case c == '\n', c == '\r' && !strings.HasPrefix(s[i+1:], "\n"):
			x.starts = append(x.starts, i+1)
		case c >= utf8.RuneSelf:
			ascii = false
		}
	}
	if !ascii {
		x.points = make([]int, len(s)/stride+1)
		for i := 1; i < len(x.points); i++ {
			x.points[i] = x.points[i-1] + countPoints(s[(i-1)*stride:i*stride])
		}
	}
	return x
}

// Position returns the line and column, both from 1, of a byte offset.
func (x *Index) Position(offset int) (line, column int) {
	line, _ = slices.BinarySearch(x.starts, offset+1)
	return line, x.pointsBefore(offset) - x.pointsBefore(x.starts[line-1]) + 1
}

// Line returns line n without its ending, or "" if there is no such line.
func (x *Index) Line(n int) string {
	if n < 1 || n > len(x.starts) {
		return ""
	}
	end := len(x.text)
	if n < len(x.starts) {
		end = x.starts[n]
	}
	return strings.TrimRight(x.text[x.starts[n-1]:end], "\r\n")
}

func (x *Index) pointsBefore(offset int) int {
	if x.points == nil {
		return offset
	}
	block := offset / stride
	return x.points[block] + countPoints(x.text[block*stride:offset])
}

// countPoints counts the code points that start in s, which may begin or end
// inside one.
func countPoints(s string) int {
	n := 0
	for i := range len(s) {
		if utf8.RuneStart(s[i]) {
			n++
		}
	}
	return n
}
